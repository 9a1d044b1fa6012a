"""Names for what the package takes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import IO, Any, Literal, Protocol, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Geometric(Protocol):
    @property
    def __geo_interface__(self) -> Any: ...


Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Path: TypeAlias = "str | os.PathLike[str]"
File: TypeAlias = "Path | bytes | IO[bytes] | IO[str]"
Sites: TypeAlias = "ArrayLike | File | Geometric | Iterable[Any] | Mapping[Any, Any]"
Polygons: TypeAlias = Sites
Lines: TypeAlias = Sites
Removal: TypeAlias = "str | int | Iterable[str | int]"
Surface: TypeAlias = Literal["plane", "ellipsoid", "sphere"]
KeepingTopology: TypeAlias = Literal["first-order", "second-order", "continuation", "melzak", "newton", "bfgs"]
Ground: TypeAlias = Literal["plane", "space", "obstacles", "surface"]
Tested: TypeAlias = Literal["first-order", "second-order"]
Labels: TypeAlias = Literal["auto", "all", "none"]
Weight: TypeAlias = "float | Literal['solid']"
Price: TypeAlias = "float | Literal['never']"
Progress: TypeAlias = Callable[[str], object]


class Reading(TypedDict, total=False):
    """Which sites to read, and how where they leave a doubt."""

    where: str | Sequence[str] | Mapping[str, object] | None
    skip_unplaced: bool
    names: str | Iterable[object] | None
    crs: object
    lonlat: bool
    planar: bool
    columns: str | Sequence[str | int] | None
    layer: str | None
    sheet: str | None
    instance: int | None
    decimal: Literal["point", "comma"] | None
    delimiter: str | None
    encoding: str | None


class Terrain(TypedDict, total=False):
    """Rasters of weights and heights, as GeoTIFF or Esri's ASCII grid, and how they are read."""

    cost_raster: Path | None
    classes: File | Mapping[Any, Weight] | None
    elevation: Path | None
    max_slope: float | None


class Options(Reading, Terrain, total=False):
    """The keywords that all calls on sites and a ground share."""
