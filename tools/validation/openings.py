"""Doors, exits and gates.

[Their rules](../openings.md), under `egress`, with speeds of 1.34 ± 0.26 m/s. A door's capacity is
an input, so this verifies that the grid does not change it; it validates nothing against
measurements. In the first claims, 300 people leave a room of 12 × 12 m by one opening, in a plan
that is turned by six angles and has three offsets of its grid. The flow is taken between the 20th
and the 80th percentile of the people, from two runs of each, and is given as its distance from the
capacity.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import h5py
import numpy as np

from claims import Claim, Row, judged, mean, require, show
from lab import Lab
from stream import Array

ORDER = 77
PRESETS = ("egress",)

SPECIFIC_FLOW = 2.0
TOLERANCE = 5  # per cent
PEOPLE = 300
ANGLES = (0, 7, 15, 22.5, 33, 45)
OFFSETS = ((0, 0), (0.13, 0.27), (0.31, 0.09))
WIDTHS = range(70, 301, 5)  # cm
SPEED = "speed = { normal = [1.34, 0.26], min = 0.5, max = 2.2 }"

OPENINGS = (("door in a wall of 0.2 m", 0.2), ("passage 1.2 m long", 1.2))  # with their lengths


def results(lab: Lab, tables: str, seeds: int, *names: str) -> list[Array]:
    """Runs a study. Each of the results has a row for each point and a column for each seed."""
    (lab.scratch / "openings.toml").write_text(
        f'units = "metric"\nmodel.preset = "egress"\nrun.seeds = {seeds}\nrun.max_time = 3000\n'
        f"record.run_groups = 0\nrecord.exit_times = true\n{tables}", encoding="utf-8")
    lab.throng("run", "openings.toml", "-o", "openings.h5", "--overwrite", "--quiet")
    with h5py.File(lab.scratch / "openings.h5") as file:
        return [file[name][:].reshape(-1, seeds, *file[name].shape[1:]) for name in names]


def box(degrees: float, west: float, south: float, east: float, north: float) -> str:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    corners = (west, south), (east, south), (east, north), (west, north), (west, south)
    return "POLYGON ((" + ", ".join(f"{x * cos - y * sin:.5f} {x * sin + y * cos:.5f}"
                                    for x, y in corners) + "))"


def room_with_opening(lab: Lab, degrees: float, length: float, widths: Sequence[int],
                      people: int) -> str:
    """The tables of a study with a point for each width and offset. The exit is 1 m further on."""
    end = 12 + length
    (lab.scratch / "room.wkt").write_text(box(degrees, 0, 0, end + 1.6, 12), encoding="utf-8")
    variants = "".join(f"""
[variants.width_{width}]
obstacles.south.area = "{box(degrees, 12, -1, end, 6 - width / 200)}"
obstacles.north.area = "{box(degrees, 12, 6 + width / 200, end, 13)}"
""" for width in widths)
    return f"""
plan.file = "room.wkt"
exits.out.area = "{box(degrees, end + 1, 0, end + 1.6, 12)}"
crowds.all = {{ area = "{box(degrees, 0, 0, 12, 12)}", count = {people}, {SPEED} }}
sweep."plan.offset" = {[list(offset) for offset in OFFSETS]}
{variants}"""


def flows(lab: Lab, angles: Sequence[float], length: float, widths: Sequence[int]) -> Array:
    """By grid and width."""
    first, last = PEOPLE // 5, 4 * PEOPLE // 5
    grids = []
    for degrees in angles:
        times, = results(lab, room_with_opening(lab, degrees, length, widths, PEOPLE), 2,
                         "exit_time")
        # The slope of a straight line through the exit times is the mean time between people.
        steady = np.sort(times)[..., first:last].mean(axis=1)
        headways = np.polyfit(np.arange(first, last), steady.T, 1)[0]
        grids.append(1 / headways.reshape(len(widths), len(OFFSETS)).T)
    return np.concatenate(grids)


def percent_off(flow: Array, widths: Sequence[int]) -> Array:
    return 100 * (flow / (SPECIFIC_FLOW * np.array(widths) / 100) - 1)


def span(values: Array) -> str:
    return f"{values.min():+.1f} to {values.max():+.1f}"


def door_flows(lab: Lab) -> Iterator[Claim]:
    widths = (70, 100, 105, 295, 300) if lab.quick else WIDTHS
    angles = (7,) if lab.quick else ANGLES
    within, rising = [], []
    for name, length in OPENINGS:
        flow = flows(lab, angles, length, widths)
        off = percent_off(flow, widths)
        good = np.abs(off) <= TOLERANCE
        rises = np.diff(flow) > 0
        within.append(require(f"{name}: {span(off)}%; cases that hold",
                              f"{good.sum()} of {good.size}", f"all within {TOLERANCE}%",
                              good.all()))
        rising.append(require(f"{name}: steps that rise", f"{rises.sum()} of {rises.size}", "all",
                              rises.all()))
    yield judged("Door flow: from 0.7 to 3 m it is the capacity, at any angle and offset", within,
                 "The capacity is an input, not a prediction.")
    yield judged("Door flow: it rises with every 5 cm of width, on each grid", rising)


def long_passages(lab: Lab) -> Claim:
    widths = range(80, 281, 50)
    return Claim("A long passage carries less than a door", [
        show(f"{length:g} m long, 0.8 to 2.8 m wide, %",
             span(percent_off(flows(lab, (0, 22.5), length, widths), widths)))
        for length in (2.4, 5, 12)], remark="The speed in the passage limits it, not its meter.")


def spread_row(measure: str, times: Array) -> Row:
    means = times.mean(axis=1)
    return require(measure, f"{means.min():.1f} to {means.max():.1f}", "within 3% of the middle",
                   np.ptp(means) <= 0.03 * (means.min() + means.max()))


def one_time(lab: Lab) -> Claim:
    angles = (20,) if lab.quick else (0, 20, 45)
    times = np.stack([
        results(lab, room_with_opening(lab, degrees, 0.2, (90, 110), 100), 6,
                "evacuation_time")[0].reshape(2, len(OFFSETS), -1) for degrees in angles], axis=1)
    areas, = results(lab, f"""
plan.room = [12, 12]
exits.out.area = [11.6, 5.6, 0.4, 0.8]
crowds.all = {{ count = 150, {SPEED} }}
[variants]
against_the_wall = {{}}
deep.exits.out.area = [11.2, 5.6, 0.8, 0.8]
in_open_floor.exits.out.area = [9.6, 5.6, 0.4, 0.8]
with_jambs.obstacles = {{ a.area = [11.6, 0, 0.4, 5.6], b.area = [11.6, 6.4, 0.4, 5.6] }}
""", 4, "evacuation_time")
    return judged("One width gives one evacuation time", [
        spread_row("100 people, turned door of 0.9 m, s", times[0].reshape(-1, 6)),
        spread_row("100 people, turned door of 1.1 m, s", times[1].reshape(-1, 6)),
        spread_row("150 people, exit area of 0.8 m in four places, s", areas)])


def slow_lanes(lab: Lab) -> Claim:
    """Lanes of one cell, in which a zone makes people ten times slower."""
    seeds = 3 if lab.quick else 20
    ends, = results(lab, """
plan.room = [14, 8]
obstacles = { south.area = [10, 0, 2, 4], north.area = [10, 4.4, 2, 3.6] }
zones.lane = { area = [10.8, 4, 0.4, 0.4], speed_factor = 0.1 }
exits.out.area = [13.6, 0, 0.4, 8]
crowds.first = { area = [8.8, 2, 1.2, 4.4], count = 20 }
crowds.later = { area = [0, 0, 0.8, 8], rate = 0.4, end = 300 }
""", seeds, "crowd_evacuation_time")
    near, far = results(lab, """
plan.room = [24, 12]
obstacles = { a.area = [20, 0, 2, 4], b.area = [20, 4.4, 2, 3.6], c.area = [20, 8.4, 2, 3.6] }
zones.lanes = { area = [20.8, 0, 0.4, 12], speed_factor = 0.1 }
exits.out.area = [23.6, 0, 0.4, 12]
lines.near = { from = [21.6, 4], to = [21.6, 4.4] }
lines.far = { from = [21.6, 8], to = [21.6, 8.4] }
crowds.all = { area = [0, 2, 0.8, 2.4], rate = 0.45, end = 200 }
""", seeds, "lines.near.count", "lines.far.count")
    last = mean(ends[0, :, 0])
    share = mean(100 * np.abs(far[0]) / (np.abs(near[0]) + np.abs(far[0])))
    return judged("Nobody starves beside a slow lane, and a second lane is used", [
        require("the last of the first 20 is out, while more arrive, s", last, "within 160",
                last.value <= 160),
        require("share of the lane that is 4 m further, %", share, "at least 25",
                share.value >= 25)])


def gates(lab: Lab) -> Claim:
    lanes = (4,) if lab.quick else (1, 4, 12)
    times, = results(lab, f"""
plan.room = [20, 10]
exits.out = {{ wall = "east", width = 6 }}
gates.check = {{ line = [[13, 0], [16, 10]], lanes = 1, service = {{ lognormal = [6, 2] }} }}
crowds.all = {{ area = [0, 0, 12, 10], count = 200, {SPEED} }}
sweep."gates.check.lanes" = {list(lanes)}
""", 4 if lab.quick else 8, "exit_time")
    rows = []
    for count, runs in zip(lanes, np.sort(times), strict=True):
        service = mean(count * (runs[:, 160] - runs[:, 40]) / 120)
        rows.append(require(f"time for each person in a lane, with {count}, s", service,
                            "6 within 5%", abs(service.value / 6 - 1) <= TOLERANCE / 100))
    return judged("Each lane of a gate passes one person in each service time", rows)


def claims(lab: Lab) -> Iterator[Claim]:
    yield from door_flows(lab)
    if not lab.quick:
        yield long_passages(lab)
    yield one_time(lab)
    yield slow_lanes(lab)
    yield gates(lab)
