"""Large grids: memory, ten million people, and two threads that share one run."""

from __future__ import annotations

from cases import ROOMS, Room, run_study
from harness import Bench

LARGE = ROOMS["large"]
HUGE = Room(6000, 10_000_000, 1200, runs=1, baseline_runs=0, steps=200)


def measure(bench: Bench) -> None:
    large_steps, large = run_study(bench, LARGE.study())
    bench.report("large room: memory", large.peak_megabytes, "MB", at_most=150)

    huge_steps, huge = run_study(bench, HUGE.study())
    bench.report("6,000 x 6,000 cells, ten million people: memory", huge.peak_megabytes, "MB",
                 at_most=2000)
    bench.report("  rate over that of the large room",
                 huge_steps / huge.cpu_seconds / (large_steps / large.cpu_seconds), at_least=0.5)

    # Enough runs for the faster command to last 10 s.
    seeds = str(int(22 * LARGE.runs / large.wall_seconds) + 1)

    def wall_seconds(threads: str) -> float:
        return run_study(bench, LARGE.study(), "--seeds", seeds, "--parallel", "cells",
                         "--threads", threads)[1].wall_seconds

    bench.report_median("large room: two threads in cells mode over one",
                        [wall_seconds("1") / wall_seconds("2") for _ in range(3)], at_least=1.7)
