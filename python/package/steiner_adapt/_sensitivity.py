"""What moves when a terminal does, and how far it may go."""

from __future__ import annotations

import copy
import csv
import io
import json
import os
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _shapes, _sources
from ._core import Analysis
from ._keywords import Keywords
from ._tree import Tree, counted, tree_of
from ._types import File, Floats, Integers, Labels, Path, Progress

if TYPE_CHECKING:
    _Masked = np.ma.MaskedArray[Any, np.dtype[np.float64]]


def sensitivity(
    tree: Tree | File,
    *,
    sigma: ArrayLike | Mapping[str, float] | Path | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """How far the terminals can move while the tree stays the shortest, and its derivatives by them.

    `sigma` is the standard deviation of each coordinate, in the tree's unit: one number, one for each terminal, some
    by name in a dict or a series, or a file of them. With it come the error ellipses and `survival`. After `time_limit`
    seconds, the margins and radii that are not yet found are left out.
    """
    tree = tree_of(tree)
    is_single = sigma is None or isinstance(sigma, Real | str | os.PathLike)
    keywords = Keywords(sigma=sigma if is_single else _deviations(sigma, tree.names or []), time_limit=time_limit)
    return Sensitivity(tree, sigma, tree._network.sensitivity(keywords, progress))


def _deviations(sigma: Any, names: list[str]) -> list[float]:
    if hasattr(sigma, "items") and _shapes.has_labels(sigma):
        by_name = {str(name): value for name, value in sigma.items()}
        if unknown := by_name.keys() - set(names):
            raise ValueError(f"sigma: the tree has no site named {min(unknown)!r}")
        sigma = [by_name.get(name, 0) for name in names]
    array = _sources.floats(sigma, "sigma")
    if array.ndim != 1:
        raise ValueError(f"sigma: expected one number for each terminal, found the shape {array.shape}")
    return list(array)


class Sensitivity:
    """What `sensitivity` found. For sites in degrees, moves are metres along the map's axes, or east and north."""

    def __init__(self, tree: Tree, sigma: Any, analysis: Analysis) -> None:
        self._tree, self._sigma, self._analysis = tree, copy.copy(sigma), analysis
        self._fields: dict[str, Any] = json.loads(analysis.text("json"))
        self._measure = "cost" if "cost" in self._fields else "length"

    @property
    def influence(self) -> Floats:
        """By terminal: how far the Steiner points move, in root sum of squares, per unit of its move."""
        return self._by_terminal("influence")

    @property
    def ranking(self) -> Integers:
        """The terminals, the most influential first."""
        return np.array(self._fields["ranking"], np.int64)

    @property
    def gradient(self) -> Floats:
        """Of the cost, by terminal: shape (n, dimension)."""
        return self._by_terminal(f"{self._measure}_gradient")

    @property
    def margins(self) -> _Masked:
        """How far each terminal can move before the topology ends. It is masked where there is no figure."""
        return self._masked("margin")

    @property
    def radii(self) -> _Masked:
        """How far each terminal can move alone while the tree stays the shortest. It is masked like `margins`."""
        return self._masked("radius")

    @property
    def radius_directions(self) -> _Masked:
        """The unit direction in which each radius ends: shape (n, dimension)."""
        return self._masked("radius_direction", [0.0] * self._tree.terminals.shape[1])

    @property
    def guaranteed(self) -> NDArray[np.bool_]:
        """Whether each radius rests on bounds. The others are estimates, and may be too large."""
        return np.array([bool(terminal.get("radius_guaranteed")) for terminal in self._fields["terminals"]])

    @property
    def takes_over(self) -> list[dict[str, Any] | None]:
        """What ends each radius: a rival with its links, or the end of the topology's range."""
        return [copy.deepcopy(terminal.get("takes_over")) for terminal in self._fields["terminals"]]

    @property
    def joint_radius(self) -> float | None:
        """How far all terminals can move at once, in any directions, while the tree stays the shortest."""
        return self._fields.get("joint_radius")

    @property
    def joint_witness(self) -> Floats | None:
        """The shortest move of all terminals that is known to end the tree: shape (n, dimension)."""
        if (witness := self._fields["joint_witness"]) is None:
            return None
        shifts = np.zeros(self._tree.terminals.shape)
        for move in witness["moves"]:
            shifts[move["terminal"]] = np.multiply(move["direction"], witness["distance"])
        return shifts

    @property
    def next_best(self) -> dict[str, Any] | None:
        """The `gap` to the next-best tree, whether that is `proven`, and its `links_removed` and `links_added`."""
        return copy.deepcopy(self._fields.get("next_best"))

    @property
    def survival(self) -> dict[str, Any] | None:
        """With `sigma`: the `chance` that the design stays the shortest, and the mean `loss` from keeping it.

        Each has a `value`, and the `low` and `high` ends of its 95% confidence interval.
        """
        return copy.deepcopy(self._fields.get("survival"))

    @property
    def deviation(self) -> float | None:
        """With `sigma`: the standard deviation of the cost."""
        return self._fields.get(f"{self._measure}_deviation")

    @property
    def covariances(self) -> Floats | None:
        """With `sigma`: that of each Steiner point, in shape (k, dimension, dimension)."""
        if "ellipses" not in self._fields:
            return None
        dimension = self._tree.terminals.shape[1]
        matrices = [ellipse["covariance"] for ellipse in self._fields["ellipses"]]
        return np.array(matrices, np.float64).reshape(-1, dimension, dimension)

    @property
    def summary(self) -> str:
        """What the command line prints."""
        return self._analysis.summary()

    def entries(self) -> tuple[Floats, tuple[Integers, Integers]]:
        """The entries of `matrix` that are not zero, as `scipy.sparse.coo_array` takes them."""
        _, *entries = csv.reader(io.StringIO(self._analysis.text("csv")))
        rows, columns = (np.array([int(entry[cell]) for entry in entries], np.int64) for cell in (0, 1))
        return np.array([float(entry[2]) for entry in entries], np.float64), (rows, columns)

    def matrix(self) -> Floats:
        """X, dense: it takes the flattened moves of the terminals to those of the Steiner points."""
        matrix, (values, places) = np.zeros((self._tree.steiner.size, self._tree.terminals.size)), self.entries()
        matrix[places] = values
        return matrix

    def to_json(self) -> str:
        """Every figure but X, with what breaks at each margin and the effect of each obstacle's weight."""
        return self._analysis.text("json")

    def write(
        self,
        *paths: Path,
        terminals: Path | None = None,
        next_best: Path | None = None,
        title: str | None = None,
        labels: Labels = "auto",
    ) -> None:
        """Write .json, .csv (X) or .svg (the radii and the ellipses).

        `terminals` gets a CSV row for each terminal, and `next_best` an SVG picture of the next-best tree.
        `title` and `labels` are as for `Tree.write`.
        """
        rows, rival = (None if path is None else _sources.path(path) for path in (terminals, next_best))
        self._analysis.write([_sources.path(path) for path in paths], rows, rival, Keywords(title=title, labels=labels))

    def _repr_svg_(self) -> str:
        return self._analysis.text("svg")

    def __repr__(self) -> str:
        return f"<Sensitivity of {counted(len(self._tree.terminals), 'terminal')}>"

    def __reduce__(self) -> tuple[Callable[[Tree], Sensitivity], tuple[Tree]]:
        return partial(sensitivity, sigma=self._sigma), (self._tree,)

    def _by_terminal(self, key: str) -> Floats:
        return np.array([terminal[key] for terminal in self._fields["terminals"]], np.float64)

    def _masked(self, key: str, filler: ArrayLike = 0.0) -> _Masked:
        values = [terminal[key] for terminal in self._fields["terminals"]]
        mask = [np.full(np.shape(filler), value is None) for value in values]
        return np.ma.MaskedArray([filler if value is None else value for value in values], mask)
