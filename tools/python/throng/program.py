"""Calls the throng program, which simulates and computes every statistic."""

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .errors import InputError, ThrongError

PathLike = str | os.PathLike[str]


def find_program() -> str:
    """$THRONG_PROGRAM, else the program that this copy of the package came with, else PATH's."""
    if named := os.environ.get("THRONG_PROGRAM"):
        if found := shutil.which(named):
            return found
        raise ThrongError(f"THRONG_PROGRAM is {named!r}, which is no program")
    home = Path(__file__).resolve().parent.parent
    for layout in ("../../../bin/throng", "../../build/bin/throng"):  # installed; a checkout
        if found := shutil.which(os.path.normpath(home / layout)):
            return found
    if found := shutil.which("throng"):
        return found
    raise ThrongError("the throng program was not found. Build it with tools/build, then put "
                      "build/bin on PATH or name the program in THRONG_PROGRAM")


class Reply(NamedTuple):
    output: str
    warnings: list[str]


def call(arguments: Sequence[PathLike]) -> Reply:
    """Raises with the program's message unless it succeeds."""
    done = subprocess.run([find_program(), *arguments], capture_output=True, encoding="utf-8",
                          errors="replace")
    if done.returncode == 0:
        warnings = re.findall(r"^throng: warning: (.*(?:\n .*)*)", done.stderr, re.MULTILINE)
        return Reply(done.stdout, warnings)
    message = done.stderr.rpartition("\nthrong: ")[2].removeprefix("throng: ").strip()
    fault = InputError if done.returncode == InputError.status else ThrongError
    raise fault(message or f"the throng program ended with status {done.returncode}")
