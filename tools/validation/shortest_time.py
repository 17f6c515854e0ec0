"""Shortest-time model.

[The model and its open points](../models/shortest-time.md). *T* is the evacuation time in steps,
and the crowd's shape is measured after step 60. The paper gives no criterion for its claim that k_p
= 18 is more realistic, so that cannot be tested.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from claims import Claim, Estimate, Row, compare_each, falling, identical, mean, rising, verdict
from drawing import Figures, crowds, result_of
from lab import Lab, Measure, Runs
from stream import EXIT, FLOOR, WALL, Array, Plan, Run

ORDER = 30
K_P = (6, 18)
K_S, K_W, SIGHT = 4, 4, 10


@cache
def path_distance(plan: Plan) -> Array:
    """A path runs to a cell before the door, since it may not cut the door's post."""
    x, y = 36 - plan.column, np.maximum(abs(plan.row - 16) - 2, 0)
    inside = 1 + np.maximum(x, y) + (np.sqrt(2) - 1) * np.minimum(x, y)
    return np.where(plan.kinds == FLOOR, inside, np.where(plan.kinds == EXIT, 0, np.inf))


def directions(plan: Plan) -> Array:
    return np.array([1, -1, plan.shape[1], -plan.shape[1]])


@cache
def sight_lines(plan: Plan) -> tuple[Array, Array, Array]:
    """For each cell and direction: the utility in an empty room, the cells in sight, and the
    weight of each in the density ahead."""
    cells, steps = np.arange(len(plan.kinds))[:, None], np.arange(1, SIGHT + 1)
    seen = np.clip(cells[..., None] + directions(plan)[:, None] * steps, 0, len(cells) - 1)
    floor = np.cumprod(plan.kinds[seen] == FLOOR, axis=2)
    through_exit = np.any(np.cumprod(plan.kinds[seen] != WALL, axis=2) > floor, axis=2)
    length = np.where(through_exit, SIGHT, floor.sum(axis=2))[..., None]
    weights = floor * 4.4742 * (0.335 - 0.335 * (steps / (length + 1)) ** 2) / np.maximum(length, 1)
    distance = path_distance(plan)
    gain = np.where(plan.kinds == FLOOR, distance, 0)[:, None] - distance[seen[..., 0]]
    best = gain >= gain.max(axis=1, keepdims=True) - 1e-9
    return K_S * gain - K_W * (1 - length[..., 0] / SIGHT) * best, seen, weights.astype("f4")


def chance_of_staying(run: Run, k_p: float) -> float:
    """A frame cannot tell a stay from a lost conflict, so this applies the rule to each frame."""
    utility, seen, weights = sight_lines(run.plan)
    cell, start = run.inside["cell"], run.inside["frame"].astype(int) * len(utility)
    occupied = np.zeros(len(run.moments) * len(utility), "f4")
    occupied[start + cell] = 1
    ahead = occupied[start[:, None, None] + seen[cell]]
    weight = np.exp(utility[cell] - k_p * np.einsum("pdm,pdm->pd", ahead, weights[cell]))
    blocked = (weight * ahead[..., 0]).sum(axis=1) / weight.sum(axis=1)
    return float(np.mean(blocked**2))


@cache
def measure_room(k_p: float) -> Measure:
    def measure(run: Run) -> dict[str, Any]:
        plan, tracks, cells = run.plan, run.tracks(), run.frame(60)["cell"]
        distance, present = path_distance(plan), tracks[1:] >= 0
        detours = np.sum(distance[tracks[1:][present]] > distance[tracks[:-1][present]] + 1e-9)
        near = (distance <= 6) & (plan.kinds == FLOOR)
        return {"detours": detours / run.moments["moves"][-1],
                "stays": chance_of_staying(run, k_p),
                "neighbours": np.isin(cells[:, None] + directions(plan), cells).sum() / len(cells),
                "door": near[cells].sum() / near.sum(),
                "depth": np.sqrt(np.mean((37 - plan.column[cells]) ** 2)),
                "breadth": np.sqrt(np.mean((plan.row[cells] - 16) ** 2))}

    return measure


def contrast(lab: Lab, statement: str, *measures: tuple[str, str, str, bool]) -> Claim:
    """Each measure has a name, a label, its references, and whether it should rise with k_p."""
    rows: list[Row] = []
    parts = []
    for name, label, references, rises in measures:
        ours = {k_p: mean(lab.runs("papers/shortest-time-room", {"model.k_p": k_p},
                                   measure_room(k_p))[name]) for k_p in K_P}
        rows += compare_each(label + ", k_p = {}", ours, references)
        parts.append((rising if rises else falling)(ours.values()))
    return Claim(statement, rows, verdict(*parts))


def option(lab: Lab, variant: str, k_p: float) -> Runs:
    return lab.runs("papers/shortest-time-options", {"variant": variant, "model.k_p": k_p})


def times(lab: Lab, references: dict[str, str]) -> tuple[list[Row], list[dict[int, Estimate]]]:
    ours = [{k_p: mean(option(lab, variant, k_p)["steps"]) for k_p in K_P}
            for variant in references]
    return [row for (variant, values), pair in zip(references.items(), ours)
            for row in compare_each(f"T, {variant}, k_p = {{}}", pair, values)], ours


def claims(lab: Lab) -> Iterator[Claim]:
    yield contrast(lab, "A high k_p brings detours",
                   ("detours", "share of moves away from the exit",
                    "0.0957 ± 0.0004, 0.2571 ± 0.0005", True),
                   ("moves_per_person", "moves per person", "32.2 ± 0.1, 57.5 ± 0.1", True))
    yield contrast(lab, "A low k_p means queueing on the short route",
                   ("stays", "chance of deciding to stay", "0.480 ± 0.001, 0.112 ± 0.001", False))
    yield contrast(lab, "The crowd is compact at a low k_p and loose at a high one",
                   ("neighbours", "occupied neighbours", "2.79 ± 0.01, 1.51 ± 0.01", False),
                   ("door", "occupied share within 6 of the exit", "0.725 ± 0.002, 0.616 ± 0.003",
                    False))
    yield contrast(lab, "The crowd spreads out",
                   ("depth", "rms distance from the exit's wall", "5.99 ± 0.01, 7.96 ± 0.02", True),
                   ("breadth", "rms distance from its axis", "6.49 ± 0.01, 7.62 ± 0.01", True))
    same = identical("lone walkers with the same T at k_p = 6 and 18",
                     *(option(lab, "alone", k_p)["steps"] for k_p in K_P))
    yield Claim("k_p has no effect without other people", [same], verdict(same.good))
    rows, pairs = times(lab, {"default": "163.2 ± 0.3, 170.2 ± 0.4",
                              "some-friction": "182.6 ± 0.5, 181.5 ± 0.4",
                              "much-friction": "214.2 ± 0.8, 200.5 ± 0.5"})
    yield Claim("k_p = 18 empties the room sooner (not in the paper)", rows,
                verdict(*(falling(pair.values()) for pair in pairs)),
                "Only if friction exceeds about 0.3; the variants have 0, 0.3 and 0.6.")
    sweep = {k_p: mean(lab.runs("papers/shortest-time-room", {"model.k_p": k_p})["steps"])
             for k_p in (0, 4, 12)}
    yield Claim("Some looking ahead helps (not in the paper)",
                compare_each("T, k_p = {}", sweep, "213.9 ± 0.8, 174.2 ± 0.4, 155.7 ± 0.3"),
                verdict(falling(sweep.values())), "Of the five values, 12 is fastest.")
    yield Claim("Open points", times(lab, {
        "sight-ends-at-exit": "142.0 ± 0.5, 174.4 ± 0.8",
        "occupied-excluded": "139.4 ± 0.6, 175.4 ± 0.6", "no-redraw": "173.3 ± 0.5, 168.4 ± 0.5",
        "normalised-density": "164.1 ± 0.4, 169.1 ± 0.5",
        "far-start": "185.3 ± 0.3, 191.0 ± 0.4"})[0])


def figures(lab: Lab) -> Figures:
    result = result_of(lab, "papers/shortest-time-room", "--seeds=1")
    views = [(result.sweep["model.k_p"].index(k_p), 60, f"k_p = {k_p}") for k_p in (0, *K_P)]
    yield "shortest-time-crowds", "A compact crowd and a loose one", crowds(result, views, 3, 3.4)
