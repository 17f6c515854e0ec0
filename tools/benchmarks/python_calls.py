"""Building and running a small study from Python, in a loop."""

from __future__ import annotations

import sys

from harness import ROOT, Bench

LOOP = """\
import sys, time, throng
study = {"units": "grid", "plan": {"room": [20, 20]}, "crowds": {"all": {"count": 100}},
         "exits": {"door": {"wall": "north", "width": 2}}}
call = {"Simulation": lambda k_s: throng.Simulation(study, set={"model.k_s": k_s}).run(),
        "run": lambda k_s: throng.run(study, set={"model.k_s": k_s}, seeds=1)}[sys.argv[1]]
call(3.0)
start, calls = time.process_time(), 50
for index in range(calls):
    call(2 + index / calls)
print((time.process_time() - start) / calls)
"""


def measure(bench: Bench) -> None:
    def milliseconds(call: str) -> float:
        return 1e3 * float(bench.command(
            "env", f"PYTHONPATH={ROOT / 'tools/python'}", f"THRONG_PROGRAM={bench.program}",
            sys.executable, "-B", "-c", LOOP, call).output)

    bench.report("Simulation(study).run(), 100 people, CPU", milliseconds("Simulation"), "ms",
                 at_most=5)
    bench.report("run(study), to a file and into xarray, CPU", milliseconds("run"), "ms")
