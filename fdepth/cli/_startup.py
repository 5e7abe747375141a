"""A quick start, for a process that runs one command and ends."""

import atexit
import gc
import importlib
import importlib.metadata
import re
import sys
from types import ModuleType
from typing import Any

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_LAST_XARRAY_THAT_IMPORTS_DASK = (2026, 9)


def start_quickly() -> None:
    """This changes the state of the process, so a program that calls ``main`` is spared it."""
    # Imports make a million objects that are never garbage, and Python would search them often.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    _hide_dask()
    import_curve_types()


def _hide_dask() -> None:
    """No command has Dask's arrays, but xarray imports Dask to look for them if it is installed.

    Later releases of xarray do not, and would take the entry in ``sys.modules`` for Dask itself.
    """
    release = tuple(map(int, re.findall(r"\d+", importlib.metadata.version("xarray"))[:2]))
    if release <= _LAST_XARRAY_THAT_IMPORTS_DASK:
        hidden: Any = None
        sys.modules.setdefault("dask", hidden)


def import_curve_types() -> None:
    """Import scikit-fda's containers of curves without SymPy and matplotlib.

    They import findiff, and so SymPy, for one method, and matplotlib's ``Figure`` for annotations
    alone. That is known of one release of scikit-fda, and any other is imported as it is.
    """
    import skfda

    if not skfda.__version__.startswith("0.10."):
        return
    stand_ins = {name: _StandIn(name) for name in ("findiff", "matplotlib.figure")}
    vars(stand_ins["matplotlib.figure"])["Figure"] = Any
    stand_ins = {name: module for name, module in stand_ins.items() if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        for container in "FDataGrid", "FDataIrregular", "FDataBasis":
            getattr(skfda, container)
    finally:
        for name in stand_ins:
            del sys.modules[name]


class _StandIn(ModuleType):
    """Imports the module of its name when something in it is first used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or sys.modules.get(self.__name__) is self:
            raise AttributeError(name)
        return getattr(importlib.import_module(self.__name__), name)
