"""Sites from several places, chosen by their properties, and trees as GeoPackages and workbooks."""

from pathlib import Path

import pytest

import steiner_adapt as sa

LAYERS = Path(__file__).parents[2] / "tests" / "layers"
BOTH = [f"{LAYERS / 'two-layers.gpkg'}:{layer}" for layer in ("consumers", "plant")]


def test_several_sets_of_sites():
    assert sa.solve(BOTH) == sa.solve(*BOTH)
    assert sa.solve(BOTH).length == pytest.approx(311.752, abs=1e-3)
    assert sa.solve([(0, 0)], [(3, 4)]).length == 5


@pytest.mark.parametrize("where", ["type=Building", {"type": "Building"}, {"type": ["Building", "Barn"]}], ids=repr)
def test_where(where):
    assert sa.solve(LAYERS / "mixed-kinds.geojson", where=where).length == pytest.approx(239.090, abs=1e-3)


def test_a_condition_needs_a_key_and_a_value():
    with pytest.raises(ValueError, match="expected KEY=VALUE"):
        sa.solve(LAYERS / "mixed-kinds.geojson", where="Building")


def test_skip_unplaced():
    with pytest.warns(sa.SteinerWarning, match="Elder"):
        assert sa.solve(LAYERS / "unplaced.csv", skip_unplaced=True).length == pytest.approx(47715.26, abs=0.01)


def test_a_geopackage_and_a_workbook_are_those_of_the_command(command, tmp_path):
    tree = sa.solve(BOTH)
    tree.write(tmp_path / "a.gpkg", tmp_path / "a.xlsx")
    command("solve", *BOTH, "-o", tmp_path / "b.gpkg", "-o", tmp_path / "b.xlsx")
    for kind in ("gpkg", "xlsx"):
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()
    back = sa.read_tree(tmp_path / "a.gpkg")
    assert (back.length, back.optimality) == (tree.length, "proven")
