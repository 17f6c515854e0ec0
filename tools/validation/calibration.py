"""The calibrated preset.

[The model, the data and the search](../models/calibrated.md). These are the studies of
`configs/calibration/`, on seeds that the search did not use. *Equal* is 1.34 m/s for everyone, and
*mixed* is a normal distribution with that mean and a standard deviation of 0.26 m/s. A flow is
given as its distance, in per cent, from the line fitted to the measurements. This is a fit, not a
validation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

import measured
from claims import Claim, Estimate, Row, average, bounded, extremes, mean, met, require, show
from drawing import Figures, curves, panels
from lab import Lab, Runs

ORDER = 70
PRESETS = ("calibrated",)
FITTED_TO = {"calibrated": (
    "A free speed of 1.34 m/s (Weidmann 1993), a bottleneck flow of 2.141 people per metre and "
    "second (a line through 69 measurements), and the speeds in nine corridor runs (Zhang et al. "
    "2011), for cells of 0.4 m and steps of 0.3 s. No independent data have validated the fit.")}

FLOW_TOLERANCE = 15  # per cent
SPEED_TOLERANCE = 0.15  # m/s
SPEEDS = {"equal": "1.34", "mixed": "{ normal = [1.34, 0.26], min = 0.5, max = 2.2 }"}
WIDTHS = range(80, 481, 40)  # cm
SLANTED_WIDTHS = {45: (85, 113, 141, 198, 283, 481), 22: (80, 120, 160, 200, 240, 320, 480)}
BOTTLENECKS = ("door", "passage", "passage, open floor behind")

# The known misses: the lowest and the highest figure of each row, with their standard errors.
OPEN_FLOOR_RECORD = "-15.7 ± 0.3, -7.5 ± 0.3"
SLANTED_RECORDS = {
    80: "-46.02 ± 0.06, -15.98 ± 0.18",
    120: "-31.17 ± 0.16, -12.6 ± 0.3",
    160: "-23.08 ± 0.25, -2.2 ± 0.4",
    200: "-21.80 ± 0.25, -5.0 ± 0.4",
    240: "-15.5 ± 0.4, 2.1 ± 0.4",
    320: "-16.9 ± 0.5, -5.3 ± 0.5",
    480: "-21.4 ± 0.7, -15.0 ± 0.7",
}
CORRIDOR_RECORDS = {"equal": "0.3556 ± 0.0005", "mixed": "0.3174 ± 0.0015"}  # the highest only


def walking(speeds: str) -> str:
    return f"crowds.everyone.speed={SPEEDS[speeds]}"


def free_speed(lab: Lab) -> Claim:
    rows = []
    for speeds in SPEEDS:
        axis, *others = (
            mean(lab.runs("calibration/free-speed", {"exits.goal.area.y": y}, quick_seeds=400,
                          settings=[walking(speeds)])["areas.floor.speed"])
            for y in ((0, 16, 40) if lab.quick else range(0, 41, 4)))
        values = [speed.value for speed in (axis, *others)]
        off = [abs(value / measured.FREE_SPEED - 1) for value in values]
        rows += [require(f"{speeds}: along an axis, m/s", axis, "1.34 within 3%", off[0] <= 0.03),
                 require(f"{speeds}: in any direction, m/s",
                         f"{min(values):.3f} to {max(values):.3f}", "1.34 within 10%",
                         max(off) <= 0.1)]
    return met("The free speed is 1.34 m/s", rows)


def flow_of(runs: Runs) -> Estimate:
    return mean(runs["lines.bottleneck.flow"])


def bottleneck_flows(lab: Lab, kind: str, speeds: str) -> dict[float, Estimate]:
    """By width in metres."""
    flows = {}
    quick_widths = (80, 320, 480) if kind == BOTTLENECKS[2] else (80, 480)
    for width in quick_widths if lab.quick else WIDTHS:
        where: dict[str, float | str] = {"exits.door.width": width / 100} if kind == "door" else {
            "variant": f"width_{width}_cm", "exits.end.area.x": 13.2 if kind == "passage" else 16.4}
        flows[width / 100] = flow_of(lab.runs(
            f"calibration/{kind.partition(',')[0]}", where, settings=[walking(speeds)],
            quick_seeds=40 if width > 200 else 6))
    return flows


def percent_off(flow: float, width: float) -> float:
    return 100 * (flow / (measured.SPECIFIC_FLOW * width) - 1)


def band_row(measure: str, flows: Sequence[tuple[float, Estimate]], record: str = "",
             reason: str = "") -> Row:
    """With a `record` of its lowest and highest figure, it is a known miss."""
    off = [Estimate(percent_off(flow.value, width),
                    100 * flow.error / (measured.SPECIFIC_FLOW * width)) for width, flow in flows]
    low, high = extremes(off)
    row = require(f"{measure}, % (errors to {max(each.error for each in off):.1f})",
                  f"{low.value:+.1f} to {high.value:+.1f}", f"within {FLOW_TOLERANCE}",
                  all(abs(each.value) <= FLOW_TOLERANCE for each in off))
    return bounded(row, [low, high], record, reason) if record else row


def fitted_line() -> Row:
    if not measured.bottleneck_flows():
        return show("slope of the fitted line", measured.ABSENT)
    width, flow = np.array(measured.bottleneck_flows()).T
    slope = width @ flow / (width @ width)
    return require(f"slope of the line through {len(width)} measurements", f"{slope:.3f}",
                   str(measured.SPECIFIC_FLOW), abs(slope - measured.SPECIFIC_FLOW) < 0.0005)


def bottlenecks(lab: Lab) -> Claim:
    return met("Flow is within 15% of the line at every width from 0.8 to 4.8 m", [
        fitted_line(),
        *(band_row(f"{speeds}: {kind}", list(bottleneck_flows(lab, kind, speeds).items()))
          for kind in BOTTLENECKS[:2] for speeds in SPEEDS)],
        "Beyond 2.75 m the line is an extrapolation.")


def open_floor(lab: Lab) -> Claim:
    rows = []
    for speeds in SPEEDS:
        flows = bottleneck_flows(lab, BOTTLENECKS[2], speeds).items()
        rows += [band_row(f"{speeds}: up to 2.8 m", [each for each in flows if each[0] < 3]),
                 band_row(f"{speeds}: wider", [each for each in flows if each[0] > 3],
                          OPEN_FLOOR_RECORD if speeds == "mixed" else "",
                          "With mixed speeds, the widest passage falls just short of the measured "
                          "flow when there is open floor behind it. Slow walkers hold up those "
                          "behind them beyond the passage too.")]
    return met("The same holds with open floor behind the passage (not fitted)", rows)


def corridor_speeds(lab: Lab, speeds: str) -> dict[float, Estimate]:
    shorter = ["areas.corridor.start=30", "run.duration=60"] if lab.quick else []
    return {density: mean(lab.runs("calibration/corridor", {"crowds.everyone.density": density},
                                   settings=[walking(speeds), *shorter],
                                   quick_seeds=4)["areas.corridor.speed"])
            for density in measured.corridor_speeds()}


def mean_distance(ours: Sequence[Estimate], theirs: Sequence[float]) -> Estimate:
    return average([Estimate(abs(one.value - other), one.error)
                    for one, other in zip(ours, theirs, strict=True)])


def corridor(lab: Lab) -> Claim:
    statement = "Corridor speed is within 0.15 m/s of Zhang's nine runs on average"
    theirs = measured.corridor_speeds()
    if not theirs:
        return Claim(statement, [], remark=measured.ABSENT)
    rows = []
    for speeds in SPEEDS:
        ours = corridor_speeds(lab, speeds)
        distance = mean_distance(list(ours.values()), list(theirs.values()))
        low, high = extremes([Estimate(ours[density].value - speed, ours[density].error)
                              for density, speed in theirs.items()])
        rows += [require(f"{speeds}: mean distance, m/s", distance, f"at most {SPEED_TOLERANCE}",
                         distance.value <= SPEED_TOLERANCE),
                 bounded(show(f"{speeds}: single runs, m/s",
                              f"{low.value:+.2f} to {high.value:+.2f}"),
                         [high], CORRIDOR_RECORDS[speeds],
                         "Dense corridors are too fast, which is an error on the unsafe side. "
                         "The speed matches the measurements only on average."),
                 show(f"{speeds}: peak flow, per m and s",
                      f"{max(density * speed.value for density, speed in ours.items()):.2f}",
                      f"{max(density * speed for density, speed in theirs.items()):.2f}")]
    return met(statement, rows)


def slanted_flows(lab: Lab, degrees: int, widths: Sequence[int],
                  *settings: str) -> list[tuple[float, Estimate]]:
    return [(width / 100, flow_of(lab.runs(
        f"calibration/slanted-{degrees}", {"variant": f"width_{width}_cm"}, quick_seeds=6,
        settings=settings))) for width in widths]


def diagonal_passages(lab: Lab) -> Claim:
    widths = SLANTED_WIDTHS[45][:2 if lab.quick else None]
    without = slanted_flows(lab, 45, widths[:2], walking("equal"), "model.wall_following=false")
    return met("Passages at 45 degrees, 0.85 to 4.8 m wide, are within 15% too", [
        *(band_row(speeds, slanted_flows(lab, 45, widths, walking(speeds)))
          for speeds in SPEEDS),
        *(show(f"equal, without wall_following: {width} m, %",
               f"{percent_off(flow.value, width):+.1f}") for width, flow in without)])


def slanted_passages(lab: Lab) -> Claim:
    rows = []
    for width in SLANTED_WIDTHS[22][:1 if lab.quick else None]:
        flows = [slanted_flows(lab, 22, [width], walking(speeds), f"plan.offset.y={offset}")[0]
                 for speeds in SPEEDS for offset in (0, 0.1, 0.2, 0.3)]
        rows.append(band_row(
            f"{width / 100} m, four offsets, both speeds", flows, SLANTED_RECORDS[width],
            "Slanted passages carry too few people, and a narrow one can lose about half of its "
            "flow. Walls that follow neither an axis nor a diagonal break the lanes beside them."))
    return met("Passages at 22.5 degrees are within 15% too (not fitted)", rows)


def two_way_distance(lab: Lab, *settings: str) -> Estimate:
    theirs = measured.two_way_speeds()
    return mean_distance([mean(lab.runs("calibration/two-way", {"variant": run}, quick_seeds=2,
                                        settings=settings)["areas.corridor.speed"])
                          for run in theirs], list(theirs.values()))


def two_way(lab: Lab) -> Claim:
    statement = "Speed in a corridor walked both ways (no target)"
    if not measured.two_way_speeds():
        return Claim(statement, [], remark=measured.ABSENT)
    return Claim(statement, [show("mixed: mean distance from seven runs, m/s",
                                  two_way_distance(lab))])


def claims(lab: Lab) -> Iterator[Claim]:
    for claim in (free_speed, bottlenecks, corridor, diagonal_passages, two_way, open_floor,
                  slanted_passages):
        yield claim(lab)


def figures(lab: Lab) -> Figures:
    if not measured.corridor_speeds():
        return
    figure, (left, right) = panels(1, 2, 3.6)
    left.plot(*zip(*measured.bottleneck_flows()), ".", color="0.35", label="measured")
    line = np.array([0, 4.8 * measured.SPECIFIC_FLOW])
    left.fill_between([0, 4.8], 0.85 * line, 1.15 * line, color="0.9", label="fitted line ± 15%")
    curves(left, {f"{kind}, {speeds}": bottleneck_flows(lab, kind, speeds)
                  for kind, speeds in (("door", "equal"), ("passage", "mixed"))},
           "width (m)", "flow (1/s)")
    right.plot(*zip(*measured.corridor_speeds().items()), "o", color="0.35", label="measured")
    curves(right, {speeds: corridor_speeds(lab, speeds) for speeds in SPEEDS},
           "density (1/m²)", "speed (m/s)")
    yield "calibration", ("Bottleneck flow (Kretz, Müller, Nagai, Daamen and others, collected by "
                          "JuPedSim) and corridor speed (Zhang et al. 2011)"), figure
