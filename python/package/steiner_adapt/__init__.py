"""Euclidean Steiner trees: solve them, adapt them when their terminals move, and measure how far to trust that.

>>> import steiner_adapt as sa
>>> tree = sa.solve([(0, 0), (1, 0), (0, 1)])
>>> tree
<Tree: 3 terminals, 1 Steiner point, length 1.931852, proven>
>>> tree.adapt([(0.7, 0), (1, 0), (0, 1)])
<Tree: 3 terminals, 0 Steiner points, length 1.520656, proven>

Each keyword is named after a flag of the command line. Bad input raises `ValueError` or `OSError` with the command
line's message, and warnings are of the class `SteinerWarning`.
"""

from ._check import Check, check
from ._core import VERSION as _VERSION
from ._core import NoHessianError, SteinerWarning
from ._derivatives import Derivatives, derivatives
from ._findings import Case, Findings, Verdict
from ._method import Method
from ._sensitivity import Sensitivity, sensitivity
from ._tracker import Tracker
from ._tree import Tree, read_tree, solve
from ._validate import validate
from ._view import Page, view

__version__: str = _VERSION

__all__ = [
    "Case",
    "Check",
    "Derivatives",
    "Findings",
    "Method",
    "NoHessianError",
    "Page",
    "Sensitivity",
    "SteinerWarning",
    "Tracker",
    "Tree",
    "Verdict",
    "check",
    "derivatives",
    "read_tree",
    "sensitivity",
    "solve",
    "validate",
    "view",
]
