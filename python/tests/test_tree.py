import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import steiner_adapt as sa

TRIANGLE = [(0, 0), (1, 0), (0, 1)]
SAVED = ["triangle.json", "tetrahedron.json", "pumps.json", "pumps.geojson", "valley.json", "pacific.json"]


def test_the_triangle():
    tree = sa.solve(TRIANGLE)
    assert repr(tree) == "<Tree: 3 terminals, 1 Steiner point, length 1.931852, proven>"
    assert tree.steiner == pytest.approx(np.full((1, 2), (3 - 3**0.5) / 6), abs=1e-15)
    assert np.linalg.norm(np.diff(tree.nodes[tree.edges], axis=1), axis=2).sum() == pytest.approx(tree.length)
    assert tree._repr_svg_().startswith("<svg")
    with pytest.raises(ValueError, match="read-only"):
        tree.terminals[0, 0] = 1


def test_one_site_has_empty_arrays():
    tree = sa.solve([(1, 2, 3)])
    assert (tree.steiner.shape, tree.edges.shape, tree.length) == ((0, 3), (0, 2), 0)
    assert tree.batch(np.zeros((5, 1, 3))).shape == (5, 0, 3)


@pytest.mark.parametrize("name", SAVED)
def test_a_pickle_keeps_every_bit(fixtures, name):
    tree = sa.read_tree(fixtures / name).adapt(remove=0)
    copy = pickle.loads(pickle.dumps(tree))
    for field in ["length", "cost", "optimality", "lower_bound", "changes", "names", "crs", "surface", "summary"]:
        assert getattr(copy, field) == getattr(tree, field)
    assert copy == tree
    assert np.array_equal(copy.nodes, tree.nodes)
    assert copy.adapt(remove=0) == tree.adapt(remove=0)


def test_an_edited_file_loses_its_claim():
    saved = json.loads(sa.solve(TRIANGLE).to_json())
    assert sa.read_tree(json.dumps(saved).encode()).optimality == "proven"
    saved["steiner"] = [[0.3, 0.3]]
    edited = sa.read_tree(json.dumps(saved).encode())
    assert (edited.optimality, edited.lower_bound) == ("estimate", None)


def test_a_tree_of_ones_own_is_checked():
    checked = sa.check(sa.Tree(TRIANGLE, [], [(0, 1), (0, 2)]))
    assert (bool(checked), checked.proven, len(checked.faults)) == (False, False, 1)
    assert checked.best == pytest.approx((2 + 3**0.5) ** 0.5)
    with pytest.raises(ValueError, match="cycle"):
        sa.Tree(TRIANGLE, [], [(0, 1), (1, 0)])


def test_no_file_is_written_unless_all_can_be():
    with pytest.raises(FileNotFoundError, match="no folder"):
        sa.solve(TRIANGLE).write("a.json", "missing/a.svg")
    with pytest.raises(ValueError, match="extension"):
        sa.solve(TRIANGLE).write("a.json", "a.png")
    assert not list(Path().iterdir())


def test_leaving_the_topology_gives_a_warning():
    with pytest.warns(sa.SteinerWarning, match="collapses"):
        tree = sa.solve(TRIANGLE).adapt({0: (0.7, 0)}, method="continuation")
    assert tree.topology_ends == pytest.approx(3**-0.5 / 0.7, abs=1e-6)
    assert tree.out_of_range[0]["kind"] == "collapsed"


@pytest.mark.filterwarnings("ignore::steiner_adapt.SteinerWarning")
@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("options", [{"method": "first-order"}, {"method": "first-order", "steps": 3}])
def test_a_batch_is_one_adapt_for_each_scenario(fixtures, name, options):
    tree = sa.read_tree(fixtures / name)
    noise = np.random.default_rng(1).normal(0, 1e-4, (11, *tree.terminals.shape))
    scenarios = np.asfortranarray(tree.terminals + noise * np.ptp(tree.terminals, axis=0))
    expected = np.array([tree.adapt(moved, **options).steiner for moved in scenarios])
    assert tree.batch(scenarios, **options) == pytest.approx(expected, rel=1e-13, abs=1e-14)


def test_a_faulty_batch_is_refused():
    tree, scenarios = sa.solve(TRIANGLE), np.tile(np.array(TRIANGLE, float), (9, 1, 1))
    scenarios[7, 2, 0] = np.inf
    for method in ["first-order", "melzak", "newton"]:
        with pytest.raises(ValueError, match="scenario 7: point 2"):
            tree.batch(scenarios, method=method)
    with pytest.raises(ValueError, match="shape"):
        tree.batch(TRIANGLE)
    with pytest.raises(ValueError, match="keeps the topology"):
        tree.batch(scenarios, method="track")


def test_x_and_the_gradient_are_derivatives(points):
    tree, move = sa.solve(points), np.random.default_rng(2).normal(0, 1e-7, points.shape)
    result, exact = sa.sensitivity(tree, sigma=1e-6), tree.adapt(points + move, method="melzak")
    matrix = result.matrix()
    assert matrix @ move.ravel() == pytest.approx((exact.steiner - tree.steiner).ravel(), abs=1e-10)
    assert (result.gradient * move).sum() == pytest.approx(exact.length - tree.length, abs=1e-10)
    assert result.covariances[0] == pytest.approx(1e-12 * matrix[:2] @ matrix[:2].T, rel=1e-9, abs=0)
    assert result.deviation == pytest.approx(1e-6 * np.linalg.norm(result.gradient))
    assert result.influence[result.ranking[0]] == result.influence.max()
    assert result.margins.min() > 0
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()
    assert sa.sensitivity(sa.solve(points[:2])).margins.mask.all()


def test_a_tracker_stays_on_the_optimum(points):
    tracker, random = sa.Tracker(sa.solve(points)), np.random.default_rng(3)
    for _ in range(5):
        points = np.vstack([points + random.normal(0, 0.002, points.shape), random.random(2)])
        tracker.move(points[:-1])
        tracker.add(points[-1])
        tracker.remove([3])
        points = np.delete(points, 3, axis=0)
        assert np.array_equal(tracker.tree.terminals, points)
        assert tracker.tree.length == pytest.approx(sa.solve(points).length, rel=1e-9)
    before = tracker.tree
    with pytest.raises(ValueError, match="no site number 99"):
        tracker.remove([0, 99])
    assert tracker.tree == before == pickle.loads(pickle.dumps(tracker)).tree


@pytest.mark.parametrize("name", SAVED)
def test_a_tracker_takes_every_kind_of_tree(fixtures, name):
    tree = sa.read_tree(fixtures / name)
    tracker, move = sa.Tracker(tree), {0: tree.terminals[1] + 0.05 * (tree.terminals[2] - tree.terminals[1])}
    tracker.move(move)
    tracker.remove(2)
    expected = tree.adapt(move).adapt(remove=2)
    assert (tracker.tree.cost, tracker.tree.names) == (pytest.approx(expected.cost, rel=1e-9), expected.names)


def test_the_examples_in_the_manual_run(root):
    examples = re.findall(
        r"```python\n(.*?)```", (root / "python/README.md").read_text() + (root / "README.md").read_text(), re.S
    )
    assert len(examples) >= 4
    Path("fixtures").symlink_to(root / "fixtures")
    for example in examples:
        exec(example, {})
