"""Existing networks, phases, slack and junction costs."""

import math
import pickle

import numpy as np
import pytest

import steiner_adapt as sa

SITES, LINE = {"A": (0, 2), "B": (1, 2.2), "C": (8, -1)}, [(-9, 0), (9, 0)]
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def test_the_new_work_is_in_pieces_with_a_tap_each():
    tree = sa.solve(SITES, existing=LINE)
    assert tree.cost == pytest.approx(3.1 + math.sqrt(3) / 2)
    assert tree.optimality == "proven"
    assert (len(tree.steiner), len(tree.edges)) == (3, 4)
    assert tree.nodes[tree.taps][:, 1].tolist() == [0, 0]
    assert tree.existing[0].tolist() == [[-9, 0], [9, 0]]
    assert sa.check(tree).proven
    assert pickle.loads(pickle.dumps(tree)) == tree


@pytest.mark.parametrize(
    "existing",
    [(3, 0), {"hub": (3, 0)}, [[(3, 0), (3, -5)]], sa.solve([(3, 0), (3, -5)]), [sa.solve([(3, 0)]), {"far": (9, 9)}]],
    ids=["point", "dict", "lines", "tree", "list"],
)
def test_every_form_of_network(existing):
    assert sa.solve([(0, 4)], existing=existing).cost == pytest.approx(5)


def test_a_junction_cost_is_remembered_and_can_be_changed():
    tree = sa.solve(SQUARE, junction_cost=0.13)
    assert tree.cost == pytest.approx(0.13 + math.sqrt(8))
    assert tree.adapt(np.array(SQUARE) + 5).cost == pytest.approx(tree.cost)
    assert tree.adapt(junction_cost="never").cost == pytest.approx(3)
    assert tree.adapt(junction_cost=0).cost == pytest.approx(1 + math.sqrt(3))
    assert sa.check(tree, junction_cost=0.3).best == pytest.approx(3)


def test_a_phase_and_what_it_serves():
    first = sa.solve({"A": (0, 0), "B": (10, 0)}, source="A")
    second = first.adapt(add={"C": (4, 3)}, built=True)
    assert second.cost == pytest.approx(3)
    (link,) = [it["properties"] for it in second.__geo_interface__["features"] if it["properties"]["kind"] == "link"]
    assert (link["status"], link["distance_from_source"], link["sites_served"]) == ("new", pytest.approx(7), 1)


def test_slack_as_a_share_or_a_percentage(fixtures):
    tree, moved = sa.read_tree(fixtures / "pumps.json"), fixtures / "pumps-moved.csv"
    best, frugal = tree.adapt(moved), tree.adapt(moved, slack="5%")
    assert frugal == tree.adapt(moved, slack=0.05)
    assert best.cost < best.kept_cost
    assert best.cost < frugal.cost <= 1.05 * best.cost
    assert len(frugal.changes["links_added"]) < len(best.changes["links_added"])


def test_a_tracker_and_a_batch_slide_the_taps():
    tree, moved = sa.solve(SITES, existing=LINE), np.array(list(SITES.values())) + np.array([0.1, 0])
    tracker = sa.Tracker(tree)
    tracker.move(moved)
    assert tracker.tree.cost == pytest.approx(tree.cost)
    assert tree.batch([moved])[0] == pytest.approx(tree.steiner + np.array([0.1, 0]))
