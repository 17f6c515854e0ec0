"""The egress preset against experiments.

[The model and its fit](../models/egress.md). The studies are in `configs/egress/`, and run on seeds
that the fit did not use. Free speeds are normal, with a mean of 1.34 m/s and a standard deviation
of 0.26 m/s. **The flow through a door is an input of this model, not a prediction.** An error is
the distance from the measured value, in per cent of it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

import measured
import replicas
from calibration import walking
from claims import Claim, Estimate, Row, average, bounded, mean, met, require, rising, show
from lab import Lab, Measure

ORDER = 90
PRESETS = ("egress",)
FITTED_TO = {
    "egress": "The flow through a door is an input: 2.0 people per metre and second, from the "
              "bottleneck experiments of Kretz, Müller, Nagai, Daamen and others. Speeds and "
              "queues are fitted to the nine corridor runs of Zhang et al. 2011, to seven runs in "
              "a corridor walked both ways, and to one crowd at an entrance. A corner, a single "
              "file and two more series of corridors were kept out of the fit.",
    "egress-sfpe": "Nothing is fitted. The flow through a door is an input: the SFPE hydraulic "
                   "model's 1.3 people per second for each metre of width, less 0.15 m on each "
                   "side. The speeds are that model's too.",
}

TOLERANCE = 15  # per cent
LENGTH = 20  # of the corridors, in metres
REPLICAS = "data/experiments/replicas"

# From data/experiments/replicas/README.md.
CORNER = {"density before": 1.09, "speed before": 1.00, "density after": 0.96, "speed after": 1.11}
SINGLE_FILE = {16: 1.17, 18: 0.86, 21: 0.93, 22: 0.86, 25: 0.89, 29: 0.58, 34: 0.48, 38: 0.38,
               43: 0.23, 55: 0.14, 63: 0.09, 68: 0.04}  # m/s, by the people on 28 m

# The known misses: the mean error on record, and the reason.
RECORDS = {
    "corridor walked both ways": (
        "19.4 ± 1.0", "Under egress, counterflow above 2 people per m² is about a third too slow."),
    "entrance": (
        "25.3 ± 1.2", "Under egress, a small crowd that presses towards an entrance is about a "
        "quarter too thin, which is an error on the unsafe side."),
    "closed corridor of 1.8 m": (
        "47.2 ± 0.4", "Under egress, people walk about half as fast again as in an experiment in a "
        "closed corridor, which is an error on the unsafe side. That experiment is much slower "
        "than those in open corridors, and no one law fits both."),
    "single file": (
        "22.2 ± 0.9", "Under egress, a single file is too slow at about 1 person per metre, and "
        "still creeps where a real one has almost stopped."),
    "all four experiments": (
        "24.00 ± 0.27", "Under egress, the mean error in density and speed on four experiments "
        "outside the fit is 24%. Two of them are within 15%."),
}


@dataclass(frozen=True)
class Pair:
    measure: str
    ours: Estimate
    theirs: float

    @property
    def error(self) -> Estimate:
        return Estimate(100 * abs(self.ours.value / self.theirs - 1),
                        100 * self.ours.error / self.theirs)

    def row(self) -> Row:
        return show(self.measure, self.ours, f"{self.theirs:.2f}")


def mean_error(pairs: Sequence[Pair]) -> Estimate:
    return average([pair.error for pair in pairs])


def error_row(name: str, error: Estimate) -> Row:
    row = require(f"{name}: mean error, %", error, f"at most {TOLERANCE}", error.value <= TOLERANCE)
    return bounded(row, [error], *RECORDS[name]) if name in RECORDS else row


def judged_series(series: dict[str, list[Pair]]) -> list[Row]:
    return [row for name, pairs in series.items()
            for row in (*map(Pair.row, pairs), error_row(name, mean_error(pairs)))]


def ring_speed(lab: Lab, study: str, width: float, density: float, crowds: Sequence[str],
               *settings: str) -> Estimate:
    each = round(density * width * LENGTH / len(crowds))
    return mean(lab.runs(f"egress/{study}", quick_seeds=3, settings=[
        f"plan.room=[{LENGTH}, {width}]", f"areas.corridor.area=[0, 0, {LENGTH}, {width}]",
        *(f"crowds.{crowd}.count={each}" for crowd in crowds), *settings])["areas.corridor.speed"])


def corridor_pairs(lab: Lab, width: float, speeds: dict[float, float], *,
                   both_ways: bool = False) -> list[Pair]:
    study, crowds = (("two-way", ["eastward", "westward"]) if both_ways
                     else ("corridor", ["everyone"]))
    return [Pair(f"{width} m{', both ways' * both_ways}: speed at {density:.2f} per m², m/s",
                 ring_speed(lab, study, width, density, crowds), speed)
            for density, speed in sorted(speeds.items())]


def run_means(series: str) -> dict[float, float]:
    """The mean speed of each run of a series, by its mean density."""
    runs: dict[str, list[tuple[float, float]]] = {}
    for row in measured.table("fd_corridor_points"):
        if row["series"] == series:
            runs.setdefault(row["run"], []).append((float(row["density_per_m2"]),
                                                    float(row["speed_m_s"])))
    means = [np.mean(points, axis=0) for points in runs.values()]
    return {density: speed for density, speed in means}


def on_four_grids(lab: Lab, name: str, measure: Measure, key: str, *settings: str) -> Estimate:
    study = str(measured.shared_path(f"{REPLICAS}/{name}"))
    return mean(np.concatenate([
        lab.runs(study, {"variant": f"offset_{grid}"}, measure,
                 settings=["model.preset='egress'", *settings])[key] for grid in range(4)]))


def fitted(lab: Lab) -> Claim:
    zhang = {row["run"]: float(row["density_per_m2"])
             for row in measured.table("fd_zhang2011_computed")}
    throttled = [
        Pair(f"behind a door of {int(run[-3:]) / 100} m: density, per m²",
             mean(lab.runs("egress/throttled", {"variant": run})
                  ["areas.corridor.density"]), zhang[run])
        for run in (point["variant"] for point in lab.points("egress/throttled"))]

    def entrance(key: str, *settings: str) -> Estimate:
        return on_four_grids(lab, "entrance_050", replicas.entrance, key, *settings)

    return met("Fitted experiments: the mean error of each is at most 15%", [
        *judged_series({
            "corridor of 1.8 m": corridor_pairs(lab, 1.8, measured.corridor_speeds()),
            "queue in that corridor": throttled,
            "corridor walked both ways":
                corridor_pairs(lab, 3.6, run_means("bidirectional_3.6m"), both_ways=True),
            "entrance": [Pair("before an entrance of 0.5 m: density, per m²",
                              entrance("density"), 6.0)]}),
        show("that density with queue_density = 6", entrance("density", "model.queue_density=6"),
             "6.00"),
        show("flow through that entrance (an input), per s", entrance("flow"), "1.15")],
        "This is a fit, not a validation.")


def held_out(lab: Lab) -> Claim:
    def corner(key: str) -> Estimate:
        return on_four_grids(lab, "corner", replicas.corner, key)

    single_file = [Pair(f"single file: speed at {count / 28:.2f} per m, m/s", mean(lab.runs(
        "egress/corridor", settings=[
            "plan.room=[28, 0.4]", "areas.corridor.area=[0, 0, 28, 0.4]", "areas.corridor.start=60",
            "run.duration=180", f"crowds.everyone.count={count}", walking("mixed")])
        ["areas.corridor.speed"]), speed) for count, speed in SINGLE_FILE.items()]
    series = {
        "corner": [Pair(f"{key} the corner, {'per m²' if 'density' in key else 'm/s'}",
                        corner(key), value) for key, value in CORNER.items()],
        "open corridor of 3 m": corridor_pairs(lab, 3.0, run_means("uni_open_3.0m")),
        "closed corridor of 1.8 m": corridor_pairs(lab, 1.8, run_means("uni_closed_1.8m")),
        "single file": single_file}
    pairs = [pair for each in series.values() for pair in each]
    return met("Experiments outside the fit: the mean error in density and speed is at most 15%", [
        *judged_series(series),
        error_row("all four experiments", average(list(map(mean_error, series.values())))),
        show(f"median error of their {len(pairs)} values, %",
             f"{np.median([pair.error.value for pair in pairs]):.0f}"),
        show("distance from the corner's inner wall, m", corner("clearance"), "1.33"),
        show("time round the corner, s", corner("walk"), "6.91")])


def queue_setting(lab: Lab) -> Claim:
    rows = []
    for width in (1.0,) if lab.quick else (0.6, 1.0, 2.0):
        found = {wanted: mean(lab.runs(
            "egress/queue", {"exits.door.width": width, "model.queue_density": wanted},
            quick_seeds=3)["areas.queue.density"]) for wanted in (3, 4, 5, 6)}
        near = all(abs(ours.value / wanted - 1) <= TOLERANCE / 100
                   for wanted, ours in found.items())
        rows.append(require(f"before a door of {width} m, per m²",
                            ", ".join(f"{ours.value:.1f}" for ours in found.values()),
                            "3, 4, 5, 6", near and rising(found.values())))
    return met("A large queue is within 15% of model.queue_density", rows)


def claims(lab: Lab) -> Iterator[Claim]:
    if not measured.corridor_speeds():
        yield Claim("Speeds and densities are those of experiments", [], remark=measured.ABSENT)
    elif not lab.quick:
        yield from (fitted(lab), held_out(lab))
    yield queue_setting(lab)
