"""Prints the least seconds that `solve` takes through the Python package, and that a batch takes."""

import json
import sys
import timeit

import numpy as np

import steiner_adapt as sa


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        case = json.load(file)
    points = np.array(case["terminals"])
    tree = sa.solve(points)
    moved = points + np.random.default_rng(1).normal(0, case["sigma"], (case["scenarios"], *points.shape))
    calls = [lambda: sa.solve(points).steiner, lambda: tree.batch(moved)]
    for call, repeats in zip(calls, case["repeats"], strict=True):
        print(min(timeit.repeat(call, number=1, repeat=repeats)))


main()
