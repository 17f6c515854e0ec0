"""Loading a study: a design of nearly a million points, and a huge grid."""

from __future__ import annotations

from harness import ROOT, Bench

HUGE_ROOM = """\
units = "grid"
plan.room = [6000, 6000]
exits.door = { wall = "north", width = 1000 }
crowds.everyone.count = 10_000_000
"""


def measure(bench: Bench) -> None:
    def check(samples: int) -> tuple[float, float]:
        usage = bench.throng("check", ROOT / "configs/sobol.toml", "--no-trial",
                             "--set", f"design.samples={samples}")
        return usage.cpu_seconds, usage.peak_megabytes

    samples, rows = 2**17, 7
    (few_seconds, few_megabytes), (seconds, megabytes) = check(2), check(samples)
    bench.report("validating one point of a Sobol design",
                 1e6 * (seconds - few_seconds) / (samples * rows), "us")
    bench.report("memory at 917,504 points, over that at 14", megabytes / few_megabytes, "x",
                 at_most=1.5)

    usage = bench.throng("check", bench.study("huge", HUGE_ROOM), "--no-trial")
    bench.report("checking ten million people on 6,000 x 6,000 cells", usage.cpu_seconds, "s")
    bench.report("its memory", usage.peak_megabytes, "MB")
