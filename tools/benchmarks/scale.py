"""A million runs, the balance and speed-up of ranks and threads, and what limits a cluster."""

from __future__ import annotations

from typing import Any

import h5py
from harness import Bench

ROOM = """\
units = "grid"
plan.room = [{side}, {side}]
exits.door = {{ wall = "north", width = {door} }}
crowds.everyone.count = {people}
model.preset = "classic"
run.max_time = 100000
"""
TINY = ROOM.format(side=5, door=1, people=3)
SMALL = ROOM.format(side=20, door=2, people=40)
FLOW = ROOM.format(side=61, door=15, people=1116)


def provenance(bench: Bench, name: str) -> dict[str, Any]:
    """The figures of the last launch, and the merge's."""
    with h5py.File(bench.scratch / f"{name}.h5", "r") as file:
        group = file["provenance"]
        return {**group.attrs, **{key: data[-1] for key, data in group.items() if data.shape}}


def million_runs(bench: Bench) -> None:
    run = ["run", str(bench.study("tiny", TINY)), "--threads", "1", "--quiet", "--overwrite"]
    million = bench.throng(*run, "--seeds", "1000000")
    size = (bench.scratch / "tiny.h5").stat().st_size
    bench.report("a million runs: CPU for each", million.cpu_seconds, "us", at_most=20)
    bench.report("a million runs: memory", million.peak_megabytes, "MB", at_most=200)
    bench.report("a million runs: file, for each", size / 1e6, "bytes", at_most=100)
    merge_seconds = provenance(bench, "tiny")["merge_seconds"]
    bench.report("a million runs: merged in a second", 1e6 / merge_seconds, "runs")
    bench.report("a million runs: summary", bench.throng("summary", "tiny.h5").wall_seconds, "s",
                 at_most=3)

    bench.throng(*run, "--seeds", "1000000", "--shard", "0/1")
    journals = sum(path.stat().st_size for path in bench.scratch.glob("tiny.h5.journal/*"))
    bench.report("a million runs: journal, for each", journals / 1e6, "bytes", at_most=100)

    tenfold = bench.throng(*run, "--seeds", "10000000")
    bench.report("ten million: CPU, against a million", tenfold.cpu_seconds / million.cpu_seconds,
                 "x", at_most=12)
    bench.report("ten million: memory, against a million",
                 tenfold.peak_megabytes / million.peak_megabytes, "x", at_most=2)
    (bench.scratch / "tiny.h5").unlink()


def seeds_for(bench: Bench, name: str, seconds: float, trial: int) -> str:
    """As many seeds as one thread gets through in that time."""
    bench.throng("run", f"{name}.toml", "--threads", "1", "--quiet", "--overwrite",
                 "--seeds", str(trial))
    return str(round(trial * seconds / provenance(bench, name)["busy_seconds"]))


def balance(bench: Bench) -> None:
    # One slow point among many quick ones: a slice sized on those would swallow it whole.
    lengths = [*range(10, 30), 2000, *range(30, 50)]
    bench.study("uneven", SMALL.replace("run.max_time = 100000", "crowds.everyone.rate = 0.5")
                + f'record.run_groups = 0\nsweep."run.duration" = {lengths}\n')
    bench.throng("run", "uneven.toml", "--threads", "1", "--quiet", "--overwrite",
                 "--seeds", seeds_for(bench, "uneven", 10, 100), ranks=2)
    launch = provenance(bench, "uneven")
    bench.report("runs that differ 100-fold: two ranks are busy",
                 100 * launch["busy_seconds"] / (2 * launch["wall_seconds"]), "%", at_least=90)
    bench.report("rank 0 spends on a slice",
                 1e6 * launch["dispatch_seconds"] / launch["slices"], "us")


def speed_up(bench: Bench, name: str, text: str, trial: int) -> None:
    run = ["run", str(bench.study(name, text)), "--quiet", "--overwrite", "--parallel", "runs"]
    run += ["--seeds", seeds_for(bench, name, 24, trial)]
    turns = [(bench.throng(*run, "--threads", "1").wall_seconds,
              bench.throng(*run, "--threads", "2").wall_seconds,
              bench.throng(*run, "--threads", "1", ranks=2).wall_seconds) for _ in range(3)]
    bench.report_median(f"{name}: two threads, against one",
                        [one / threads for one, threads, _ in turns], at_least=1.8)
    bench.report_median(f"{name}: two ranks, against one",
                        [one / ranks for one, _, ranks in turns], at_least=1.8)


def measure(bench: Bench) -> None:
    million_runs(bench)
    balance(bench)
    speed_up(bench, "small", SMALL, 20000)
    speed_up(bench, "flow", FLOW, 300)
