"""Following a series of changes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._keywords import Keywords
from ._tree import Tree, is_by_number, source_of, tree_of
from ._types import File, Reading, Removal, Sites

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Tracker:
    """A Steiner tree that follows its sites as they move, come and go.

    It remembers what it has learned, so a series of small changes costs far less than one `Tree.adapt` each. On a
    curved surface, and with an existing network or a junction cost but no terrain, each change is such a call. After an
    error nothing has changed.
    """

    def __init__(self, tree: Tree | File) -> None:
        self._follower = tree_of(tree)._network.follow()

    @property
    def tree(self) -> Tree:
        """The tree as it is now."""
        return Tree._of(self._follower.network())

    def move(self, moved: Sites, *, whole_list: bool = False, **reading: Unpack[Reading]) -> None:
        """Move all sites, or some by name or number. The arguments are as for `Tree.adapt`."""
        keywords = Keywords(whole_list=whole_list)
        names = keywords.set_reading(reading)
        placed = self.tree._placed(moved, reading) if is_by_number(moved) else moved
        keywords["moved"] = [source_of(placed, "moved", names)]
        self._follower.change(keywords)

    def add(self, sites: Sites, **reading: Unpack[Reading]) -> None:
        """Add sites after the others."""
        keywords = Keywords()
        keywords["add"] = [source_of(sites, "add", keywords.set_reading(reading))]
        self._follower.change(keywords)

    def remove(self, sites: Removal) -> None:
        """Remove sites by name or number. The others keep their order, so later numbers fall."""
        keywords = Keywords()
        keywords.set_removal(sites, self._follower.names())
        if keywords["remove"]:
            self._follower.change(keywords)

    def __repr__(self) -> str:
        return f"<Tracker of {self.tree!r}>"

    def __reduce__(self) -> tuple[type[Tracker], tuple[Tree]]:
        return Tracker, (self.tree,)
