"""Trees over rasters."""

import json
import pickle
import shutil

import numpy as np
import pytest

import steiner_adapt as sa

CLASSES = {1: 1, 2: 2.5, 3: "solid"}


@pytest.fixture
def hills(fixtures):
    return {"elevation": fixtures / "hills.asc", "cost_raster": fixtures / "hills-cover.asc", "classes": CLASSES}


def test_the_keywords_give_the_tree_of_the_flags(command, fixtures, hills):
    tree = sa.solve(fixtures / "hills.csv", max_slope=20, **hills)
    flags = [f"--{key.replace('_', '-')}={hills[key]}" for key in ["elevation", "cost_raster"]]
    flags += [f"--classes={fixtures / 'hills-classes.csv'}", "--max-slope=20", "-o", "-"]
    assert json.loads(command("solve", fixtures / "hills.csv", *flags).stdout)["cost"] == tree.cost
    assert sa.check(tree).passed
    assert pickle.loads(pickle.dumps(tree)).cost == pytest.approx(tree.cost, rel=1e-12)


def test_a_tracker_follows_moves_and_new_sites_as_a_fresh_search_does(fixtures, hills):
    tracker = sa.Tracker(sa.solve(fixtures / "hills.csv", **hills))
    changes = [
        lambda: tracker.move({0: tracker.tree.terminals[0] + [6, -4]}),
        lambda: tracker.move({2: tracker.tree.terminals[2] + [-300, 150]}),
        lambda: tracker.add([(2300, 500)]),
        lambda: tracker.remove(1),
    ]
    for change in changes:
        change()
        assert tracker.tree.cost == pytest.approx(sa.solve(tracker.tree.terminals, **hills).cost, rel=2e-3)
    before = tracker.tree
    with pytest.raises(ValueError, match="lies off the raster"):
        tracker.move({0: (-5000, 0)})
    assert tracker.tree == before


def test_the_gradient_is_that_of_the_cost(fixtures):
    tree = sa.solve(fixtures / "hills.csv", elevation=fixtures / "hills.asc")
    shift = np.random.default_rng(1).normal(size=tree.terminals.shape) * 1e-3
    ahead, behind = (tree.adapt(tree.terminals + way, method="first-order").cost for way in [shift, -shift])
    assert (ahead - behind) / 2 == pytest.approx((sa.sensitivity(tree).gradient * shift).sum(), rel=1e-2)


def test_a_raster_that_has_moved_is_named_again(fixtures, tmp_path):
    raster, saved = shutil.copy(fixtures / "hills.asc", tmp_path), tmp_path / "tree.json"
    tree = sa.solve(fixtures / "hills.csv", elevation=raster)
    tree.write(saved)
    moved = shutil.move(raster, tmp_path / "other.asc")
    with pytest.raises(ValueError, match="has moved"):
        sa.read_tree(saved)
    assert sa.read_tree(saved, elevation=moved).cost == tree.cost
    assert sa.check(saved, elevation=moved).passed


def test_an_array_is_no_raster():
    with pytest.raises(TypeError, match="expected the path"):
        sa.solve([(0, 0), (1, 1)], cost_raster=np.ones((3, 3)))
