"""Results, figures and reports of the Throng crowd simulator.

    data = throng.run("room.toml", "room.h5")     # or throng.open("room.h5"): an xarray dataset
    throng.figures.sweep(ax, throng.Result("room.h5"))
"""

import importlib
from typing import TYPE_CHECKING, Any

from .dataset import open, run
from .errors import InputError, ThrongError

if TYPE_CHECKING:
    from . import figures
    from .result import Result

__all__ = ["InputError", "Result", "ThrongError", "figures", "open", "run"]


def __getattr__(name: str) -> Any:
    """Loads h5py and matplotlib on first use, so that a command needs only its own libraries."""
    if name == "figures":
        return importlib.import_module(".figures", __name__)
    if name == "Result":
        return importlib.import_module(".result", __name__).Result
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
