"""A spanning tree of scikit-image's eight-neighbour routes, for the sites and the ground of one of our tree files.

It saves that tree in the same form, and prints the seconds that two ways of finding it take: a search from each site,
which is the usual way, and one search from all sites at once. Reading and writing are not timed.
"""

import json
import sys
import time

import numpy as np
import rasterio
import rasterio.features
import shapely
from pyproj import Transformer
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import minimum_spanning_tree
from skimage.graph import MCP_Geometric

Cells = list[tuple[int, int]]


def from_each(search: MCP_Geometric, vertices: list[Cells]) -> list[tuple[int, int]]:
    """Each search goes only as far as the sites before its own. The last vertex may be the existing network."""
    costs = np.zeros((len(vertices),) * 2)
    for vertex, starts in list(enumerate(vertices))[1:]:
        ends = [cells[0] for cells in vertices[:vertex]]
        reached, _ = search.find_costs(starts, ends)
        costs[vertex, :vertex] = reached[tuple(np.transpose(ends))] + 1e-9
    return list(zip(*minimum_spanning_tree(costs).nonzero(), strict=True))


def from_all(search: MCP_Geometric, weights: np.ndarray, vertices: list[Cells]) -> list[tuple[int, int, Cells]]:
    """The tree over the cheapest crossings between Voronoi regions. Each edge has its ends and its cells."""
    reached, back = search.find_costs([cell for cells in vertices for cell in cells])
    offsets, width = np.array(search.offsets, dtype=int), weights.shape[1]
    numbers = np.arange(weights.size).reshape(weights.shape)
    roots = np.where(back >= 0, numbers - (offsets @ [width, 1])[back], numbers).ravel()
    while not np.array_equal(further := roots[roots], roots):
        roots = further
    owners = np.zeros(weights.size, dtype=int)
    for vertex, cells in reversed(list(enumerate(vertices))):
        owners[np.array(cells) @ [width, 1]] = vertex
    shared = [(owners[np.array(cells[0]) @ [width, 1]], vertex, cells[0]) for vertex, cells in enumerate(vertices)]
    owners, reached, weights = owners[roots], reached.ravel(), weights.ravel()
    near, far, costs = [], [], []
    for down, right in [(0, 1), (1, 0), (1, 1), (1, -1)]:
        one = numbers[: len(numbers) - down, max(-right, 0) : width - max(right, 0)].ravel()
        one = one[owners[one] != owners[one + down * width + right]]
        other = one + down * width + right
        near.append(one)
        far.append(other)
        costs.append(reached[one] + reached[other] + np.hypot(down, right) * (weights[one] + weights[other]) / 2)
    bridges = {(a, b): (1e-9, [cell]) for a, b, cell in shared if a != b}
    one, other, cost = map(np.concatenate, (near, far, costs))
    pairs = np.sort([owners[one], owners[other]], axis=0)
    order = np.argsort(cost)
    for best in order[np.unique((pairs[0] * len(vertices) + pairs[1])[order], return_index=True)[1]]:
        ends = sorted([one[best], other[best]], key=lambda cell: owners[cell])
        bridges.setdefault(tuple(pairs[:, best]), (cost[best], [divmod(int(end), width) for end in ends]))
    graph = coo_matrix(([it[0] for it in bridges.values()], tuple(np.transpose(list(bridges)))), (len(vertices),) * 2)
    edges = []
    for a, b in zip(*minimum_spanning_tree(graph).nonzero(), strict=True):
        ways = [search.traceback(end) for end in bridges[min(a, b), max(a, b)][1]]
        edges.append((int(min(a, b)), int(max(a, b)), ways[0] + ways[-1][::-1]))
    return edges


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        case = json.load(file)
    tree, count = case["tree"], len(case["tree"]["terminals"])
    with rasterio.open(tree["terrain"]["cost_raster"]["path"]) as raster:
        weights, transform = raster.read(1).astype(float), raster.transform
        to_raster = Transformer.from_crs(tree.get("crs", 4326), raster.crs, always_xy=True)
    if classes := dict(tree["terrain"].get("classes", [])):
        weights = np.vectorize(classes.get, otypes=[float])(weights)
    vertices = [[rasterio.transform.rowcol(transform, *to_raster.transform(*site))] for site in tree["terminals"]]
    lines = shapely.MultiLineString([asset["points"] for asset in tree.get("existing", [])])
    if not lines.is_empty:
        burnt = rasterio.features.rasterize([lines], weights.shape, transform=transform)
        vertices.append(list(zip(*np.nonzero(burnt), strict=True)))

    started = time.perf_counter()
    edges = from_all(MCP_Geometric(weights), weights, vertices)
    halfway = time.perf_counter()
    assert len(from_each(MCP_Geometric(weights), vertices)) == len(edges) == len(vertices) - 1
    print(time.perf_counter() - halfway, halfway - started)

    tree.update(steiner=[], edges=[], routes=[], taps=[])
    for a, b, cells in edges:
        in_raster = (transform * (x + 0.5, y + 0.5) for y, x in cells)
        centres = [to_raster.transform(east, north, direction="INVERSE") for east, north in in_raster]
        if b == count:
            b = count + len(tree["steiner"])
            tree["steiner"].append(shapely.shortest_line(lines, shapely.Point(centres[-1])).coords[0])
            tree["taps"].append(b)
        tree["edges"].append([a, b])
        tree["routes"].append(centres[1:-1])
    with open(case["out"], "w", encoding="utf-8") as file:
        json.dump(tree, file)


main()
