"""Trees: solving, reading and adapting."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _sources
from ._core import Network, Source, SteinerWarning
from ._keywords import Keywords, unambiguous
from ._types import (
    File,
    Floats,
    Integers,
    KeepingTopology,
    Labels,
    Lines,
    Options,
    Path,
    Polygons,
    Price,
    Progress,
    Reading,
    Removal,
    Sites,
    Surface,
    Terrain,
    Weight,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

_CHANGES = ["moved", "add", "remove", "obstacles", "add_obstacles", "within", "corridors", "barriers", "existing"]


def solve(
    points: Sites,
    *more_points: Sites,
    method: Literal["auto", "exact", "heuristic"] = "auto",
    time_limit: float | None = None,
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
    source: str | int | None = None,
    load: str | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Options],
) -> Tree:
    """Find the shortest tree that joins the points, or the cheapest among obstacles.

    Args:
        points: An array or a list of two or three columns, a dict from names to points, a data frame, a file, or
            anything with a `__geo_interface__`, in its own `crs` if it has one. `FILE:LAYER` picks a layer.
        *more_points: Further sites, in any of these forms and in any system. A list of paths does the same.
        method: `auto` tries for a proof for up to 20 seconds, `exact` until it has one, and `heuristic` not at all.
        time_limit: Seconds after which the best tree so far is returned.
        surface: What sites on the Earth are solved on. By default the plane, unless they are too far apart for one.
        obstacles: Polygons in which a unit of length costs their property `weight`: a file, a geometry, a frame,
            an array of corners, a pair `(polygons, weight)`, or a list of these.
        weight: Of the obstacles that state none. By default they are solid.
        within: Polygons outside which everything is solid.
        let_out: Let a site that lies in solid ground, or is cut off by it, cross that ground within three times its
            shortest way out.
        corridors: Lines along which a unit of length costs their property `weight`, whatever lies under them. They
            take the same forms as obstacles.
        corridor_weight: Of the corridors that state none. By default it is 1.
        barriers: Lines that cannot be crossed.
        weight_column: The column or property that holds the weights, if it is not `weight`.
        clearance: How far links keep from solid ground and barriers.
        existing: What is there already, free to tap anywhere: lines in the same forms as corridors, a `Tree`, a point,
            a dict of points, or a list of these. The result is the new work, which may be in several pieces.
        junction_cost: What each junction away from a site costs, taps included, or `never`.
        source: The name or the number of the site that feeds the tree. Each link that is written then has its distance
            from there, and the sites that it serves.
        load: The column or property that holds what each site draws.
        progress: Called with a few words, some four times a second.
        **reading: `lonlat=True`, `crs`, `names` (a column, or one for each point), `columns`, `layer`,
            `where` (`"type=house"` or `{"type": ["house", "shop"]}`), `skip_unplaced=True` and the other flags with
            which the command line reads sites. Also those of the terrain: `cost_raster` and `elevation` (paths),
            `classes` (a file, or a dict from each value to its weight) and `max_slope` in degrees.
    """
    keywords = Keywords(method=method, time_limit=time_limit, surface=surface)
    keywords.take_terrain(reading)
    names, given = keywords.set_reading(reading), [*_sources.files_in(points), *more_points]
    if names is not None and len(given) > 1:
        raise ValueError("names: a list of names goes with one set of points")
    sites = source_of(given[0], "points", names)
    keywords["more_sites"] = [source_of(more, f"points {number}", None) for number, more in enumerate(given[1:], 2)]
    keywords.set_ground(obstacles, weight, within, let_out)
    keywords.set_lines(corridors, barriers)
    keywords.set(corridor_weight=corridor_weight, weight_column=weight_column, clearance=clearance)
    keywords.set(junction_cost=junction_cost)
    keywords.set_supply(source, load, names or ())
    keywords["existing"] = network_of(existing)
    return Tree._of(Network.solve(sites, keywords, progress))


def read_tree(file: File, **terrain: Unpack[Terrain]) -> Tree:
    """Open a tree's JSON or GeoJSON file, or a GIS file that was made of the latter.

    It keeps the optimality that the file claims, as long as it still has the length that is stated there. If its
    rasters have moved or changed, `cost_raster` and `elevation` say where they are now.
    """
    keywords = Keywords()
    keywords.take_terrain(terrain, is_alone=True)
    return Tree._of(Network.open(source_of(file, "the tree"), keywords))


class Tree:
    """A network that joins its terminals. It never changes, and its arrays are read-only.

    Positions are in the coordinates that the sites were given in. Nodes count from 0, terminals first.
    """

    _network: Network
    # Only an unpickled tree has its own. The others ask their network, which may take a search to answer.
    _summary: str | None = None

    def __init__(self, terminals: ArrayLike, steiner: ArrayLike, edges: ArrayLike) -> None:
        """Take a tree of your own, in the plane or in space. Each Steiner point needs three edges."""
        parts = {"terminals": terminals, "steiner": steiner, "edges": edges}
        text = json.dumps({key: _sources.floats(part, key).tolist() for key, part in parts.items()})
        self._network = Network.open(Source.contents("the tree", text.encode()), {})

    @classmethod
    def _of(cls, network: Network) -> Tree:
        tree = cls.__new__(cls)
        tree._network = network
        return tree

    @property
    def terminals(self) -> Floats:
        """The given points, in their order: shape (n, dimension)."""
        return self._arrays[0]

    @property
    def steiner(self) -> Floats:
        """The junctions and the taps: shape (k, dimension)."""
        return self._arrays[1]

    @property
    def nodes(self) -> Floats:
        """The terminals and then the Steiner points, so that `nodes[edges]` holds the ends of each link."""
        return np.concatenate(self._arrays[:2])

    @property
    def edges(self) -> Integers:
        """The two nodes of each link: shape (n + k − 1, 2), or one row fewer for each further piece."""
        return self._arrays[2]

    @property
    def taps(self) -> Integers:
        """The nodes that lie on the existing network. Each piece of the tree has one."""
        return np.array(self._network.taps(), np.int64)

    @property
    def existing(self) -> list[Floats]:
        """The points of each line or single point of the existing network. The links of earlier phases come last."""
        return [np.array(it["points"], np.float64) for it in self._fields.get("existing", [])]

    @property
    def routes(self) -> list[Floats]:
        """For each link, the corners and crossings between its ends. There are some only among obstacles."""
        routes = self._fields.get("routes", [[]] * len(self.edges))
        return [np.array(route, np.float64).reshape(-1, self.terminals.shape[1]) for route in routes]

    @property
    def obstacles(self) -> list[list[Floats]]:
        """For each obstacle, its outline and its holes as rings of corners."""
        return [[np.array(ring, np.float64) for ring in it["rings"]] for it in self._fields.get("obstacles", [])]

    @property
    def corridors(self) -> list[Floats]:
        """For each corridor, its points."""
        return [np.array(it["points"], np.float64) for it in self._fields.get("corridors", [])]

    @property
    def barriers(self) -> list[Floats]:
        """For each barrier, its points."""
        return [np.array(it["points"], np.float64) for it in self._fields.get("barriers", [])]

    @property
    def weights(self) -> Floats:
        """The weight of each obstacle, and then of each corridor. It is infinite for a solid obstacle."""
        weights = [it["weight"] for it in self._fields.get("obstacles", []) + self._fields.get("corridors", [])]
        return np.array([np.inf if weight == "solid" else weight for weight in weights], np.float64)

    @property
    def names(self) -> list[str] | None:
        """One for each terminal, if they have any."""
        return self._network.names() or None

    @property
    def length(self) -> float:
        """The total length, in `unit`."""
        return self._network.standing()[0]

    @property
    def cost(self) -> float:
        """The length weighted by the obstacles, and the price of the junctions. Without either, it is the length."""
        return self._network.standing()[1]

    @property
    def optimality(self) -> str:
        """`proven` if no tree costs less, `local` if another topology may, and else `estimate`."""
        return self._network.standing()[2]

    @property
    def lower_bound(self) -> float | None:
        """No tree costs less than this, if a search found a bound."""
        return self._network.standing()[3]

    @property
    def unit(self) -> str | None:
        """Of the length and the cost, if it is known. For sites in degrees it is `m`."""
        return self._network.unit()

    @property
    def crs(self) -> str | None:
        """The coordinate system of the positions, if it is known, in a form that GeoPandas takes."""
        is_in_degrees = "projection" in self._fields or "surface" in self._fields
        return self._fields.get("crs") or ("EPSG:4326" if is_in_degrees else None)

    @property
    def surface(self) -> str:
        """`plane`, `ellipsoid` or `sphere`."""
        return str(self._fields.get("surface", "plane"))

    @property
    def changes(self) -> dict[str, list[Any]] | None:
        """From the method `track`: the nodes and links that moved, came and went, as in the tree file."""
        return self._fields.get("changes")

    @property
    def kept_cost(self) -> float | None:
        """From the method `track`: what keeping the old design would have cost. A file does not keep it."""
        return self._network.kept_cost()

    @property
    def out_of_range(self) -> list[dict[str, Any]]:
        """From a method that keeps the topology: each place where the move left that topology's range."""
        return list(self._fields.get("out_of_range", []))

    @property
    def topology_ends(self) -> float | None:
        """From the method `continuation`: the fraction of the move at which the topology ends, if it does."""
        return self._fields.get("topology_ends")

    @property
    def error_estimates(self) -> Floats | None:
        """From the method `first-order`: about how far each Steiner point is from its topology's optimum, in `unit`.

        There are none among obstacles or on a surface, and a file does not keep them.
        """
        estimates = self._network.error_estimates()
        return None if estimates is None else np.array(estimates, np.float64)

    @property
    def summary(self) -> str:
        """What the command line prints for it."""
        return self._summary or self._network.summary()

    def adapt(
        self,
        moved: Sites | None = None,
        *,
        add: Sites | None = None,
        remove: Removal = (),
        whole_list: bool = False,
        method: Literal["track"] | KeepingTopology = "track",
        steps: int | None = None,
        tolerance: float | None = None,
        prove: bool = False,
        built: bool = False,
        slack: float | str | None = None,
        time_limit: float | None = None,
        add_obstacles: Polygons | None = None,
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
        source: str | int | None = None,
        load: str | None = None,
        progress: Progress | None = None,
        **reading: Unpack[Options],
    ) -> Tree:
        """The tree after its sites have moved, come or gone, or its ground has changed.

        Args:
            moved: New positions in any form that `solve` takes: of all terminals in order, or of some by name. A dict
                may also give some by number.
            add: New sites. They follow the others.
            remove: Names or numbers of sites to drop.
            whole_list: Take `moved` for the whole new list, so that new names are added and missing ones removed.
            method: `track` changes the topology where that is shorter. The others keep it, and warn where the move
                leaves its range: `first-order` is the paper's formula, `second-order` adds the next term, and the rest
                give the topology's optimum.
            steps: For `first-order` and `second-order`, the number of equal steps.
            tolerance: For `continuation`, the position error allowed, in typical edges.
            prove: For `track`, finish with the exact solver.
            built: The tree is built, so nothing is taken out and the result is the new work of the next phase.
            slack: Cost at most this much more than the best tree found, and change as few links as possible. It is a
                share such as 0.005, or text such as "0.5%".
            time_limit: For `track`, seconds after which a search among obstacles or for a proof ends.
            add_obstacles: They are added to the tree's own.
            obstacles: They replace the tree's own. This and the further arguments are as for `solve`.
        """
        keywords = Keywords(method=method, steps=steps, tolerance=tolerance, whole_list=whole_list)
        keywords.set(prove=prove, built=built, slack=slack, time_limit=time_limit, junction_cost=junction_cost)
        keywords.set_supply(source, load, self.names or ())
        keywords["existing"] = network_of(existing)
        keywords.take_terrain(reading)
        names = keywords.set_reading(reading)
        if moved is not None:
            placed = self._placed(moved, reading) if is_by_number(moved) else moved
            keywords["moved"] = [source_of(placed, "moved", names)]
        if add is not None:
            keywords["add"] = [source_of(add, "add", names if moved is None else None)]
        keywords.set_removal(remove, self.names or ())
        keywords.set_ground(obstacles, weight, within, let_out)
        keywords.set_lines(corridors, barriers)
        keywords.set(corridor_weight=corridor_weight, weight_column=weight_column, clearance=clearance)
        keywords["add_obstacles"] = [] if add_obstacles is None else _sources.polygons(add_obstacles, "add_obstacles")
        if not any(keywords.get(change) for change in _CHANGES):
            keywords["moved"] = [source_of(self, "moved")]
        return Tree._of(self._network.adapt(keywords, progress))

    def batch(
        self,
        scenarios: ArrayLike,
        *,
        method: KeepingTopology = "first-order",
        steps: int | None = None,
        progress: Progress | None = None,
    ) -> Floats:
        """The Steiner points for many moves at once: from shape (m, n, dimension) to (m, k, dimension).

        The topology is kept, with no check on its range. One first-order step and `melzak` run in vector lanes,
        unless the tree is among obstacles or its sites are in degrees. Otherwise each scenario is an `adapt`.
        """
        moved, (count, _, dimension) = _sources.floats(scenarios, "scenarios"), self._network.size()
        if moved.shape[1:] != (count, dimension):
            raise ValueError(f"scenarios: expected the shape (m, {count}, {dimension}), found {moved.shape}")
        return self._network.batch(moved, Keywords(method=method, steps=steps), progress)

    def write(self, *paths: Path, title: str | None = None, labels: Labels = "auto") -> None:
        """Write it as .json, .geojson, .gpkg, .xlsx, .csv (its links) or .svg. Either all are replaced, or none.

        A picture gets the heading `title`, and `labels` says which sites get their names on it.
        """
        self._network.write([_sources.path(path) for path in paths], Keywords(title=title, labels=labels))

    def to_json(self) -> str:
        """The tree file, which `read_tree` and the command line open."""
        return self._network.text("json")

    def to_svg(self, *, title: str | None = None, labels: Labels = "auto") -> str:
        """Its picture. After `adapt` that shows what changed."""
        return self._network.text("svg", Keywords(title=title, labels=labels))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A point for each node and a line for each link, told apart by the property `kind`."""
        return dict(json.loads(self._network.text("geojson")))

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        (terminals, steiner, _), unit = self._network.size(), f" {self.unit}" if self.unit else ""
        cost = f", cost {self.cost:.7g}{unit}" if self.cost != self.length else ""
        size = f"{counted(terminals, 'terminal')}, {counted(steiner, 'Steiner point')}"
        return f"<Tree: {size}, length {self.length:.7g}{unit}{cost}, {self.optimality}>"

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Tree) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __getstate__(self) -> tuple[str, str]:
        return self.to_json(), self.summary

    def __setstate__(self, state: tuple[str, str]) -> None:
        text, self._summary = state
        # They were given when the tree was made.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SteinerWarning)
            self._network = Network.open(Source.contents("the tree", text.encode()), {})

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats, Integers]:
        (terminals, steiner, edges), (_, _, dimension) = self._network.arrays(), self._network.size()
        terminals.flags.writeable = steiner.flags.writeable = edges.flags.writeable = False
        return terminals.reshape(-1, dimension), steiner.reshape(-1, dimension), edges.reshape(-1, 2)

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self.to_json()))

    def _placed(self, by_number: Any, reading: Reading) -> Floats:
        if reading.get("crs") or reading.get("lonlat"):
            raise ValueError("moved: positions by number are in the tree's own coordinates; give them by name")
        moved, names = self.terminals.copy(), self.names or ()
        for number, given in by_number.items():
            if not 0 <= unambiguous(number, names) < len(moved):
                raise ValueError(f"moved: there is no site number {number}: the tree has {len(moved)}, counted from 0")
            moved[number] = _sources.point(given, moved.shape[1], f"moved[{number}]")
        return moved


def source_of(given: Any, label: str, names: list[str] | None = None) -> Source:
    if isinstance(given, Tree):
        return Source.contents(label, given.to_json().encode())
    return _sources.sites(given, label, names)


def network_of(given: Any, label: str = "existing") -> list[Source]:
    if given is None:
        return []
    if isinstance(given, Tree):
        return [source_of(given, label)]
    if isinstance(given, list | tuple) and any(isinstance(item, Tree | dict) for item in given):
        return [part for index, item in enumerate(given) for part in network_of(item, f"{label}[{index}]")]
    return _sources.assets(given, label)


def tree_of(given: Tree | File, keywords: Keywords | None = None) -> Tree:
    """A file is opened over the rasters that the keywords name."""
    return given if isinstance(given, Tree) else Tree._of(Network.open(source_of(given, "the tree"), keywords or {}))


def is_by_number(moved: object) -> bool:
    return isinstance(moved, Mapping) and all(isinstance(key, int | np.integer) for key in moved)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
