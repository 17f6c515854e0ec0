"""Stairs and whole buildings.

The presets `egress` and `egress-sfpe` in the studies of `configs/buildings/`. Nothing was fitted to
these tests or to the drill. RiMEA 4.1.1 sets few limits, and its drawings were not seen, so each
test says what is ours. A reference marked as unverified was not checked against its source.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

import measured
from claims import Claim, Estimate, judged, known, mean, require, show, within
from lab import Lab, Runs

ORDER = 85
PRESETS = ("egress",)


def time_on_flight(runs: Runs) -> Estimate:
    return mean(np.nansum(runs["stairs.flight.people"], axis=1) * runs.plan.time_step)


def set_speeds(lab: Lab) -> Iterator[Claim]:
    for number, way, speed in ((2, "up", 0.6), (3, "down", 0.8)):
        time = time_on_flight(lab.runs("buildings/flight", {"variant": way}, quick_seeds=4))
        yield judged(f"RiMEA {number}: a walker keeps the set speed {way} a stair", [
            within(f"time on 10 m at {speed} m/s, s", time, 10 / speed, 0.05)])


def personal_parameters(lab: Lab) -> Claim:
    def time(variant: str) -> Estimate:
        return mean(lab.runs("buildings/rimea-08", {"variant": variant})["evacuation_time"])

    standard = time("standard")
    rows = [show("time at 1.3 m/s, 0.8 m/s down, after 30 s, s", standard)]
    for variant, what, longer in (
            ("slow", "all at 0.5 m/s", True), ("fast", "all at 1.6 m/s", False),
            ("mixed_speeds", "0.5 to 2.1 m/s", None),
            ("slow_on_stairs", "all 0.3 m/s down", True),
            ("mixed_on_stairs", "0.3 to 1.3 m/s down", None),
            ("prompt", "all at once", False), ("late", "all after 120 s", True),
            ("mixed_delays", "after 0 to 60 s", None)):
        ours = time(variant)
        rows.append(show(f"time, {what}, s", ours) if longer is None else require(
            f"time, {what}, s", ours, "longer" if longer else "not longer",
            ours.exceeds(standard) == longer))
    return judged("RiMEA 8: the time of three storeys follows each personal parameter", rows,
                  "The guideline asks only for these figures. The layout and the criteria are "
                  "ours.")


def stair_speeds(lab: Lab) -> Claim:
    # Pouw et al. 2024, as RiMEA's notebook for this test has them: mean and deviation by density.
    bands = {"down": ((0.33, -1.02, 1.39), (-0.11, 0.29)),
             "up": ((0.18, -0.55, 1.02), (-0.14, 0.35))}
    rows, speeds = [], {}
    for way, (middle, spread) in bands.items():
        runs = lab.runs("buildings/rimea-13", {"variant": way}, quick_seeds=4)
        density, speeds[way] = mean(runs["areas.flight.density"]), mean(runs["areas.flight.speed"])
        nearest = min(max(density.value, 0.6), 1.5)
        low, high = np.polyval(middle, nearest) + np.array([-2, 2]) * np.polyval(spread, nearest)
        rows += [show(f"density going {way}, per m²", density),
                 require(f"horizontal speed {way}, m/s", speeds[way], f"{low:.2f} to {high:.2f}",
                         low <= speeds[way].value <= high)]
    faster = speeds["down"].exceeds(speeds["up"])
    rows.append(require("down", "faster" if faster else "not faster", "faster than up", faster))
    return judged("RiMEA 13 (4.1.1): speeds on a stair lie in the measured band", rows,
                  "The guideline's band was not seen. Ours is two deviations round the speeds of "
                  "Pouw et al. (2024), which cover 0.6 to 1.5 per m²; beyond that, it is the one "
                  "at 1.5. The sizes of the room and the stair are second-hand.")


def route_choice(lab: Lab) -> Claim:
    shares = {variant: mean(abs(lab.runs("buildings/rimea-14", {"variant": variant},
                                         quick_seeds=3)["lines.long.count"]))
              for variant in ("shortest", "quickest", "without_stairs")}
    return judged("RiMEA 14: the route over stairs or on the level is configurable", [
        require("% on the long route, shortest routes", shares["shortest"], "short: below 5",
                shares["shortest"].value < 5),
        show("% on the long route, quickest routes", shares["quickest"]),
        require("% on the long route, a stair lost", shares["without_stairs"], "long: 100",
                shares["without_stairs"].value == 100)],
        "The guideline asks only which route a model takes. The sizes are ours.")


def single_file(lab: Lab) -> Iterator[Claim]:
    path = measured.shared_path("data/experiments/rimea16_percentile_reference.csv")
    if not path.is_file():
        yield Claim("RiMEA 16 (4.1.1): single file", [], remark=f"skipped: there is no {path.name}")
        return
    lines = path.read_text(encoding="utf-8-sig").replace(",", ".").splitlines()[5:]
    table = [line.split(";") for line in lines if line.strip("; ")]
    density, low, _, high = np.array(table, float).T
    rows = []
    for free in (1.3,) if lab.quick else (1.0, 1.3):
        for count in (20, 60) if lab.quick else range(12, 85, 8):
            speed = mean(lab.runs("buildings/rimea-16", {"crowds.file.count": count,
                                                         "crowds.file.speed": free},
                                  quick_seeds=2)["areas.ring.speed"])
            least, most = (np.interp(count / 40, density, edge) for edge in (low, high))
            rows.append(require(f"speed at {count / 40:g} per m, {free} m/s when free", speed,
                                f"{least:.2f} to {most:.2f}", least <= speed.value <= most))
    rows = known(rows, "Against RiMEA 16's band for single file, `egress` is up to 0.1 m/s too "
                 "fast near one person a metre: its speeds follow the density over an area, and "
                 "were not fitted to single file.",
                 {"speed at 1.3 per m, 1.0 m/s when free": "0.634 ± 0.011",
                  "speed at 0.9 per m, 1.3 m/s when free": "1.193 ± 0.013",
                  "speed at 1.3 per m, 1.3 m/s when free": "0.654 ± 0.007"})
    yield judged("RiMEA 16 (4.1.1): speeds in single file lie in the measured band", rows,
                 "The lane is 0.5 m wide, which is our choice; the speed depends on it.")


def hand_calculations(lab: Lab) -> Iterator[Claim]:
    times = lab.runs("buildings/sfpe-1", quick_seeds=5)["evacuation_time"]
    yield judged("SFPE example 1: a stair, a corridor and a door, as by hand", [
        within("evacuation time, s", mean(times), 53.4, 0.1, ", unverified")],
        "The example is second-hand, and the length of its corridor is unverified.", "egress-sfpe")
    if lab.quick:
        return
    times = lab.runs("buildings/sfpe-2")["evacuation_time"]
    yield judged("SFPE example 2: an office of nine floors, as by hand", [
        within("evacuation time, min", mean(times / 60), 25.4, 0.1, ", unverified")],
        "The example and its answer are unverified.", "egress-sfpe")


def merging(lab: Lab) -> Iterator[Claim]:
    for preset in ("egress",) if lab.quick else ("egress", "egress-sfpe"):
        runs = lab.runs("buildings/merging", quick_seeds=2, settings=[f"model.preset={preset}"])
        share = mean(100 * abs(runs["lines.floor.count"] / runs["lines.merged.count"]))
        yield judged(f"Merging: a floor and the stair above share a landing evenly ({preset})", [
            require("the floor's share of the flow, %", share, "40 to 60", 40 <= share.value <= 60),
            show("flow below the landing, per s", mean(abs(runs["lines.merged.rate"])))],
            "Three drills gave about 50% (Boyce et al. 2012), and second-hand figures range from "
            "48 to 60%. The tolerance is ours. That the streams take turns is a rule of the model, "
            "which was made to give even shares, so this verifies the rule and predicts nothing.",
            preset)


def drill(lab: Lab) -> Iterator[Claim]:
    if not measured.shared_path("data/drill").is_dir():
        yield Claim("The Helsinki drill", [], remark="skipped: THRONG_SHARED_DIR has no data/drill")
        return
    entries: dict[str, list[list[float]]] = {}
    for row in measured.table("helsinki_entries", "drill"):
        entries.setdefault(f"{row['door']}_{row['floor']}", []).append([float(row["time_s"]), 1])
    timetables = [f"crowds.{crowd}.timetable={rows}" for crowd, rows in entries.items()]
    curve = [list(row.values()) for row in measured.table("helsinki_exit_curve", "drill")]
    times, out = np.array(curve, float).T
    misses = {
        "egress": ("In the Helsinki drill, `egress` has people out up to 16% too early. Its door "
                   "of 1.07 m passes the 2.1 a second of experiments, and the real one passed "
                   "1.35.",
                   {"time until 25% are out, s": "142.4 ± 0.3",
                    "time until 50% are out, s": "186.9 ± 0.5",
                    "time until 75% are out, s": "225.0 ± 0.6"}),
        "egress-sfpe": ("In the Helsinki drill, `egress-sfpe` has the last people out 11% too "
                        "late. Its door passes the design flow of 1.0 a second, and the real one "
                        "1.35.",
                        {"time until 95% are out, s": "349.9 ± 0.6"})}
    for preset, miss in misses.items():
        left = np.sort(lab.runs("buildings/helsinki",
                                settings=[*timetables, f"model.preset={preset}"])["exit_time"])
        rows = []
        for share in (0.25, 0.5, 0.75, 0.95):
            ours = mean(left[:, math.ceil(share * left.shape[1]) - 1])
            rows.append(within(f"time until {share:.0%} are out, s", ours,
                               float(np.interp(share * out[-1], out, times)), 0.1))
        for time in (120, 180, 240, 300, 360):
            rows.append(show(f"people out at {time} s", mean(np.sum(left <= time, axis=1)),
                             f"{np.interp(time, times, out):.0f}"))
        yield judged(f"The Helsinki drill: people leave as they were measured to ({preset})",
                     known(rows, *miss),
                     "Not fitted. The entry times are measured, and they decide most of the curve; "
                     "7 of the 281 people lack one. The tolerance is ours.", preset)


def claims(lab: Lab) -> Iterator[Claim]:
    yield from set_speeds(lab)
    if not lab.quick:
        yield personal_parameters(lab)
    yield stair_speeds(lab)
    yield route_choice(lab)
    for tests in (single_file, hand_calculations, merging):
        yield from tests(lab)
    if not lab.quick:
        yield from drill(lab)
