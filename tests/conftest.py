"""Fixtures for every test that drives the built program."""

import os
import subprocess
from pathlib import Path

import pytest

SOURCE_DIR = Path(__file__).resolve().parents[1]

ROOM = """\
title = "A small room"
units = "grid"

[plan]
room = [12, 10]

[exits.door]
wall = "north"
width = 2

[crowds.everyone]
count = 30

[model]
preset = "classic"

[run]
seeds = 8
max_time = 2000
"""


class Throng:
    """Calls the program in a scratch folder."""

    def __init__(self, program, folder):
        self.program = program
        self.folder = folder

    def __call__(self, *arguments, status=0, env=None, prefix=(), timeout=120, **options):
        """Returns the finished process. Its exit status must be `status`, unless that is None."""
        done = subprocess.run(
            [*map(str, prefix), self.program, *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
            **options,
        )
        assert status is None or done.returncode == status, (done.returncode, done.stderr)
        return done

    def write(self, text, name="study.toml"):
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def result(self, text, *options, name="study", **how):
        """Writes a study, runs it and returns the path of its result."""
        output = self.folder / f"{name}.h5"
        self("run", self.write(text, f"{name}.toml"), "-o", output, *options, **how)
        return output


@pytest.fixture(scope="session")
def program():
    return str(Path(os.environ.get("THRONG_PROGRAM", SOURCE_DIR / "build/bin/throng")).resolve())


@pytest.fixture
def throng(program, tmp_path):
    return Throng(program, tmp_path)


@pytest.fixture(scope="module")
def module_throng(program, tmp_path_factory):
    """For results that several tests of one file share."""
    return Throng(program, tmp_path_factory.mktemp("module"))


@pytest.fixture(scope="session")
def room():
    """The text of a quick study. It ends inside [run], so keys and tables can be appended."""
    return ROOM


@pytest.fixture(scope="session")
def source_dir():
    return SOURCE_DIR


@pytest.fixture(scope="session")
def shared_dir():
    folder = Path(os.environ.get("THRONG_SHARED_DIR", SOURCE_DIR.parent / "shared"))
    if not folder.is_dir():
        pytest.skip("THRONG_SHARED_DIR names no folder of outside data")
    return folder
