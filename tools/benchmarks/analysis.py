"""Summaries and sensitivity indices of a million runs."""

from harness import Bench

ROOM = """\
units = "grid"
plan.room = [5, 5]
exits.door = { wall = "north", width = 1 }
crowds.everyone.count = 3
model.preset = "classic"
"""

# 41,667 base points x 12 rows x 2 seeds.
SOBOL = ROOM + """\
run.seeds = 2
[design]
method = "sobol"
samples = 41667
[design.factors]
"model.k_s" = { uniform = [2.0, 5.0] }
"model.k_d" = { uniform = [0.0, 1.0] }
"model.friction" = { uniform = [0.0, 0.5] }
"model.decay" = { uniform = [0.2, 0.8] }
"model.diffusion" = { uniform = [0.1, 0.5] }
"run.time_step" = { uniform = [0.25, 0.35] }
"run.max_time" = { integers = [5000, 9000] }
"exits.door.width" = { choice = [1, 2, 3] }
"exits.door.wall" = { choice = ["north", "east"] }
"crowds.everyone.count" = { integers = [2, 4] }
"""


def measure(bench: Bench) -> None:
    bench.throng("run", bench.study("seeds", ROOM + "run.seeds = 1000000\n"), "-o", "seeds.h5",
                 "--quiet")
    bench.throng("run", bench.study("sobol", SOBOL), "-o", "sobol.h5", "--quiet")
    for name, what in ("seeds", "one point"), ("sobol", "500,004 points"):
        usage = bench.throng("summary", f"{name}.h5")
        bench.report(f"summary of a million runs at {what}", usage.wall_seconds, "s", at_most=3)

    usage = bench.throng("analyze", "sobol.h5", "--format", "csv", "--resamples", "1000")
    assert ",ST_corrected," in usage.output
    what = "analyze: a million runs, 10 factors, every metric"
    bench.report(what, usage.wall_seconds, "s", at_most=10)
    bench.report(f"{what}: memory", usage.peak_megabytes, "MB", at_most=500)
