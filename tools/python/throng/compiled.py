"""Finds the compiled part, which runs studies in this process. Opening results needs none of it."""

import importlib
import importlib.machinery
import importlib.util
import threading
from functools import cache
from pathlib import Path
from types import ModuleType

from .errors import ThrongError
from .program import find_program

NAME = f"{__package__}._core"

# The library touches result files from one thread at a time.
FILES_LOCK = threading.Lock()


@cache
def find_core() -> ModuleType | ThrongError:
    """A wheel's own, else the one that was built with the program; else why there is none."""
    try:
        if importlib.util.find_spec(NAME):
            return importlib.import_module(NAME)
        folder = Path(find_program()).resolve().parent.parent / "lib" / "throng"
        spec = importlib.machinery.PathFinder.find_spec(NAME, [str(folder)])
        if spec is None or spec.loader is None:
            others = ", ".join(path.name for path in folder.glob("_core.*"))
            raise ThrongError(f"{folder} has it only for another Python ({others})" if others
                              else f"it is not in {folder}")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module
    except (ImportError, ThrongError) as error:
        return ThrongError(
            f"this needs the compiled part of the package, but {error}.\n  Build it for this "
            "Python: `pip install` the checkout's top folder, or run tools/demo with "
            "THRONG_PYTHON set.")


def has_core() -> bool:
    return isinstance(find_core(), ModuleType)


def core() -> ModuleType:
    found = find_core()
    if isinstance(found, ThrongError):
        raise ThrongError(*found.args)
    return found
