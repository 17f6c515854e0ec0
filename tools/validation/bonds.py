"""Bonds model.

[The model and its open points](../models/bonds.md). Times are steps of 0.7 s, and *T* is the
evacuation time. *Aspect* is the root mean square distance from the door's wall over that from its
axis, just after the eighth person has left. *Overtaking* is the share of pairs from different
starting ranks who leave in reversed order.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from claims import Claim, Estimate, compare, compare_each, mean, show, verdict
from drawing import Figures, crowds, result_of
from lab import Lab, Runs
from stream import Run

ORDER = 40
EVEN_RATIO = 1.1  # two directions are even if their times are within this


def measure_room(run: Run) -> dict[str, Any]:
    eighth = int(np.argmax(run.moments["evacuated"] >= 8))
    cells = run.frame(eighth)["cell"]
    x, y = run.plan.column[cells] + 1, run.plan.row[cells] - 6
    rank, left_at = run.plan.column[run.frame(0)["cell"]], run.outputs["exit_time"]
    ahead = rank[:, None] < rank
    last = run.moments[-1]
    return {"aspect": np.sqrt((x @ x) / (y @ y)), "contests": last["contests"],
            "overtaking": (left_at[:, None] > left_at)[ahead].mean(),
            "following": last["follows"] / last["moves"]}


def measure_zigzags(run: Run) -> dict[str, Any]:
    """Of the moves that take time, which the one into the exit does not."""
    sideways = np.diff(run.plan.row[run.inside["cell"]])
    return {"diagonals": np.count_nonzero(sideways) / (run.moments["moves"][-1] - 1)}


def room(lab: Lab, variant: str) -> Runs:
    return lab.runs("papers/bonds-room", {"variant": variant}, measure_room, every_tick=True,
                    quick_seeds=250)


def each(lab: Lab, measure: str, *variants: str) -> dict[str, Estimate]:
    points = {variant: room(lab, variant) for variant in variants}
    return {variant: mean(runs.steps("evacuation_time") if measure == "T" else runs[measure])
            for variant, runs in points.items()}


def shape_claims(lab: Lab) -> Iterator[Claim]:
    aspect = each(lab, "aspect", "walking", "running")
    yield Claim("Walkers form a queue, and runners a cluster",
                compare_each("aspect, {}", aspect, "4.35 ± 0.02, 1.84 ± 0.01"),
                verdict(aspect["walking"].value > 2 * aspect["running"].value),
                "A true half-disc would have an aspect of about 1.")
    rounded = each(lab, "aspect", "round-distance")["round-distance"]
    yield Claim("Only the queue distance gives a long crowd", [
        compare("aspect, round-distance", rounded, "3.40 ± 0.02"),
        *compare_each("T, {}", each(lab, "T", "walking", "round-distance"),
                      "49.85 ± 0.06, 37.92 ± 0.06"),
    ], verdict(aspect["walking"].exceeds(rounded), not rounded.exceeds(aspect["running"])),
        "The walkers' weak aversions already give a queue.")
    unbound = each(lab, "aspect", "no-bonds")["no-bonds"]
    overtaking = each(lab, "overtaking", "walking", "no-bonds", "running")
    yield Claim("Bonds promote lines", [
        compare("aspect, no-bonds", unbound, "4.19 ± 0.02"),
        compare("overtaking, no-bonds", overtaking["no-bonds"], "0.226 ± 0.002"),
    ], verdict(aspect["walking"].exceeds(unbound),
               overtaking["no-bonds"].exceeds(overtaking["walking"])),
        "Weakly: the shape barely changes.")
    yield Claim("Walkers keep their formation better than runners", [
        compare("overtaking, walking", overtaking["walking"], "0.198 ± 0.001"),
        compare("overtaking, running", overtaking["running"], "0.189 ± 0.001"),
    ], verdict(overtaking["running"].exceeds(overtaking["walking"])))


def flow_claims(lab: Lab) -> Iterator[Claim]:
    time = each(lab, "T", "walking", "no-bonds")
    yield Claim("Bonds keep a queue moving (not in the paper)", [
        compare("T, no-bonds", time["no-bonds"], "67.19 ± 0.06"),
        compare("share of moves made by following", mean(room(lab, "walking")["following"]),
                "0.385 ± 0.001"),
    ], verdict(time["no-bonds"].exceeds(time["walking"])), "This is their main effect.")
    contests = each(lab, "contests", "no-prediction", "walking")
    yield Claim("Prediction avoids conflicts",
                compare_each("conflicts in a run, {}", contests, "65.6 ± 0.2, 61.3 ± 0.2"),
                verdict(contests["no-prediction"].exceeds(contests["walking"])), "By little.")
    times = {gait: np.sort(room(lab, gait)["exit_time"]) for gait in ("walking", "running")}
    first = {gait: mean(seconds[:, 0] / 0.7) for gait, seconds in times.items()}
    eighth = {gait: mean(seconds[:, 7]) for gait, seconds in times.items()}
    yield Claim("As filmed, walkers reach the door in 9 s and runners in 6 s", [
        *compare_each("first departure, {}", first, "12.64 ± 0.03, 13.19 ± 0.03"),
        *compare_each("eighth departure in seconds, {}", eighth, "15.9, 13.6", runs=1000),
    ], verdict(*(abs(0.7 * first[gait].value - filmed) < 0.5
                 for gait, filmed in (("walking", 9), ("running", 6)))),
        "The start was placed to fit the 9 s. Runners need a shorter period than the preset's.")


def diagonal_claim(lab: Lab) -> Claim:
    def walk(start: str, k_s: float, cost: float) -> Runs:
        where = {"variant": start, "model.k_s": k_s, "model.diagonal_cost": cost}
        watched = (start, k_s, cost) == ("axis", 3, 1.5)
        return lab.runs("papers/bonds-diagonal", where, measure_zigzags if watched else None,
                        every_tick=True, quick_seeds=250)

    rows, even = [], []
    for k_s, cost, references in ((3, 1, "19.79 ± 0.02, 15.24 ± 0.03"), (50, 1, "19, 13"),
                                  (3, 1.5, "25.96 ± 0.03, 21.22 ± 0.03"),
                                  (50, 1.5, "21.27 ± 0.03, 19.5")):
        time = {start: mean(walk(start, k_s, cost).steps("evacuation_time"))
                for start in ("axis", "diagonal")}
        rows += compare_each(f"T along the {{}}, k_s = {k_s}, cost {cost}", time, references,
                             runs=2000)
        if cost > 1:
            even.append(time["axis"].value < EVEN_RATIO * time["diagonal"].value)
    rows.append(show("share of zigzags along the axis, k_s = 3",
                     mean(walk("axis", 3, 1.5)["diagonals"]), "about 0.61"))
    return Claim("The diagonal penalty evens out directions", rows, verdict(*even),
                 "Only for a large k_s. At 3, most moves along the axis are zigzags.")


def open_points(lab: Lab) -> Claim:
    times = each(lab, "T", "last-choice", "no-friction", "some-friction", "much-friction")
    return Claim("Open points", [
        *compare_each("conflicts in a run, {}", each(lab, "contests", "printed-prediction"),
                      "72.9 ± 0.2"),
        *compare_each("aspect, {}", each(lab, "aspect", "last-choice"), "4.13 ± 0.02"),
        *compare_each("T, {}", times, "49.60 ± 0.06, 48.32 ± 0.04, 53.6 ± 0.1, 72.2 ± 0.3"),
    ])


def claims(lab: Lab) -> Iterator[Claim]:
    yield from shape_claims(lab)
    yield from flow_claims(lab)
    yield diagonal_claim(lab)
    yield open_points(lab)


def figures(lab: Lab) -> Figures:
    result = result_of(lab, "papers/bonds-room", "--seeds=1")
    views = [(run, step, title) for run, title in enumerate(("Walking", "Running"))
             for step in (8, 14, 21)]
    yield "bonds-shapes", "Walkers queue and runners cluster", crowds(result, views, 3, 4.4)
