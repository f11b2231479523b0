"""Network archaeology: ancestral protein interaction networks from today's network and gene trees.

The names in `__all__` are the whole public Python interface. The submodules are internal.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from paleonet._version import __version__
from paleonet.errors import PaleonetError, PaleonetWarning

if TYPE_CHECKING:
    from paleonet.api import GeneTrees, infer_ancestors, read_trees, reconstruct, to_py2neo
    from paleonet.project import Project, connect
    from paleonet.results.ancestors import Ancestors
    from paleonet.results.history import History

__all__ = [
    "Ancestors",
    "GeneTrees",
    "History",
    "PaleonetError",
    "PaleonetWarning",
    "Project",
    "__version__",
    "connect",
    "infer_ancestors",
    "read_trees",
    "reconstruct",
    "to_py2neo",
]

_HOMES = {
    "Ancestors": "results.ancestors",
    "History": "results.history",
    "Project": "project",
    "connect": "project",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts quickly.
    if name not in __all__:
        raise AttributeError(f"module 'paleonet' has no attribute {name!r}")
    return getattr(import_module(f"paleonet.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__


def _pickled_class(home: str, name: str) -> type:
    if not name[0].isupper():
        raise AttributeError(name)
    return getattr(import_module(f"paleonet.{home}"), name)


# Where the pickles of earlier releases look for their classes, and where those are now.
_CORE = ("network", "forest", "posterior", "likelihood", "dating")
_MOVED = {f"engine.{name}": f"engine.core.{name}" for name in _CORE}
_MOVED |= {"engine.tree": "engine.phylogeny.tree", "engine.history": "results.history"}
_MOVED |= {f"workflows.exporting.{name}": f"reading.{name}" for name in ("ancestry", "chronicle")}
for _former, _home in _MOVED.items():
    _alias = ModuleType(f"paleonet.{_former}")
    vars(sys.modules.setdefault(_alias.__name__, _alias))["__getattr__"] = partial(_pickled_class, _home)
