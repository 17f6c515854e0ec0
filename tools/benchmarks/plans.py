"""Loading plans and computing their static fields: whole commands that run for one step."""

import os
from pathlib import Path

from harness import ROOT, Bench, Usage

REAL_PLAN = "data/plans/wkt/SiB2023_entrance_jupedsim.wkt"


def one_step(bench: Bench, name: str, tables: str, field: str) -> Usage:
    study = bench.study(name, f"""\
units = "metric"
{tables}
[crowds.one]
count = 1
[model]
preset = "calibrated"
static_field = "{field}"
[run]
seeds = 1
duration = 0.3
""")
    return bench.throng("run", study, "-o", f"{name}.h5", "--threads=1", "--quiet", "--overwrite")


def measure(bench: Bench) -> None:
    plan = Path(os.environ.get("THRONG_SHARED_DIR", ROOT.parent / "shared")) / REAL_PLAN
    if plan.is_file():
        (bench.scratch / "entrance.wkt").write_bytes(plan.read_bytes())
        usage = one_step(bench, "entrance", """\
[plan]
file = "entrance.wkt"
fill_sealed = true
[exits.west]
area = [-2321, -190, 4, 30]""", "fast-marching")
        bench.report("676 m plan with fast marching", usage.wall_seconds, "s", at_most=3)
        bench.report("676 m plan, memory", usage.peak_megabytes, "MB", at_most=400)
    else:
        print(f"  skipped the 676 m plan: THRONG_SHARED_DIR has no {REAL_PLAN}")

    room = '[plan]\nroom = [800, 800]\n[exits.door]\nwall = "north"\nwidth = 160'
    straight = one_step(bench, "room", room, "straight").cpu_seconds
    bench.report("room of 2,000 x 2,000 cells, straight", straight, "s")
    for field in ("path-8", "fast-marching", "corner"):
        cost = one_step(bench, "room", room, field).cpu_seconds
        bench.report(f"the same with {field}, against straight", cost / straight, "x")
