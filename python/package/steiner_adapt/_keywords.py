"""A call's keywords in plain Python types, of which the compiled part makes a request."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

import numpy as np

from . import _shapes, _sources
from ._types import Lines, Polygons, Reading, Removal, Terrain, Weight


class Keywords(dict[str, object]):
    """A keyword whose value is None or False counts as not given, and is left out."""

    def __init__(self, **keywords: object) -> None:
        self.set(**keywords)

    def set(self, **keywords: object) -> None:
        plain = {key: _plain(value) for key, value in keywords.items()}
        self.update({key: value for key, value in plain.items() if value is not None and value is not False})

    def set_reading(self, reading: Reading) -> list[str] | None:
        """Returns the names, if they are given one by one and not as a column."""
        if unknown := reading.keys() - Reading.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        crs, names = reading.get("crs"), reading.get("names")
        is_listed = isinstance(names, Iterable) and not isinstance(names, str)
        own = {"crs": None if crs is None else _shapes.system_of(crs), "names": None if is_listed else names}
        self.set(**{**reading, **own, "where": _conditions(reading.get("where"))})
        return [str(name) for name in names] if is_listed and names is not None else None

    def take_terrain(self, given: Terrain, *, is_alone: bool = False) -> None:
        """Takes the keywords of the terrain out of those given. If it is alone, there must be no others."""
        rest = cast("dict[str, object]", given)
        own = {key: rest.pop(key, None) for key in Terrain.__annotations__}
        if is_alone and rest:
            raise TypeError(f"unexpected keyword argument {min(rest)!r}")
        if (classes := own.pop("classes")) is not None:
            self["classes"] = [_sources.classes(classes)]
        for key in ["cost_raster", "elevation"]:
            if not isinstance(own[key], str | os.PathLike | None):
                raise TypeError(f"{key}: expected the path of a GeoTIFF or an ASCII grid")
        self.set(**own)

    def set_ground(
        self, obstacles: Polygons | None, weight: Weight | None, within: Polygons | None, let_out: bool
    ) -> None:
        for key, given in [("obstacles", obstacles), ("within", within)]:
            self[key] = [] if given is None else _sources.polygons(given, key)
        self.set(weight=weight, let_out=let_out)

    def set_lines(self, corridors: Lines | None, barriers: Lines | None) -> None:
        for key, given in [("corridors", corridors), ("barriers", barriers)]:
            self[key] = [] if given is None else _sources.polygons(given, key, as_lines=True)

    def set_removal(self, sites: Removal, names: Sequence[str]) -> None:
        listed: Iterable[object] = sites if isinstance(sites, Iterable) and not isinstance(sites, str) else [sites]
        self["remove"] = [_label(site, names, "remove") for site in listed]

    def set_supply(self, source: str | int | None, load: str | None, names: Sequence[str]) -> None:
        self.set(source=None if source is None else _label(source, names, "source"), load=load)


def unambiguous(number: int | np.integer[Any], names: Sequence[str]) -> int:
    """A site's number, unless it is also another site's name."""
    if str(number) in names and names.index(str(number)) != number:
        raise ValueError(
            f"{number} is the name of one site and not its number; give names, as strings such as '{number}'"
        )
    return int(number)


def _conditions(where: object) -> object:
    """A mapping gives each key a value, or a list of which any will do."""
    if not isinstance(where, Mapping):
        return where
    conditions = []
    for key, given in where.items():
        plain = _plain(given)
        if plain == []:
            raise ValueError(f"where: {key!r} has no value to choose by")
        for value in plain if isinstance(plain, list) else [plain]:
            text = "" if value is None else str(value)
            conditions.append(f"{key}={text.lower() if isinstance(value, bool) else text}")
    return conditions


def _label(site: object, names: Sequence[str], keyword: str) -> str:
    if isinstance(site, bool) or not isinstance(site, str | int | np.integer):
        raise ValueError(f"{keyword}: expected names or numbers of sites, found {site!r}")
    return site if isinstance(site, str) else f"terminal {unambiguous(site, names)}"


def _plain(value: Any) -> object:
    if isinstance(value, str | os.PathLike):
        # A member of an enum of strings counts as its value.
        return str.__str__(os.fsdecode(value))
    if isinstance(value, float | np.floating):
        return float(value)
    if isinstance(value, np.bool_):
        return bool(value)
    if not isinstance(value, Iterable):
        return value
    parts = map(_plain, value)
    return [item for part in parts for item in (part if isinstance(part, list) else [part])]
