"""Fixtures for every test that drives the built program."""

import os
import runpy
import subprocess
import time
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

RICH_TABLES = """
[record]
series = ["inside"]
maps = ["occupancy", "waiting_time"]
exit_times = true
run_groups = 0

[sweep]
"exits.door.width" = [1, 3]
"model.friction" = [0.0, 0.4]
"""


class Throng:
    """Calls the program in a scratch folder."""

    def __init__(self, program, folder):
        self.program = program
        self.folder = folder
        self.started = []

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

    def start(self, *arguments, env=None, prefix=(), **options):
        """Returns the running process, which is ended after the test at the latest."""
        self.started.append(subprocess.Popen(
            [*map(str, prefix), self.program, *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            **options,
        ))
        return self.started[-1]

    def end_started(self):
        for process in self.started:
            process.terminate()
            try:
                process.wait(timeout=20)
            finally:
                process.kill()

    def finished_runs(self, result="study.h5"):
        return int(self("status", "--count", result, status=None).stdout or 0)

    @staticmethod
    def wait_until(condition, seconds=90):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.05)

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
    caller = Throng(program, tmp_path)
    yield caller
    caller.end_started()


@pytest.fixture(scope="module")
def module_throng(program, tmp_path_factory):
    """For results that several tests of one file share."""
    return Throng(program, tmp_path_factory.mktemp("module"))


@pytest.fixture(scope="session")
def room():
    """The text of a quick study. It ends inside [run], so keys and tables can be appended."""
    return ROOM


@pytest.fixture(scope="session")
def rich_room():
    """A quick study with a sweep and every shape of result. It ends inside [sweep]."""
    return ROOM + RICH_TABLES


@pytest.fixture(scope="session")
def differences():
    """differences(a, b) names all that differs between two results outside /provenance."""
    return runpy.run_path(str(SOURCE_DIR / "tools/soaking/contents.py"))["differences"]


@pytest.fixture(scope="session")
def source_dir():
    return SOURCE_DIR


@pytest.fixture(scope="session")
def shared_dir():
    folder = Path(os.environ.get("THRONG_SHARED_DIR", SOURCE_DIR.parent / "shared"))
    if not folder.is_dir():
        pytest.skip("THRONG_SHARED_DIR names no folder of outside data")
    return folder
