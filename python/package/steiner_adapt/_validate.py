"""The harness, on the built-in methods or on yours."""

from __future__ import annotations

import dataclasses
import pathlib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _core, _sources
from ._findings import Findings, findings_of
from ._keywords import Keywords
from ._method import Adapter, Function, Method, Order
from ._tree import Tree, network_of, source_of
from ._types import Lines, Options, Path, Polygons, Price, Progress, Sites, Surface, Tested, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(
    *networks: Tree | Sites,
    adapter: Function | Method | Iterable[Function | Method] | Mapping[str, Function | Method] | None = None,
    order: Order = 1,
    method: Tested | Iterable[Tested] | None = None,
    out: Path | None = "reports",
    magnitudes: Iterable[float] | None = None,
    steps: Iterable[int] | None = None,
    step_magnitude: float | None = None,
    samples: int | None = None,
    exact_samples: int | None = None,
    seed: int | None = None,
    surface: Surface | None = None,
    obstacles: Polygons | None = None,
    weight: Weight | None = None,
    within: Polygons | None = None,
    let_out: bool = False,
    corridors: Lines | None = None,
    corridor_weight: float | None = None,
    barriers: Lines | None = None,
    weight_column: str | None = None,
    clearance: float | None = None,
    existing: Lines | None = None,
    junction_cost: Price | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Options],
) -> Findings:
    """Hold methods against exact recomputation, all on the same moves, and write a report.

    Args:
        networks: Trees, or sites to solve first. Without any, the built-in suite and the paper's claims.
        adapter: Your method as a function or a `Method`, or several in a list or by name in a dict. See `Method` for
            how it is called. It runs on the calling thread, and an exception in it comes back as itself, but for
            `NoHessianError`. That and a NaN are judged.
        order: What an adapter claims at least, unless it is a `Method` with an order of its own. With order p, a move
            of size σ in K steps is off by σ^(p+1) / K^p.
        method: The built-in methods to test as well. By default all of them if there is no adapter, and else none.
        out: The folder for the report, or None to write nothing.
        magnitudes: Sizes of move, in typical edges. This and the further arguments are the command line's flags.
    """
    keywords = Keywords(magnitudes=magnitudes, steps=steps, step_magnitude=step_magnitude, samples=samples)
    keywords.set(exact_samples=exact_samples, seed=seed, surface=surface, method=method)
    keywords.take_terrain(reading)
    names = keywords.set_reading(reading)
    keywords["networks"] = [source_of(network, "network", names) for network in networks]
    keywords.set_ground(obstacles, weight, within, let_out)
    keywords.set_lines(corridors, barriers)
    keywords.set(corridor_weight=corridor_weight, weight_column=weight_column, clearance=clearance)
    keywords.set(junction_cost=junction_cost)
    keywords["existing"] = network_of(existing)
    adapters = [Adapter(own, order, is_on_suite=not networks) for own in _methods(adapter)]
    given = [own.name for own in adapters]
    for index, own in enumerate(adapters):
        own.name += f" ({earlier + 1})" if (earlier := given[:index].count(own.name)) else ""
    found = _core.validate(keywords, adapters, None if out is None else _sources.path(out), progress)
    return findings_of(found, None if out is None else pathlib.Path(out, "index.html"))


def _methods(given: Any) -> list[Method]:
    if given is None:
        return []
    if callable(given) or isinstance(given, str) or not isinstance(given, Iterable):
        return [_method(given)]
    if isinstance(given, Mapping):
        given = [dataclasses.replace(_method(own), name=str(name)) for name, own in given.items()]
    if not (methods := [_method(own) for own in given]):
        raise ValueError("adapter: expected at least one function")
    return methods


def _method(given: Function | Method) -> Method:
    return given if isinstance(given, Method) else Method(given)
