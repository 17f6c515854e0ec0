"""The rooms on which the engine is measured, as studies and as arguments of the baseline."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

import h5py

from harness import Bench, Usage

LEAST_SHARE_OF_OTHER_BUILD = 0.97


@dataclass(frozen=True)
class Room:
    side: int
    people: int
    door: int
    runs: int
    baseline_runs: int
    steps: int = 1_000_000

    def baseline(self) -> str:
        return (f"side={self.side} people={self.people} door={self.door} max_steps={self.steps} "
                f"runs={self.baseline_runs}")

    def study(self, preset: str = "classic", more: str = "") -> str:
        return f"""units = "grid"
plan.room = [{self.side}, {self.side}]
exits.door = {{ wall = "north", width = {self.door} }}
crowds.everyone.count = {self.people}
model.preset = "{preset}"
run = {{ seeds = {self.runs}, max_time = {self.steps} }}
{more}"""


ROOMS = {
    "jam": Room(61, 1116, 1, runs=300, baseline_runs=50),
    "flow": Room(61, 1116, 15, runs=1000, baseline_runs=200),
    "small": Room(20, 40, 2, runs=200_000, baseline_runs=20_000),
    "large": Room(1000, 200_000, 200, runs=5, baseline_runs=2, steps=200),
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


def in_turns(bench: Bench, name: str, their_rate: Callable[[], float],
             our_rate: Callable[[], float], target: float | None, turns: int) -> float:
    """Runs the two in turn, swapping who goes first, and returns the median ratio of rates."""
    pairs = [(their_rate(), our_rate()) if turn % 2 == 0 else (our_rate(), their_rate())[::-1]
             for turn in range(turns)]
    ratios = [ours / theirs for theirs, ours in pairs]
    theirs, ours = map(median, zip(*pairs))
    bench.report_median(f"{name}: {ours:.2e} against {theirs:.2e}", ratios, at_least=target)
    return median(ratios)


def against_baseline(bench: Bench, name: str, text: str, room: Room, target: float | None,
                     turns: int = 7) -> float:
    """With --against, the baseline is that program, which runs the same study."""
    ours = partial(rate_of, bench, text)
    if bench.against is None:
        return in_turns(bench, name, partial(bench.baseline_rate, room.baseline()), ours, target,
                        turns)
    other = replace(bench, program=bench.against)
    return in_turns(bench, name, partial(rate_of, other, text), ours, LEAST_SHARE_OF_OTHER_BUILD,
                    turns)
