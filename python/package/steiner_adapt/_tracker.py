"""Following a series of changes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._request import Request
from ._tree import Tree, is_by_number, source_of, tree_of
from ._types import File, Reading, Removal, Sites

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Tracker:
    """A Steiner tree that follows its sites as they move, come and go.

    It remembers what it has learned, so a series of small changes costs far less than one `Tree.adapt` each. Among
    obstacles and on a surface, each change is such a call. After an error nothing has changed.
    """

    def __init__(self, tree: Tree | File) -> None:
        self._follower = tree_of(tree)._network.follow()

    @property
    def tree(self) -> Tree:
        """The tree as it is now."""
        return Tree._of(self._follower.network())

    def move(self, moved: Sites, *, whole_list: bool = False, **reading: Unpack[Reading]) -> None:
        """Move all sites, or some by name or number. The arguments are as for `Tree.adapt`."""
        request = Request(whole_list=whole_list)
        names = request.set_reading(reading)
        request.read(source_of(self.tree._placed(moved, reading) if is_by_number(moved) else moved, "moved", names))
        self._follower.change(request)

    def add(self, sites: Sites, **reading: Unpack[Reading]) -> None:
        """Add sites after the others."""
        request = Request()
        request.read(source_of(sites, "add", request.set_reading(reading)), "add")
        self._follower.change(request)

    def remove(self, sites: Removal) -> None:
        """Remove sites by name or number. The others keep their order, so later numbers fall."""
        request = Request()
        request.set_removal(sites, self._follower.names())
        if request.flags:
            self._follower.change(request)

    def __repr__(self) -> str:
        return f"<Tracker of {self.tree!r}>"

    def __reduce__(self) -> tuple[type[Tracker], tuple[Tree]]:
        return Tracker, (self.tree,)
