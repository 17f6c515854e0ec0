"""The other presets on one thread, as multiples of the baseline's speed in the flow room."""

from __future__ import annotations

from cases import ROOMS, against_baseline
from harness import Bench

FLOW = ROOMS["flow"]

INCIDENT = """crowds.everyone.attracted = 0.39
incidents.centre = { at = [30, 30], stay = { uniform = [33, 500] } }"""

# The corner model's L at density 0.6, with every length 2.5 times as large.
CORNER = f"""units = "grid"
plan.room = [124, 74]
obstacles.inner.area = [0, 0, 99, 49]
exits.end.area = [99, 0, 25, 1]
crowds.everyone = {{ area = [0, 49, 74, 25], density = 0.6 }}
model.preset = "corner"
run.seeds = {FLOW.runs}"""

CASES = {
    "attraction": (FLOW.study("attraction", INCIDENT), 3),
    "exit-choice": (FLOW.study("exit-choice"), 3),
    "shortest-time": (FLOW.study("shortest-time"), 3),
    "corner": (CORNER, 3),
    "bonds-running": (FLOW.study("bonds-running"), 1),
    "calibrated": (FLOW.study("calibrated"), 1),
}


def measure(bench: Bench) -> None:
    for name, (study, target) in CASES.items():
        against_baseline(bench, name, study, FLOW, target, turns=5)
