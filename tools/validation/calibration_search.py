"""The search behind the calibrated preset.

Repeats the search on its own seeds, and checks that the preset holds the values that win. A *score*
is the largest share of a tolerance that any flow or corridor uses, with equal or with mixed speeds;
below 1, all are met.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

import h5py
import numpy as np

import calibration
import measured
from claims import Claim, require, show
from lab import Lab, study_path
from stream import Array

ORDER = 75

SETTINGS = ("recovery_ticks", "friction", "k_p")
WIDTHS = (0.8, 1.6, 4.8)  # of the variants in search-flow.toml
FIRST_SEEDS = "run.master_seed=1"

Scores = Mapping[tuple[float, ...], float]


def point_means(lab: Lab, study: str, *names: str) -> list[Array]:
    lab.throng("run", study_path(f"calibration/{study}"), "-o", f"{study}.h5", "--quiet")
    with h5py.File(lab.scratch / f"{study}.h5") as result:
        points = result["point_id"][:]
        return [np.bincount(points, result[name][:]) / np.bincount(points) for name in names]


def main_scores(lab: Lab) -> Scores:
    # Flows are by variant, set of values and kind of speeds; the corridor has densities last.
    flows, *values = (means.reshape(len(WIDTHS), -1, 2) for means in point_means(
        lab, "search-flow", "lines.bottleneck.flow", *(f"model.{name}" for name in SETTINGS)))
    theirs = list(measured.corridor_speeds().values())
    speeds = point_means(lab, "search-speed", "areas.corridor.speed")[0].reshape(-1, 2, len(theirs))
    flow_off = np.max([np.abs(calibration.percent_off(flow, width))
                       for width, flow in zip(WIDTHS, flows)], axis=0)
    scores = np.maximum(flow_off / calibration.FLOW_TOLERANCE,
                        np.abs(speeds - theirs).mean(axis=-1) / calibration.SPEED_TOLERANCE)
    return dict(zip(zip(*(each[0, :, 0].round(6).tolist() for each in values)), scores.max(axis=1)))


def wall_scores(lab: Lab) -> Scores:
    def score(ticks: int) -> float:
        return max(abs(calibration.percent_off(flow.value, width))
                   for speeds in calibration.SPEEDS
                   for width, flow in calibration.slanted_flows(
                       lab, 45, (85, 113, 141, 198), calibration.walking(speeds), FIRST_SEEDS,
                       "run.seeds=12", f"model.wall_recovery_ticks={ticks}"))
    return {(ticks,): score(ticks) / calibration.FLOW_TOLERANCE for ticks in (0, 7, 9, 11, 13, 15)}


def swap_scores(lab: Lab) -> Scores:
    return {(chance,): calibration.two_way_distance(
        lab, FIRST_SEEDS, f"model.swap_probability={chance}").value / calibration.SPEED_TOLERANCE
        for chance in (0, 0.005, 0.01, 0.02, 0.05, 0.1)}


def ranking(lab: Lab, statement: str, names: Sequence[str], scores: Scores,
            shown: Sequence[tuple[float, ...]]) -> Claim:
    def text(values: Sequence[float]) -> str:
        return ", ".join(f"{value:g}" for value in values)

    preset = dict(re.findall(r"model\.(\w+) = (\S+)", lab.throng("explain", "calibrated")))
    chosen = tuple(float(preset[name]) for name in names)
    best = min(scores, key=scores.__getitem__)
    return Claim(f"{statement}: {', '.join(names)}", [
        *(show(f"score of {text(values)}", f"{scores[values]:.2f}") for values in shown),
        require("the preset", text(chosen), text(best), chosen == best)])


def claims(lab: Lab) -> Iterator[Claim]:
    if lab.quick or not measured.corridor_speeds():
        yield Claim("The search", [], remark="skipped by --quick" if lab.quick else measured.ABSENT)
        return
    scores = main_scores(lab)
    ranked = sorted(scores, key=scores.__getitem__)
    # The best sets, and then the best without friction, without k_p, and without both.
    lacking = [next(values for values in ranked if not any(values[place] for place in places))
               for places in ((1,), (2,), (1, 2))]
    yield ranking(lab, "Bottlenecks and the corridor", SETTINGS, scores,
                  list(dict.fromkeys(ranked[:4] + lacking)))
    for statement, name, scores in (
            ("Passages at 45 degrees", "wall_recovery_ticks", wall_scores(lab)),
            ("A corridor walked both ways", "swap_probability", swap_scores(lab))):
        yield ranking(lab, statement, [name], scores, list(scores))
