"""The rooms on which the engine is measured, as studies and as arguments of the yardstick."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import h5py

from harness import Bench, Usage


@dataclass(frozen=True)
class Room:
    side: int
    people: int
    door: int
    runs: int
    yardstick_runs: int
    steps: int = 1_000_000

    def yardstick(self) -> str:
        return (f"side={self.side} people={self.people} door={self.door} max_steps={self.steps} "
                f"runs={self.yardstick_runs}")

    def study(self, preset: str = "classic", more: str = "") -> str:
        return f"""units = "grid"
plan.room = [{self.side}, {self.side}]
exits.door = {{ wall = "north", width = {self.door} }}
crowds.everyone.count = {self.people}
model.preset = "{preset}"
run = {{ seeds = {self.runs}, max_time = {self.steps} }}
{more}"""


ROOMS = {
    "jam": Room(61, 1116, 1, runs=300, yardstick_runs=50),
    "flow": Room(61, 1116, 15, runs=1000, yardstick_runs=200),
    "small": Room(20, 40, 2, runs=200_000, yardstick_runs=20_000),
    "large": Room(1000, 200_000, 200, runs=5, yardstick_runs=2, steps=200),
}


def run_study(bench: Bench, text: str, *options: str,
              under: Sequence[str] = ()) -> tuple[float, Usage]:
    """Runs a study, on one thread unless told otherwise. Returns its agent-steps and its cost."""
    threads = () if "--threads" in options else ("--threads", "1")
    usage = bench.throng("run", bench.study("case", text), "-o", "case.h5", "--overwrite",
                         "--quiet", "--simd", bench.simd, *threads, *options, under=under)
    with h5py.File(bench.scratch / "case.h5") as result:
        return float(result["agent_steps"][:].sum()), usage


def rate_of(bench: Bench, text: str) -> float:
    """Agent-steps per CPU-second of the whole command."""
    agent_steps, usage = run_study(bench, text)
    return agent_steps / usage.cpu_seconds


def against_yardstick(bench: Bench, name: str, text: str, room: Room, target: float | None,
                      turns: int = 7) -> float:
    """Runs the two in turn, and returns the median ratio of their rates."""
    pairs = [(bench.yardstick_rate(room.yardstick()), rate_of(bench, text)) for _ in range(turns)]
    ratios = [ours / theirs for theirs, ours in pairs]
    theirs, ours = map(median, zip(*pairs))
    bench.report_median(f"{name}: {ours:.2e} against {theirs:.2e}", ratios, at_least=target)
    return median(ratios)
