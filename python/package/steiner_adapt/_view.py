"""The page on which sites are dragged."""

from __future__ import annotations

import webbrowser

from . import _core
from ._keywords import Keywords
from ._tree import Tree, tree_of
from ._types import File, Labels

# A page lives until it is closed, whether or not the caller keeps it.
_served: set[Page] = set()


def view(
    tree: Tree | File,
    *,
    port: int | None = None,
    open: bool = True,
    title: str | None = None,
    labels: Labels = "auto",
    time_limit: float | None = None,
) -> Page:
    """Serve a page on which the tree's sites can be dragged, added and removed. It returns at once.

    Args:
        tree: The tree to start from, or its file. Neither is changed.
        port: The port to listen on, for this computer alone. By default a free one is taken.
        open: Whether to open the page in a browser.
        title: The heading of the page, and of its picture.
        labels: Which sites get their names on the map.
        time_limit: Seconds after which each search ends.
    """
    keywords = Keywords(port=port, title=title, labels=labels, time_limit=time_limit)
    page = Page(_core.Page.serve(tree_of(tree)._network, keywords))
    if open:
        webbrowser.open(page.address)
    return page


class Page:
    """A page that `view` serves, until it is closed or Python ends. It can be used in `with`."""

    def __init__(self, page: _core.Page) -> None:
        self._page = page
        _served.add(self)

    @property
    def address(self) -> str:
        """Where a browser finds it. It holds a secret, and whoever has that can see and edit the tree."""
        return self._page.address

    @property
    def tree(self) -> Tree:
        """The tree with the edits that have been made so far."""
        return Tree._of(self._page.network())

    def close(self) -> None:
        """Stop serving it. `tree` keeps the edits."""
        self._page.close()
        _served.discard(self)

    def __enter__(self) -> Page:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Page: {self.address}>"
