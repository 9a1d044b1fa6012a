"""The package and the command line give the same bits and the same messages."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import steiner_adapt as sa

FORMATS = ["json", "geojson", "csv", "svg"]
CASES = {
    "plane": ("rectangle.csv", {}),
    "space": ("tetrahedron.csv", {}),
    "degrees": ("pumps.csv", {}),
    "obstacles": ("valley.csv", {"obstacles": "valley-ground.csv"}),
    "ellipsoid": ("pacific.csv", {"surface": "ellipsoid"}),
}


def flags(options):
    return [f"--{key}={value}" for key, value in options.items()]


def save(name, points):
    header = ",".join("xyz"[: points.shape[1]])
    np.savetxt(name, points, "%.17g", ",", header=header, comments="")


def assert_same(tree, run):
    assert run.returncode == 0, run.stderr
    tree.write(*(f"ours.{extension}" for extension in FORMATS))
    for extension in FORMATS:
        assert Path(f"ours.{extension}").read_bytes() == Path(f"theirs.{extension}").read_bytes()
    saved = json.loads(Path("theirs.json").read_text())
    assert [tree.terminals.tolist(), tree.steiner.tolist(), tree.edges.tolist()] == [
        saved[key] for key in ("terminals", "steiner", "edges")
    ]
    assert (tree.length, tree.cost) == (saved["length"], saved.get("cost", saved["length"]))
    assert (tree.optimality, tree.lower_bound) == (saved["optimality"], saved.get("lower_bound"))
    assert tree.summary.splitlines()[1:] == run.stdout.splitlines()[1:]


@pytest.fixture(params=CASES)
def solved(request, fixtures, command):
    name, options = CASES[request.param]
    options = {key: fixtures / value if key == "obstacles" else value for key, value in options.items()}
    run = command("solve", fixtures / name, *flags(options), *(f"-otheirs.{extension}" for extension in FORMATS))
    tree = sa.solve(fixtures / name, **options)
    assert_same(tree, run)
    Path("theirs.json").rename("start.json")
    return tree


@pytest.mark.parametrize("options", [{}, {"method": "first-order", "steps": 3}, {"method": "newton"}])
def test_solve_and_adapt(solved, command, options):
    moved = solved.terminals.copy()
    moved[1] += 1e-4 * np.ptp(moved, axis=0)
    save("moved.csv", moved)
    run = command("adapt", "start.json", "moved.csv", *flags(options), *(f"-otheirs.{it}" for it in FORMATS))
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        assert_same(solved.adapt(moved, **options), run)
    assert "".join(f"warning: {warning.message}\n" for warning in given) == run.stderr


def test_added_and_removed_sites(solved, command):
    new = solved.terminals[:2].mean(axis=0, keepdims=True)
    save("new.csv", new)
    outputs = (f"-otheirs.{extension}" for extension in FORMATS)
    run = command("adapt", "start.json", "--add=new.csv", "--remove", solved.names[2] if solved.names else 2, *outputs)
    assert_same(solved.adapt(add=new, remove=2), run)


def test_check_and_sensitivity(solved, command):
    assert sa.check(solved).summary + "\n" == command("check", "start.json").stdout
    outputs = ["-oa.json", "-oa.csv", "-oa.svg", "--terminals=a.txt"]
    run = command("sensitivity", "start.json", "--sigma=1e-5", "--time-limit=600", *outputs)
    result = sa.sensitivity(solved, sigma=np.full(len(solved.terminals), 1e-5), time_limit=600)
    result.write("b.json", "b.csv", "b.svg", terminals="b.txt")
    assert result.summary + "\n" == run.stdout
    for extension in ["json", "csv", "svg", "txt"]:
        assert Path(f"a.{extension}").read_bytes() == Path(f"b.{extension}").read_bytes()


@pytest.mark.parametrize(
    ("name", "options", "kind"),
    [
        ("missing.csv", {}, FileNotFoundError),
        ("faulty.csv", {}, ValueError),
        ("good.csv", {"method": "magic"}, ValueError),
        ("good.csv", {"time-limit": "never"}, ValueError),
        ("good.csv", {"weight": 2}, ValueError),
        ("good.csv", {"obstacles": "missing.geojson"}, FileNotFoundError),
        ("good.csv", {"obstacles": "good.csv", "surface": "sphere"}, ValueError),
    ],
)
def test_refusals(command, name, options, kind):
    Path("faulty.csv").write_text("x,y\n0,0\n1,nan\n")
    Path("good.csv").write_text("x,y\n0,0\n1,1\n")
    run = command("solve", name, *flags(options))
    with pytest.raises(kind) as caught:
        sa.solve(name, **{key.replace("-", "_"): value for key, value in options.items()})
    assert run.returncode == 2
    assert " ".join(run.stderr.split("\n\n")[0].split()) == f"error: {caught.value}"


def test_the_command_has_the_version_of_the_package(command):
    assert command("--version").stdout == f"steiner-adapt {sa.__version__}\n"
