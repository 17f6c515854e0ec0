"""RiMEA and IMO verification tests.

The `calibrated` preset in the studies of `configs/rimea/`. This is verification against second-hand
criteria, not a certificate; [rimea.md](../rimea.md) says what that means. Nothing was fitted to
these tests, and a criterion that is missed is shown as FAILS.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

import measured
from calibration import SPEEDS, walking
from claims import (Claim, Estimate, Row, bounded, each_above_the_last, falling, judged, mean,
                    require, show)
from lab import Lab, Runs
from stream import Array, Run

ORDER = 80
PRESETS = ("calibrated",)

# People queue where they advance at less than half their mean free speed.
QUEUE_SPEED = measured.FREE_SPEED / 2
CORNER_RECORDS = {"equal": "117.17 ± 0.24, 73.86 ± 0.14", "mixed": "133.0 ± 0.5, 139.4 ± 2.1"}


def span(values: Array, digits: int = 1) -> str:
    return f"{np.min(values):.{digits}f} to {np.max(values):.{digits}f}"


def queue_row(runs: Runs, area: str, place: str, *, expected: bool) -> Row:
    speed = mean(runs[f"areas.{area}.speed"])
    met = Estimate(QUEUE_SPEED).exceeds(speed) if expected else speed.exceeds(QUEUE_SPEED)
    return require(f"speed before {place}, m/s", speed,
                   f"{'below' if expected else 'above'} {QUEUE_SPEED}", met)


def set_speed(lab: Lab) -> Claim:
    times = lab.runs("rimea/rimea-01")["evacuation_time"]
    return judged("RiMEA 1: a walker keeps the set speed", [
        require("time over 40 m in all runs, s", span(times), "26 to 34",
                26 <= times.min() and times.max() <= 34)])


def fundamental_diagram(lab: Lab) -> Claim:
    densities = (0.5, 3) if lab.quick else (0.5, 1, 2, 3, 4, 5, 6)
    rows, speeds = [], []
    for density in densities:
        runs = lab.runs("rimea/rimea-04", {"crowds.everyone.density": density}, quick_seeds=3,
                        settings=["run.duration=18"] if lab.quick else [])
        spots = ("main", "upstream", "side")
        people = np.array([runs[f"areas.{spot}.density"] for spot in spots])
        flows = np.nan_to_num([runs[f"areas.{spot}.speed"] for spot in spots]) * people
        speeds.append(mean(flows.sum(axis=0) / people.sum(axis=0)))
        measure = f"speed at {density:g} per m², m/s (flow {flows.mean():.2f} per m and s)"
        rows.append(show(measure, speeds[-1]))
    rows.append(require("speed", "falls" if falling(speeds) else "does not fall", "falls",
                        falling(speeds)))
    return judged("RiMEA 4: speed falls with density", rows, "The three spots are pooled.")


def late_starts(run: Run) -> dict[str, Any]:
    return {"late": run.first_moves() - 10.0 * (run.frame(0)["crowd"] + 1)}


def delays(lab: Lab) -> Claim:
    late = lab.runs("rimea/rimea-05", measure=late_starts, every_tick=True)["late"]
    return judged("RiMEA 5: each person starts at their own time", [
        require("first move less the pre-movement time, s", span(late, 2), "within 0.5",
                np.abs(late).max() <= 0.5)])


def moves_through_the_wall(run: Run) -> dict[str, Any]:
    """Judged by the drawing, not by the grid. A move that touches the corner counts."""
    tracks = run.tracks()
    moved = (tracks[1:] != tracks[:-1]) & (tracks[1:] >= 0)
    start, end = tracks[:-1][moved], tracks[1:][moved]
    along = np.linspace(0, 1, 5)[:, None]
    x, y = (axis[start] + along * (axis[end] - axis[start]) for axis in (run.plan.x, run.plan.y))
    outside = (x < 0) | (x > 12) | (y < 0) | ((x < 10 + 1e-6) & (y > 2 - 1e-6))
    return {"through": outside.any(axis=0).sum(), "moves": len(start)}


def corner(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-06", measure=moves_through_the_wall, every_tick=True)
    through, fewest = runs["through"].sum(), runs["evacuated"].min()
    return judged("RiMEA 6: all get round a corner", [
        require("fewest who arrive in a run", f"{fewest:.0f}", "20", fewest == 20),
        require(f"moves through a wall, of {runs['moves'].sum():.0f}", f"{through:.0f}", "0",
                through == 0)])


def walking_speeds(run: Run) -> dict[str, Any]:
    """Between x = 12 m and x = 52 m, for each crowd."""
    tracks = run.tracks()
    x = np.where(tracks >= 0, run.plan.x[tracks], np.inf)
    first, last = (run.moments["time"][np.argmax(x > mark, axis=0)] for mark in (12, 52))
    crowds = run.frame(0)["crowd"]
    return {f"speeds {crowd}": 40 / (last - first)[crowds == crowd] for crowd in set(crowds)}


def speeds_by_age(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-07", measure=walking_speeds, quick_seeds=10)
    rows = []
    for crowd, assigned in enumerate((1.62, 1.54, 1.48, 1.41, 1.27, 1.07)):
        speed = mean(runs[f"speeds {crowd}"].mean(axis=1))
        rows.append(require(f"mean speed at age {20 + 10 * crowd}, m/s", speed,
                            f"{assigned} within 5%", abs(speed.value / assigned - 1) <= 0.05))
    slow = runs["speeds 6"]
    rows.append(require("speeds of the impaired, m/s", span(slow, 2), "0.46 to 0.76, 5%",
                        0.95 * 0.46 <= slow.min() and slow.max() <= 1.05 * 0.76))
    return judged("RiMEA 7: speeds follow those assigned", rows, "The tolerance is our own.")


def public_room(lab: Lab) -> Claim:
    four, two = (mean(lab.runs("rimea/rimea-09", {"variant": name}, quick_seeds=3)
                      ["evacuation_time"]) for name in ("four_doors", "two_doors"))
    ratio = two.value / four.value
    error = ratio * float(np.hypot(two.error / two.value, four.error / four.value))
    return judged("RiMEA 9: half the doors take twice the time", [
        show("time with four doors, s", four), show("time with two doors, s", two),
        require("ratio", Estimate(ratio, error), "1.6 to 2.4", 1.6 <= ratio <= 2.4)],
        "The doors of 1 m are 0.8 m on the grid.")


def at_the_wrong_exit(run: Run) -> dict[str, Any]:
    left = run.sightings[run.sightings["left"]]
    in_a_far_room = run.plan.x[run.frame(0)["cell"]] > 12
    return {"wrong": np.sum((run.plan.x[left["cell"]] > 17) != in_a_far_room[left["id"]])}


def assigned_exits(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-10", measure=at_the_wrong_exit)
    wrong, fewest = runs["wrong"].sum(), runs["evacuated"].min()
    return judged("RiMEA 10: all use their assigned exit", [
        require("fewest who leave in a run", f"{fewest:.0f}", "23", fewest == 23),
        require("people at the wrong exit, all runs", f"{wrong:.0f}", "0", wrong == 0)])


def choice_of_exit(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-11", quick_seeds=3)
    near, far = (mean(counts) for counts in runs["exit_count"].T)
    return judged("RiMEA 11: the nearer door jams, and some take the other", [
        require("people through the nearer door", near, "more than half", near.exceeds(500)),
        queue_row(runs, "before_near", "the nearer door", expected=True),
        require("people through the other", far, "above 0", far.exceeds(0))],
        "The doors of 1 m are 0.8 m on the grid.")


def bottleneck(lab: Lab) -> Claim:
    rows = []
    for width in (80, 120):
        runs = lab.runs("rimea/rimea-12", {"variant": f"width_{width}_cm"})
        rows += [queue_row(runs, "first", f"the passage of {width / 100} m", expected=True),
                 queue_row(runs, "second", f"the exit of {width / 100} m", expected=False)]
    return judged("RiMEA 12 (edition 3.0): a queue at the passage, none at the exit", rows)


def goal_position(lab: Lab) -> Claim:
    rows: list[Row] = []
    times = []
    for x in (10.4, 11.2, 12.4, 15.2, 20.4):
        runs = lab.runs("rimea/rimea-12a", {"exits.goal.area.x": x}, quick_seeds=4)
        times.append(mean(runs["evacuation_time"]))
        measure = (f"time with the goal at {x - 10.4:.1f} m, s "
                   f"(flow {runs['lines.opening.flow'].mean():.2f} per s)")
        rows.append(require(measure, times[-1], "not below the last",
                            not times[-2].exceeds(times[-1])) if rows else show(measure, times[-1]))
    return judged("RiMEA 12a (4.1.1): a nearer goal is not slower", rows)


def opening_length(lab: Lab) -> Claim:
    short, long = (lab.runs("rimea/rimea-12b", {"variant": name}) for name in ("short", "long"))
    return judged("RiMEA 12b (4.1.1): a long opening takes longer", [
        *each_above_the_last("time, s", ("0.2 m long", "5 m long"),
                             [mean(runs["evacuation_time"]) for runs in (short, long)]),
        show("flow per s, 0.2 m long", mean(short["lines.opening.flow"])),
        show("flow per s, 5 m long", mean(long["lines.opening.flow"]))])


def two_openings(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-12c", quick_seeds=100)
    return judged("RiMEA 12c (4.1.1): no queue at the second opening", [
        queue_row(runs, "first", "the first", expected=True),
        queue_row(runs, "second", "the second", expected=False)])


def opening_width(lab: Lab) -> Claim:
    flows = [mean(lab.runs("rimea/rimea-12d", {"variant": f"width_{width}_cm"})
                  ["lines.opening.flow"]) for width in (80, 100, 120)]
    *rows, last = each_above_the_last("flow per s", ("0.8 m wide", "1.0 m wide", "1.2 m wide"),
                                      flows)
    return judged("RiMEA 12d (4.1.1): flow grows with width", [*rows, bounded(
        last, flows[1:], "2.450 ± 0.010, 2.450 ± 0.010",
        "Widths are rounded to whole cells. Openings of 1.0 m and 1.2 m both become three cells "
        "in RiMEA 12d, and pass the same flow.")])


def large_corner(lab: Lab, records: Mapping[str, str] | None = None) -> Claim:
    """With `records`, for each kind of speeds, it is a known miss."""
    rows = []
    for speeds in ("equal",) if lab.quick else SPEEDS:
        times = [mean(lab.runs("rimea/rimea-15", {"variant": name}, settings=[walking(speeds)],
                               quick_seeds=4)["evacuation_time"])
                 for name in ("short", "corner", "long")]
        rows += each_above_the_last(
            f"time with {speeds} speeds, s", ("50 m straight", "corner", "81.4 m straight"), times)
        if records:
            rows[-1] = bounded(
                rows[-1], times[1:], records[speeds],
                "A wide corner takes too long (RiMEA 15). Everyone aims at the inner corner, and a "
                "queue forms there while most of the width stays unused. With mixed speeds the "
                "slowest walker hides this.")
    return judged("RiMEA 15: a corner's time lies between those of two straight corridors", rows)


def exit_flow(lab: Lab) -> Claim:
    rows = []
    for width, record in ((0.8, "1.8824 ± 0.0028"), (1.2, "2.832 ± 0.004")):
        flow = mean(lab.runs("rimea/imo-04", {"exits.door.width": width})["lines.door.flow"])
        rows.append(bounded(
            require(f"flow per s, door of {width} m", flow, "at most 1.33", flow.value <= 1.33),
            [flow], record,
            "Doors pass more people than the design ceiling of IMO 4, so times at doors are "
            "shorter than design flows give. The preset follows experiments, in which 1 m passes "
            "1.7 to 2.8 people a second."))
    return judged("IMO 4: a door of 1 m passes at most 1.33 people a second", rows)


def counterflow(lab: Lab) -> Claim:
    counts = (0, 10, 50, 100)
    studies = [lab.runs("rimea/imo-08", {"crowds.opposing.count": count}, quick_seeds=8)
               for count in counts]
    stuck = sum(runs["status"].sum() for runs in studies)
    return judged("IMO 8: the time to cross grows with the counterflow", [
        *each_above_the_last("time, s", [f"against {count}" for count in counts],
                             [mean(runs["crowd_evacuation_time"][:, 0]) for runs in studies]),
        require("runs that lock up", f"{stuck:.0f}", "0", stuck == 0)])


TESTS: Sequence[Callable[[Lab], Claim]] = (
    set_speed, fundamental_diagram, delays, corner, speeds_by_age, public_room, assigned_exits,
    choice_of_exit, bottleneck, goal_position, opening_length, two_openings, opening_width,
    partial(large_corner, records=CORNER_RECORDS), exit_flow, counterflow)


def claims(lab: Lab) -> Iterator[Claim]:
    return (test(lab) for test in TESTS)
