"""Is it a Steiner tree, and how far is it from the shortest?"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ._keywords import Keywords
from ._tree import Tree, network_of, tree_of
from ._types import File, Lines, Polygons, Price, Progress, Terrain, Weight

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Check:
    """What `check` found. It is true if the tree passed.

    Attributes:
        faults: Each angle under 120°, or among obstacles each link in solid ground or force out of balance.
        best: The least cost that a fresh search found, unless the tree enters solid ground.
        proven: Whether no tree costs less than this one.
        summary: What the command line prints.
    """

    faults: list[str]
    best: float | None
    proven: bool
    summary: str = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether it has no faults. Another tree may still be shorter."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.passed


def check(
    tree: Tree | File,
    *,
    angle_tolerance: float | None = None,
    time_limit: float | None = None,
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
    **terrain: Unpack[Terrain],
) -> Check:
    """Test a tree's angles, then solve its terminals afresh and compare.

    `angle_tolerance` is in degrees, by default 1e-5. The further arguments are as for `solve`.
    """
    keywords = Keywords(angle_tolerance=angle_tolerance, time_limit=time_limit)
    keywords.take_terrain(terrain, is_alone=True)
    keywords.set_ground(obstacles, weight, within, let_out)
    keywords.set_lines(corridors, barriers)
    keywords.set(corridor_weight=corridor_weight, weight_column=weight_column, clearance=clearance)
    keywords.set(junction_cost=junction_cost)
    keywords["existing"] = network_of(existing)
    return Check(*tree_of(tree, keywords)._network.check(keywords, progress))
