import csv
import threading

import numpy as np
import pytest

import steiner_adapt as sa

SITES = [(0, 0), (2, 0), (0, 1), (2, 1.2)]
QUICK = {"samples": 4, "exact_samples": 0, "magnitudes": [1e-5, 1e-4, 1e-3, 1e-2], "steps": [1, 2, 4, 8]}


def formula(tree, moved):
    """The paper's step, from dense matrices."""
    count, dimension = tree.terminals.shape
    hessian = np.zeros((tree.nodes.size,) * 2)
    for ends in tree.edges:
        way = np.diff(tree.nodes[ends], axis=0)[0]
        block = (np.eye(dimension) - np.outer(way, way) / (way @ way)) / np.linalg.norm(way)
        signs = np.diff(np.eye(len(tree.nodes))[ends], axis=0)[0]
        hessian += np.kron(np.outer(signs, signs), block)
    mixed, own = np.hsplit(hessian[count * dimension :], [count * dimension])
    return tree.steiner - np.linalg.solve(own, mixed @ (moved - tree.terminals).ravel()).reshape(-1, dimension)


def test_a_right_method_passes_and_is_reported(fixtures):
    findings = sa.validate(SITES, fixtures / "tetrahedron.json", adapter=formula, out="report", **QUICK)
    assert findings.passed, findings.summary
    assert sum("formula" in it.check and it.outcome == "pass" for it in findings.verdicts) >= 8
    assert "formula" in findings.report.read_text()
    with open("report/error_by_steps.csv") as file:
        assert list(csv.DictReader(file)) == findings.tables["error_by_steps"]


@pytest.mark.parametrize(
    "wrong",
    [
        lambda tree, moved: tree.steiner,
        lambda tree, moved: tree.steiner + 1.01 * (formula(tree, moved) - tree.steiner),
        lambda tree, moved, steps: formula(tree, moved),
    ],
)
def test_a_wrong_method_fails(wrong):
    findings = sa.validate(SITES, adapter=wrong, out=None, **QUICK)
    assert not findings
    assert all("lambda" in failure.check for failure in findings.failures)


def test_without_a_method_it_is_the_command(command, fixtures):
    run = command("validate", fixtures / "pumps.json", "--samples=4", "--exact-samples=0", "--out=theirs")
    findings = sa.validate(fixtures / "pumps.json", samples=4, exact_samples=0, out="ours")
    assert run.stdout.startswith(findings.summary)
    assert findings.report.read_text() == findings.report.parents[1].joinpath("theirs/index.html").read_text()


@pytest.mark.parametrize("error", [LookupError("mine"), KeyboardInterrupt()])
def test_an_exception_comes_back_as_itself(error, tmp_path):
    def broken(tree, moved):
        assert threading.current_thread() is threading.main_thread()
        raise error

    with pytest.raises(type(error)) as caught:
        sa.validate(adapter=broken)
    assert caught.value is error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("result", "message"), [(None, "shape"), ([0, 0], "shape"), (np.full((2, 2), np.nan), "NaN")])
def test_a_faulty_result_is_refused(result, message):
    with pytest.raises(ValueError, match=message):
        sa.validate(SITES, adapter=lambda tree, moved: result, out=None)


def test_a_method_of_ones_own_stays_off_surfaces(fixtures):
    with pytest.raises(ValueError, match="on a surface"):
        sa.validate(fixtures / "pacific.json", adapter=formula)
