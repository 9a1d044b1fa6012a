import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def fixtures(root):
    return root / "fixtures"


@pytest.fixture
def points():
    return np.random.default_rng(1).random((30, 2))


@pytest.fixture
def command():
    """The command that the package installs."""

    def run(*arguments):
        program = Path(sys.executable).with_name("steiner-adapt")
        return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=False)

    return run
