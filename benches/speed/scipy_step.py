"""The first-order step with SciPy's sparse LU. Prints the median seconds of one step."""

import json
import statistics
import sys
import timeit

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu


def step(nodes: np.ndarray, ends: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """`ends` holds (Steiner point, neighbour) for each of the three edges at every Steiner point."""
    n = len(moved)
    size = 2 * (len(nodes) - n)
    edge = nodes[ends[:, 0]] - nodes[ends[:, 1]]
    length = np.hypot(edge[:, 0], edge[:, 1])
    unit = edge / length[:, None]
    blocks = (np.eye(2) - unit[:, :, None] * unit[:, None, :]) / length[:, None, None]

    here, there = ends[:, 0] - n, ends[:, 1] - n
    inner = there >= 0
    rows = 2 * np.concatenate([here, here[inner]])[:, None] + [0, 0, 1, 1]
    columns = 2 * np.concatenate([here, there[inner]])[:, None] + [0, 1, 0, 1]
    entries = np.concatenate([blocks, -blocks[inner]])
    hessian = csc_matrix((entries.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size))

    pulls = np.einsum("eij,ej->ei", blocks[~inner], (moved - nodes[:n])[ends[~inner, 1]])
    load = np.bincount((2 * here[~inner, None] + [0, 1]).ravel(), pulls.ravel(), size)
    shifts: np.ndarray = splu(hessian).solve(load)
    return np.asarray(nodes[n:] + shifts.reshape(-1, 2))


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        case = {key: np.array(value) for key, value in json.load(file).items()}
    nodes, moved = case["nodes"], case["moved"]
    ends = np.concatenate([case["edges"], case["edges"][:, ::-1]])
    ends = ends[ends[:, 0] >= len(moved)]
    np.testing.assert_allclose(step(nodes, ends, moved), case["expected"], rtol=0, atol=1e-9)
    print(statistics.median(timeit.repeat(lambda: step(nodes, ends, moved), number=1, repeat=500)))


main()
