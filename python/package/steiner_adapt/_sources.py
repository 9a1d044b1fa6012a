"""Sites and polygons, however they are given, as sources for the compiled readers."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Set
from io import IOBase
from itertools import repeat
from numbers import Real
from typing import Any

import numpy as np

from . import _shapes
from ._core import Source, SteinerWarning
from ._types import Floats, Path


def floats(values: Any, label: str) -> Floats:
    """As doubles in C order. They are copied only if they are not that already."""
    if np.ma.is_masked(values):
        raise ValueError(f"{label}: some numbers are masked")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"found {array.dtype.name}")
        return np.require(array, np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{label}: expected a regular array of real numbers ({error})") from None


def path(given: Path) -> str:
    try:
        text = os.fsdecode(given)
    except TypeError as error:
        raise ValueError(str(error)) from None
    # To the readers and writers, a dash is a standard stream.
    return os.path.join(os.curdir, text) if text == "-" else text


def file(given: Any, label: str) -> Source | None:
    """If it is a path, an open file or the bytes of one."""
    if isinstance(given, str | os.PathLike):
        return Source.file(path(given))
    if callable(getattr(type(given), "read", None)):
        given = given.read()
        given = given.encode() if isinstance(given, str) else given
    return Source.contents(label, bytes(given)) if isinstance(given, bytes | bytearray) else None


def files_in(given: Any) -> list[Any]:
    """The items of a list of paths, or else just what was given."""
    is_paths = isinstance(given, list | tuple) and given and all(isinstance(it, str | os.PathLike) for it in given)
    return list(given) if is_paths else [given]


def sites(given: Any, label: str, names: list[str] | None = None) -> Source:
    if whole := file(given, label):
        if names is not None:
            raise ValueError(f"{label}: the names in a file are given by their column, not as a list")
        return whole
    if _is_table(given):
        return _table(given, label, names)
    given = list(given) if isinstance(given, Iterator | Set) else given
    if isinstance(given, Mapping) and not _shapes.is_geometric(given):
        given, names = list(given.values()), names or [str(name) for name in given]
    if not (_shapes.is_geometric(given) or _shapes.is_geometric(_first(given))):
        labels = given.index if hasattr(given, "columns") and _shapes.has_labels(given) else ()
        return Source.points(label, _points(given, label), names or [str(name) for name in labels])
    shapes = _shapes.collection(given) if _shapes.is_geometric(given) else _gathered(given, label)
    _check_names(names, len(shapes["features"]), label)
    source = _shapes.source(label, _shapes.with_property(shapes, "name", names or ()))
    if not shapes.get("crs") and "steiner_adapt" not in shapes and _shapes.has_heights(shapes):
        message = f"{label}: the heights of geometries are not used; for a tree in space, pass an array"
        warnings.warn(message, SteinerWarning, stacklevel=4)
    return source


def classes(given: Any) -> Source:
    """A file, or a mapping from each value of a raster to its weight."""
    if isinstance(given, Mapping):
        given = "".join(f"{value},{weight}\n" for value, weight in [("class", "weight"), *given.items()]).encode()
    if whole := file(given, "classes"):
        return whole
    raise TypeError("classes: expected a file, or a dict from each value to its weight")


def point(given: Any, dimension: int, label: str) -> Floats:
    array = floats(getattr(given, "__geo_interface__", {"coordinates": given}).get("coordinates"), label)
    if array.shape != (dimension,):
        raise ValueError(f"{label}: expected one point of {dimension} coordinates")
    return array


def polygons(given: Any, label: str, *, as_lines: bool = False) -> list[Source]:
    """Of one set of shapes, a pair of that and its weight, or a list of either. Bare points are a ring, or a line."""
    if whole := file(given, label):
        return [whole]
    if _is_table(given):
        return [_table(given, label, None)]
    given = list(given) if isinstance(given, Iterator | Set) else given
    if _is_polygons(given):
        return [_shapes.source(label, _polygons(given, label, as_lines))]
    if not isinstance(given, Iterable):
        raise ValueError(f"{label}: expected {'lines' if as_lines else 'polygons'}, found {type(given).__name__}")
    items = list(given.values() if isinstance(given, Mapping) else given)
    if all(_is_polygons(item) and not hasattr(item, "crs") for item in items):
        shapes = _shapes.gathered([_polygons(item, label, as_lines) for item in items], given)
        return [_shapes.source(label, shapes)]
    parts = (polygons(item, f"{label}[{index}]", as_lines=as_lines) for index, item in enumerate(items))
    return [source for part in parts for source in part]


def assets(given: Any, label: str) -> list[Source]:
    """Of lines, or of single points: one by itself, or a dict of them by name."""
    if _is_point(given) or (isinstance(given, Mapping) and given and all(map(_is_point, given.values()))):
        named = given if isinstance(given, Mapping) else {label: given}
        points = [{"type": "Point", "coordinates": point(at, 2, label).tolist()} for at in named.values()]
        shapes = _shapes.with_property(_shapes.gathered(points, points), "name", map(str, named))
        return [_shapes.source(label, shapes)]
    return polygons(given, label, as_lines=True)


def _is_point(given: Any) -> bool:
    return isinstance(given, list | tuple | np.ndarray) and isinstance(_first(given), Real)


def _is_table(given: Any) -> bool:
    is_frame = hasattr(given, "to_csv") and hasattr(given, "columns") and not _shapes.is_geometric(given)
    return is_frame and any(isinstance(column, str) for column in given.columns)


def _table(frame: Any, label: str, names: list[str] | None) -> Source:
    """A frame without geometry is read as its CSV file would be, by its headings."""
    # In a file, such a row would be passed over.
    if (empty := np.flatnonzero(frame.isna().all(axis=1))).size:
        raise ValueError(f"{label}: row {empty[0]}, counted from 0, is empty")
    _check_names(names, len(frame), label)
    own = [column for column in frame.columns if str(column).lower() == "name"]
    if names is None and not own and _shapes.has_labels(frame):
        names = [str(name) for name in frame.index]
    frame = frame if names is None else frame.drop(columns=own).assign(name=names)
    # Single precision prints as a shorter number, which reads back as another one.
    wide = frame.astype({column: np.float64 for column, kind in frame.dtypes.items() if kind.kind == "f"})
    return Source.contents(label, wide.to_csv(index=False).encode())


def _check_names(names: list[str] | None, count: int, label: str) -> None:
    if names is not None and len(names) != count:
        raise ValueError(f"{label}: expected {count} names, found {len(names)}")


def _points(given: Any, label: str) -> Floats:
    array = floats(given, label)
    array = array.reshape(-1, array.size or 2) if array.ndim == 1 and array.size in (0, 2, 3) else array
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(f"{label}: expected points of two or three coordinates, found the shape {array.shape}")
    return array


def _gathered(given: Any, label: str) -> dict[str, Any]:
    if strays := [index for index, item in enumerate(given) if not _shapes.is_geometric(item)]:
        raise ValueError(f"{label}: item {strays[0]} is no geometry, unlike the others")
    return _shapes.gathered(given, given)


def _polygons(given: Any, label: str, as_lines: bool) -> dict[str, Any]:
    if _shapes.is_geometric(given):
        return _shapes.collection(given)
    if _is_weighted(given):
        return _shapes.with_property(_polygons(given[0], label, as_lines), "weight", repeat(given[1]))
    points = _points(given, label).tolist()
    kind, coordinates = ("LineString", points) if as_lines else ("Polygon", [points])
    return _shapes.collection({"type": kind, "coordinates": coordinates})


def _first(given: Any) -> Any:
    is_list = (
        isinstance(given, Iterable) and not isinstance(given, str | bytes | IOBase) and getattr(given, "ndim", 1) > 0
    )
    return next(iter(given), None) if is_list else None


def _is_polygons(given: Any) -> bool:
    return _shapes.is_geometric(given) or _is_ring(given) or _is_weighted(given)


def _is_ring(given: Any) -> bool:
    return isinstance(_first(_first(given)), Real)


def _is_weighted(given: Any) -> bool:
    if not (isinstance(given, tuple | list) and len(given) == 2):
        return False
    is_weight = isinstance(given[1], Real) or (isinstance(given[1], str) and given[1] == "solid")
    return is_weight and (_shapes.is_geometric(given[0]) or _is_ring(given[0]))
