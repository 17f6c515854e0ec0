"""Calls the throng program, which replays runs and computes every statistic."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from .errors import InputError, ThrongError

PathLike = str | os.PathLike[str]


def find_program() -> str:
    """$THRONG_PROGRAM, else the program that this copy of the package came with, else PATH's."""
    if named := os.environ.get("THRONG_PROGRAM"):
        if found := shutil.which(named):
            return found
        raise ThrongError(f"THRONG_PROGRAM is {named!r}, which is no program")
    home = Path(__file__).resolve().parent.parent
    # A wheel, an installation and a checkout.
    for layout in ("throng/bin/throng", "../../../bin/throng", "../../build/bin/throng"):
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
                          errors="replace", env={**os.environ, "THRONG_MESSAGES": "json"})
    told: dict[str, list[dict[str, Any]]] = {"warning": [], "error": []}
    others = []
    for line in done.stderr.split("\n"):
        if line.startswith('{"kind": '):
            fields = json.loads(line)
            told[fields.pop("kind")].append(fields)
        else:
            others.append(line)
    if done.returncode == 0:
        return Reply(done.stdout, [fields["message"] for fields in told["warning"]])
    fields = told["error"][-1] if told["error"] else {
        "message": "\n".join(others).strip()
        or f"the throng program ended with status {done.returncode}"}
    if done.returncode == InputError.status:
        raise InputError(**fields)
    raise ThrongError(fields["message"])


def main() -> NoReturn:
    """The `throng` command of a wheel."""
    os.environ.setdefault("THRONG_PYTHON", sys.executable)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would pass that on
    program = Path(__file__).resolve().parent / "bin" / "throng"
    os.execv(program, [str(program), *sys.argv[1:]])
