"""A call's arguments as the flags of the command line, which then judges them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from . import _shapes, _sources
from ._core import Source
from ._types import Polygons, Reading, Removal, Weight


class Request:
    def __init__(self, **options: object) -> None:
        self.flags: list[str] = []
        self.sources: list[Source] = []
        self.set(**options)

    def set(self, **options: object) -> None:
        for key, value in options.items():
            flag = "--" + key.replace("_", "-")
            if isinstance(value, bool | np.bool_):
                self.flags += [flag] if value else []
            elif value is not None:
                self.flags.append(f"{flag}={_word(value)}")

    def read(self, source: Source, flag: str | None = None) -> None:
        """Without a flag, it is the next positional argument."""
        self.flags.append(f"--{flag}={len(self.sources)}" if flag else str(len(self.sources)))
        self.sources.append(source)

    def set_reading(self, reading: Reading) -> list[str] | None:
        """Returns the names, if they are given one by one and not as a column."""
        if unknown := reading.keys() - Reading.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        crs, names = reading.get("crs"), reading.get("names")
        is_listed = isinstance(names, Iterable) and not isinstance(names, str)
        own = {"crs": None if crs is None else _shapes.system_of(crs), "names": None if is_listed else names}
        self.set(**{**reading, **own})
        return [str(name) for name in names] if is_listed and names is not None else None

    def set_ground(
        self, obstacles: Polygons | None, weight: Weight | None, within: Polygons | None, let_out: bool
    ) -> None:
        for flag, given in [("obstacles", obstacles), ("within", within)]:
            for source in [] if given is None else _sources.polygons(given, flag):
                self.read(source, flag)
        self.set(weight=weight, let_out=let_out)

    def set_removal(self, sites: Removal, names: Sequence[str]) -> None:
        listed: Iterable[object] = sites if isinstance(sites, Iterable) and not isinstance(sites, str) else [sites]
        for site in listed:
            if isinstance(site, bool) or not isinstance(site, str | int | np.integer):
                raise ValueError(f"remove: expected names or numbers of sites, found {site!r}")
            self.set(remove=site if isinstance(site, str) else f"terminal {unambiguous(site, names)}")


def unambiguous(number: int | np.integer[Any], names: Sequence[str]) -> int:
    """A site's number, unless it is also another site's name."""
    if str(number) in names and names.index(str(number)) != number:
        raise ValueError(
            f"{number} is the name of one site and not its number; give names, as strings such as '{number}'"
        )
    return int(number)


def _word(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, float | np.floating):
        return repr(float(value))
    return ",".join(map(_word, value)) if isinstance(value, Iterable) else str(value)
