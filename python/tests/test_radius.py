"""How far the sites can move while the tree stays the shortest."""

import numpy as np
import pytest

import steiner_adapt as sa

RECTANGLE = np.array([(0, 0), (1.02, 0), (0, 1), (1.02, 1)])


def is_overtaken(tree, shifts):
    moved = tree.terminals + shifts
    return tree.adapt(moved, method="newton").length > sa.solve(moved).length + 1e-10


def test_the_radii_hold_from_both_sides():
    tree = sa.solve(RECTANGLE)
    found = sa.sensitivity(tree)
    assert found.guaranteed.all()
    assert found.takes_over[0]["kind"] == "rival"
    shifts = np.zeros((4, 2))
    shifts[0] = found.radii[0] * found.radius_directions[0]
    assert not is_overtaken(tree, 0.99 * shifts)
    assert is_overtaken(tree, 1.05 * shifts)
    assert 0.9 < found.joint_radius / np.linalg.norm(found.joint_witness, axis=1).max() < 1
    assert is_overtaken(tree, 1.01 * found.joint_witness)
    assert found.next_best["gap"] == pytest.approx(0.02 * (3**0.5 - 1))
    assert found.survival is None


def test_survival_and_the_picture(tmp_path):
    with pytest.warns(sa.SteinerWarning, match="radius"):
        found = sa.sensitivity(sa.solve(RECTANGLE), sigma=0.03)
    assert 0.5 < found.survival["chance"]["low"] < found.survival["chance"]["high"] < 0.8
    found.write(next_best=tmp_path / "rival.svg")
    assert "The next-best tree" in (tmp_path / "rival.svg").read_text()


def test_two_sites_have_no_radius():
    found = sa.sensitivity(sa.solve(RECTANGLE[:2]))
    assert found.radii.mask.all()
    assert found.radius_directions.shape == (2, 2)
    assert found.joint_radius is None
    assert found.joint_witness is None
