"""Kills a study at random moments, continuing each time with other ranks and threads.

After every kill, no run that was journalled may be missing. Whenever the study ends, its result
must be that of an undisturbed one, and it begins again until the kills are used up. A third of the
kills fall on a search.
"""

from __future__ import annotations

import argparse
import collections
import contextlib
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import h5py
from contents import differences

ROOT = Path(__file__).resolve().parents[2]

ROOM = """\
units = "grid"
plan.room = [24, 20]
exits.door = { wall = "north", width = 2 }
crowds.everyone.count = 100
model.preset = "classic"
run.max_time = 5000
record = { series = ["inside"], maps = ["occupancy"], run_groups = 0 }
"""

SWEEP = ROOM + """
run.seeds = 150

[sweep]
"exits.door.width" = [1, 2, 6]
"model.friction" = [0.0, 0.4]
"""

# Some of its doors reach past the wall, and cannot run.
SEARCH = ROOM + """
[search]
method = "optimize"
minimize = ["evacuation_time"]
budget = 900

[search.factors]
"exits.door.width" = { integers = [1, 6] }
"exits.door.at" = { integers = [0, 23] }
"model.friction" = { uniform = [0.0, 0.4] }
"""

MPI_ON_LOOPBACK = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_oob_tcp_if_include": "lo", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def session_members(session: int) -> list[int]:
    """The live processes of a session that we started: mpirun gives each rank its own group."""
    members = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, _, its_session = stat.read_text().rpartition(")")[2].split()[:4]
            if int(its_session) == session and state != "Z":
                members.append(int(stat.parent.name))
    return members


def kill(processes: list[int]) -> None:
    for process in processes:
        with contextlib.suppress(ProcessLookupError):
            os.kill(process, signal.SIGKILL)


class Soak:
    def __init__(self, program: Path, folder: Path, study: str, most_ranks: int, seed: int) -> None:
        self.program, self.folder, self.most_ranks = program, folder, most_ranks
        self.random = random.Random(seed)
        self.study, self.result = folder / "study.toml", folder / "result.h5"
        self.reference, self.journals = folder / "reference.h5", folder / "result.h5.journal"
        self.kills: collections.Counter[str] = collections.Counter()

        folder.mkdir()
        self.study.write_text(study)
        subprocess.run([program, "run", self.study, "-o", self.reference, "--quiet"], check=True)
        with h5py.File(self.reference, "r") as file:
            self.run_seconds = float(file["provenance/wall_seconds"][0])
            self.merge_seconds = float(file["provenance"].attrs["merge_seconds"])

    def launch(self) -> subprocess.Popen[str]:
        ranks = self.random.randint(1, self.most_ranks)
        launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", str(ranks)]
        options = ["--threads", str(self.random.randint(1, 3)),
                   "--parallel", self.random.choice(["runs", "runs", "cells"])]
        scratch = {"TMPDIR": str(self.folder), "OMP_WAIT_POLICY": "passive",
                   "OMPI_MCA_btl_vader_backing_directory": str(self.folder)}
        return subprocess.Popen(
            [*(launcher if ranks > 1 else []), str(self.program), "run", str(self.study),
             "-o", str(self.result), *options],
            env={**os.environ, **MPI_ON_LOOPBACK, **scratch}, start_new_session=True, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def new_file(self, prefix: str) -> Callable[[], bool]:
        def names() -> set[str]:
            with contextlib.suppress(FileNotFoundError):
                return {name for name in os.listdir(self.journals) if name.startswith(prefix)}
            return set()

        before = names()
        return lambda: bool(names() - before)

    def launch_and_kill(self) -> bool:
        """Returns whether the study ended before the kill."""
        running, merging = self.new_file("runs-"), self.new_file("draft-result")
        phase, has_begun, seconds = self.random.choices([
            ("starting", lambda: True, 0.06),
            ("running", lambda: running() or merging(), self.run_seconds / 4),
            ("merging", merging, self.merge_seconds),
            ("tidying up", self.result.exists, 0.001),
        ], weights=[2, 14, 2, 1])[0]

        process = self.launch()
        while process.poll() is None and not has_begun():
            time.sleep(0.001)
        time.sleep(self.random.uniform(0, seconds))
        if phase == "running" and merging():
            phase = "merging"
        ranks = [member for member in session_members(process.pid) if member != process.pid]
        if process.poll() is None:
            one_rank = len(ranks) > 1 and phase == "running" and self.random.random() < 0.3
            kill([self.random.choice(ranks)] if one_rank else [process.pid, *ranks])
            while not one_rank and (stragglers := session_members(process.pid)):
                kill(stragglers)
            phase += ", one rank only" if one_rank else ""
        elif process.returncode != 0:
            sys.exit(f"A launch failed by itself:\n{process.communicate()[1]}")
        process.communicate(timeout=60)
        if process.returncode != 0:
            self.kills[phase] += 1
        return process.returncode == 0

    def finished_runs(self) -> int:
        status = subprocess.run([self.program, "status", "--count", self.result],
                                capture_output=True, text=True)
        return int(status.stdout or 0)

    def check_result(self) -> None:
        if different := differences(self.reference, self.result):
            sys.exit(f"The result differs from the undisturbed one in: {', '.join(different)}")

    def one_study(self, kills: int) -> None:
        finished = 0
        while sum(self.kills.values()) < kills and not self.launch_and_kill():
            earlier, finished = finished, self.finished_runs()
            if finished < earlier:
                sys.exit(f"Runs were lost: {earlier} were finished, and now {finished} are.")
            if self.result.exists():
                self.check_result()
        subprocess.run([self.program, "run", self.study, "-o", self.result, "--quiet"], check=True)
        self.check_result()
        if self.journals.exists():
            sys.exit(f"A finished study left these behind: {os.listdir(self.journals)}")
        self.result.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/soak", description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/throng")
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--ranks", type=int, default=3, help="the most; 1 needs no MPI")
    parser.add_argument("--seed", type=int, default=1, help="of the choice of moments")
    options = parser.parse_args()

    studies = 0
    of_search = options.kills // 3
    with tempfile.TemporaryDirectory(prefix="soak") as folder:
        for name, study, kills in [("sweep", SWEEP, options.kills - of_search),
                                   ("search", SEARCH, of_search)]:
            soak = Soak(options.program.resolve(), Path(folder, name), study, options.ranks,
                        options.seed)
            while sum(soak.kills.values()) < kills:
                soak.one_study(kills)
                studies += 1
            for phase, count in soak.kills.most_common():
                print(f"{count:5} kills of a {name} while {phase}")
    print(f"No run was lost in {options.kills} kills, and all {studies} results were identical.")


if __name__ == "__main__":
    main()
