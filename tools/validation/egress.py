"""Verification of the egress presets.

The RiMEA and IMO tests of `configs/rimea/` under `egress`, the design flows under `egress-sfpe`,
and cases that a grid model easily gets wrong. The criteria of the guidelines are second-hand, and
[rimea.md](../rimea.md) says what that means. The preset is `egress` unless a claim names the other.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import measured
import rimea
from calibration import SPEEDS
from claims import Claim, bounded, each_above_the_last, judged, mean, require, show
from egress_fit import ring_speed
from lab import Lab, Runs
from nist import design_flow_row
from stream import Run

ORDER = 95
PRESETS = ("egress",)
SFPE = "egress-sfpe"

Test = Callable[[Lab], Claim]

REAL_FLOOR = "data/plans/wkt/BUW.wkt"
GROUND = {"south": (8, 8, 51, 2), "north": (8, 39, 51, 2), "west": (8, 10, 2, 29),
          "east": (57, 10, 2, 29)}  # the strip round that floor, which is its exit

# The people, the widths of the openings that hold them up, and the first person's walk in metres.
ROOMS = {"classroom": (60, [0.9], 0), "hall": (400, [1.8], 0), "wide_door": (600, [3.0], 0),
         "unequal_doors": (500, [1.1, 2.0], 0), "corridor": (200, [1.2], 15)}


@dataclass
class EgressLab(Lab):
    """Runs any study under the preset egress, with so many seeds unless a check says otherwise."""

    usual_seeds: int | None = 10

    def runs(self, study: str, *arguments: Any, settings: Sequence[str] = (),
             **options: Any) -> Runs:
        options.setdefault("seeds", self.usual_seeds)
        return super().runs(study, *arguments, **options,
                            settings=["model.preset='egress'", *settings])


def turned(wkt: str, degrees: float) -> str:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turn(point: re.Match[str]) -> str:
        x, y = map(float, point.groups())
        return f"{x * cos - y * sin:.9f} {x * sin + y * cos:.9f}"

    return re.sub(r"(-?[\d.]+) (-?[\d.]+)", turn, wkt)


def real_floor(lab: Lab) -> Claim:
    statement = "A real floor: twelve grids give mean times within 5% of their middle"
    plan = measured.shared_path(REAL_FLOOR)
    if not plan.is_file():
        return Claim(statement, [], remark=f"skipped: THRONG_SHARED_DIR has no {REAL_FLOOR}")
    rows, times = [], []
    for degrees in (0, 10, 22.5, 45):
        name = f"floor-{round(degrees)}"
        (lab.scratch / f"{name}.wkt").write_text(turned(plan.read_text(encoding="utf-8"), degrees))
        exits = "".join(
            f"exits.{side}.area = 'POLYGON ((%s))'\n" % turned(
                f"{x} {y}, {x + w} {y}, {x + w} {y + h}, {x} {y + h}, {x} {y}", degrees)
            for side, (x, y, w, h) in GROUND.items())
        (lab.scratch / f"{name}.toml").write_text(
            f"units = 'metric'\nplan = {{ file = '{name}.wkt', fill_sealed = true }}\n{exits}"
            f"crowds.everyone = {{ count = 1200, speed = {SPEEDS['mixed']} }}\n")
        for offset in ([0.0, 0.0], [0.13, 0.27], [0.29, 0.11]):
            times.append(mean(lab.runs(str(lab.scratch / name), seeds=12,
                                       settings=[f"plan.offset={offset}"])["evacuation_time"]))
            rows.append(show(f"time at {degrees} degrees and offset {offset}, s", times[-1]))
    low, high = min(time.value for time in times), max(time.value for time in times)
    spread = 100 * (high - low) / (high + low)
    return judged(statement, [*rows, require("largest distance from the middle, %",
                                             f"{spread:.1f}", "at most 5", spread <= 5)],
                  "1,200 people leave a floor of 50 by 32 m.")


def own_first_moves(run: Run) -> dict[str, Any]:
    """Leaves out the moves in which someone who still waits trades places with a passer-by."""
    tracks, time = run.tracks(), run.moments["time"][1:]
    due = 10.0 * (run.frame(0)["crowd"] + 1)
    before, after = tracks[:-1], tracks[1:]
    moved = before != after
    traded = moved & ((before[:, :, None] == after[:, None, :])
                      & (after[:, :, None] == before[:, None, :])).any(axis=2)
    made_way = traded & (time[:, None] < due)
    return {"late": time[np.argmax(moved & ~made_way, axis=0)] - due,
            "made way": made_way.any(axis=0).mean()}


def delays(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-05", measure=own_first_moves, every_tick=True)
    return judged("RiMEA 5: each person starts at their own time", [
        require("first own move less the pre-movement time, s", rimea.span(runs["late"], 2),
                "within 0.5", np.abs(runs["late"]).max() <= 0.5),
        show("people who make way before that, %", mean(100 * runs["made way"]))],
        "Someone who waits makes way for a passer-by, one cell at a time. That is no start.")


def fundamental_diagram(lab: Lab) -> Claim:
    """With few seeds, since a run holds up to 60,000 people."""
    return rimea.fundamental_diagram(EgressLab(lab.programs, lab.scratch, lab.quick, usual_seeds=2))


def counterflow(lab: Lab) -> Claim:
    """With all the study's seeds, since the last two times are close."""
    lab = EgressLab(lab.programs, lab.scratch, lab.quick, usual_seeds=None)
    claim = rimea.counterflow(lab)
    *rows, last, locks = claim.rows
    times = [mean(lab.runs("rimea/imo-08", {"crowds.opposing.count": count})
                  ["crowd_evacuation_time"][:, 0]) for count in (50, 100)]
    return replace(claim, rows=[*rows, bounded(
        last, times, "79.7 ± 0.6, 81.5 ± 0.5",
        "Under egress, crossing against 100 people takes only 2% longer than against 50 (IMO 8), "
        "which is too little to count as a rise."), locks])


def opening_width(lab: Lab) -> Claim:
    flows = [mean(lab.runs("rimea/rimea-12d", {"variant": f"width_{width}_cm"}, quick_seeds=4,
                           settings=["crowds.everyone.count=150"])["lines.opening.flow"])
             for width in (80, 100, 120)]
    return judged("RiMEA 12d (4.1.1): flow grows with width", each_above_the_last(
        "flow per s", ("0.8 m wide", "1.0 m wide", "1.2 m wide"), flows))


def design_flow(lab: Lab, preset: str = "egress") -> Claim:
    flow = mean(lab.runs("rimea/imo-04", quick_seeds=4, settings=[
        f"model.preset='{preset}'", "exits.door.width=1.0"])["lines.door.flow"])
    return judged(f"IMO 4: a door of 1 m passes at most 1.33 people a second ({preset})",
                  [design_flow_row(flow, preset)], preset=preset)


def sfpe_design_flow(lab: Lab) -> Claim:
    return design_flow(lab, SFPE)


def hydraulic(lab: Lab) -> Claim:
    rows = []
    for name, (people, widths, walk) in ROOMS.items():
        by_hand = walk / 1.19 + people / sum(1.3 * (width - 0.3) for width in widths)
        # With one door the time hardly varies. With two, a single run can be over 10% late.
        time = mean(lab.runs("egress/hydraulic", {"variant": name}, seeds=10,
                             quick_seeds=1 if len(widths) == 1 else 10,
                             settings=["model.preset='egress-sfpe'"])["evacuation_time"])
        rows.append(require(f"{name.replace('_', ' ')}: time under egress-sfpe, s", time,
                            f"{by_hand:.1f} within 10%", abs(time.value / by_hand - 1) <= 0.1))
    return judged("SFPE: rooms empty within 10% of the hydraulic model by hand", rows, preset=SFPE)


def no_lock(lab: Lab) -> Claim:
    rows = []
    for point in lab.points("egress/counterflow"):
        runs = lab.runs("egress/counterflow", point, seeds=20, quick_seeds=2)
        locked = runs["status"].sum()
        rows.append(require(
            f"50 against 50, {point['variant'].replace('_', ' ')}: runs that lock "
            f"(time {runs['evacuation_time'].mean():.0f} s)", f"{locked:.0f}", "0", locked == 0))
    for width in (0.8,) if lab.quick else (0.8, 1.8, 3.6):
        speed = ring_speed(lab, "two-way", width, 3.5, ["eastward", "westward"],
                           "areas.corridor.start=100", "run.duration=120")
        rows.append(require(f"corridor of {width} m at 3.5 per m²: speed after 100 s, m/s", speed,
                            "above 0.05", speed.exceeds(0.05)))
    return judged("Counterflow does not lock", rows)


def hard_cases(lab: Lab) -> Claim:
    statement = "People use a wide corner and an idle exit, and are not held up by those who wait"
    folder = measured.shared_path("faults/geometry")
    if not folder.is_dir():
        return Claim(statement, [], remark="skipped: THRONG_SHARED_DIR has no faults/geometry")
    street = lab.runs(str(folder / "phantom-corner"), seeds=3)
    density, rate = mean(street["areas.inner.density"]), mean(street["lines.after.rate"])
    exits = lab.runs(str(folder / "exit-imbalance"), {"model.crowding_weight": 0})["exit_count"]
    gates = lab.runs(str(folder / "idle-gates"), seeds=10)
    fewer = min(exits.mean(axis=0)), min(gates[f"lines.{gate}.count"].mean()
                                         for gate in ("near", "far"))
    anywhere, clear = (np.percentile(lab.runs(str(folder / "blocker"), {"variant": name}, seeds=60)
                                     ["evacuation_time"], 95)
                       for name in ("anywhere", "not_in_last_1m2"))
    first = mean(lab.runs(str(folder / "gate-starvation"), seeds=10, settings=["run.max_time=400"])
                 ["crowd_evacuation_time"][:, 0])
    return judged(statement, [
        require("a street at under half its capacity: density at the corner", density,
                "below 2.5", density.value < 2.5),
        require("people through it, per s", rate, "12 within 5%", abs(rate.value / 12 - 1) <= 0.05),
        require("a near door of 0.8 m and one of 2.4 m: people at the less used", f"{fewer[0]:.0f}",
                "50 of 250 or more", fewer[0] >= 50),
        require("two slow gates: people at the less used", f"{fewer[1]:.0f}", "30 of 90 or more",
                fewer[1] >= 30),
        require("95th percentile of time, with people waiting at the door, s", f"{anywhere:.1f}",
                f"{clear:.1f} within 5%", abs(anywhere / clear - 1) <= 0.05),
        require("the last of the first 20 at a slow gate, s", first, "at most 160",
                first.value <= 160)])


def as_drawn(test: Test) -> Test:
    """A test of the calibrated preset, without its remark on widths that the grid rounds."""
    return lambda lab: replace(test(lab), remark="")


QUICK_TESTS: Sequence[Test] = (
    opening_width, rimea.large_corner, sfpe_design_flow, hydraulic, no_lock)
TESTS: Sequence[Test] = (
    real_floor, rimea.set_speed, fundamental_diagram, delays, rimea.corner, rimea.speeds_by_age,
    as_drawn(rimea.public_room), rimea.assigned_exits, as_drawn(rimea.choice_of_exit),
    rimea.bottleneck, rimea.goal_position, rimea.opening_length, rimea.two_openings, opening_width,
    rimea.large_corner, counterflow, design_flow, sfpe_design_flow, hydraulic, no_lock, hard_cases)


def claims(lab: Lab) -> Iterator[Claim]:
    egress = EgressLab(lab.programs, lab.scratch, lab.quick)
    return (test(egress) for test in (QUICK_TESTS if lab.quick else TESTS))
