"""Exit-choice model.

[The model and its open points](../models/exit-choice.md). Pairs are (`width_weight`,
`crowding_weight`). *T* is the evacuation time in steps, *E* is the energy in moves per person, and
exit *m* is *m* cells wide.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from claims import (Claim, Estimate, bounded, compare, compare_each, falling, mean, rising, show,
                    verdict)
from drawing import Figures, curves, panels, result_of
from lab import Lab, Measure, Runs
from stream import EXIT, Array, Plan, Run
from throng.figures import pareto

ORDER = 20
Pair = tuple[float, float]
WIDTHS = (0, 1, 2, 3, 4, 5)
CROWDINGS = (0, 0.1, 0.2, 0.3, 0.4, 0.5)
PAIRS = [(width, crowding) for width in WIDTHS for crowding in CROWDINGS]
PUBLISHED_SET = {(1, 0), (0, 0.1), (1, 0.1), (0, 0.2), (1, 0.2), (0, 0.3), (1, 0.3), (3, 0.3),
                 (4, 0.3), (5, 0.3), (0, 0.4)}
# Means of 100 runs, in the order of PAIRS.
REFERENCE_TIMES = """
    242.6, 235.3, 224.4, 205.7, 186.0, 202.2,    234.9, 231.3, 225.9, 211.3, 192.8, 173.6,
    240.3, 239.6, 231.2, 213.7, 196.2, 178.0,    254.7, 247.6, 236.0, 215.1, 198.7, 176.8,
    258.8, 256.5, 238.8, 216.0, 199.6, 172.5,    266.5, 260.7, 241.3, 217.6, 196.9, 173.9"""
REFERENCE_ENERGIES = """
    25.45, 25.30, 25.39, 26.97, 30.09, 33.41,    25.34, 25.28, 25.41, 26.97, 29.87, 32.99,
    25.36, 25.30, 25.64, 27.40, 30.28, 33.52,    25.45, 25.34, 25.92, 28.01, 31.03, 34.76,
    25.46, 25.51, 26.36, 28.85, 31.91, 35.36,    25.60, 25.72, 26.94, 29.80, 32.83, 35.97"""


@cache
def exit_geometry(plan: Plan) -> tuple[Array, Array]:
    """As (exit, cell): the distance to the exit, and whether the cell is in its effect area."""
    x, y = plan.column, plan.row
    distances, areas = [], []
    for along, depth in ((x, y + 1), (y, 50 - x), (x, 50 - y), (y, x + 1)):
        door = along[(plan.kinds == EXIT) & (depth == 0)]
        distances.append(np.hypot(along - np.clip(along, door.min(), door.max()), depth))
        areas.append((depth > 0) & ((abs(along - door.mean()) + 0.5) ** 2 + depth**2 <= 100))
    return np.array(distances), np.array(areas)


@cache
def changes_of_exit(crowding: float) -> Measure:
    """Works out each choice from the frames, for a width weight of 0."""
    random = np.random.default_rng(1)

    def measure(run: Run) -> dict[str, Any]:
        distances, areas = exit_geometry(run.plan)
        tracks = run.tracks()
        person, frame = np.nonzero(tracks[1:].T >= 0)
        here, there = tracks[frame, person], tracks[frame + 1, person]
        in_front = np.array([np.bincount(frame, area[here]) for area in areas])
        costs = distances[:, here] + crowding * in_front[:, frame]
        cheapest = costs <= costs.min(axis=0) + 1e-9
        chosen = cheapest.argmax(axis=0)
        # Frames do not show how a tie fell, so it is drawn by how well an exit explains the move.
        tied = np.flatnonzero(cheapest.sum(axis=0) > 1)
        fit = 3 * (distances[:, here[tied]] - distances[:, there[tied]])
        chosen[tied] = np.where(cheapest[:, tied], fit + random.gumbel(size=fit.shape),
                                -np.inf).argmax(axis=0)
        changes = np.sum((np.diff(chosen) != 0) & (np.diff(person) == 0))
        return {"changes": changes / run.outputs["entered"]}

    return measure


def point(lab: Lab, pair: Pair, measure: Measure | None = None) -> Runs:
    study = "papers/exit-choice-pareto" if pair in PAIRS else "papers/exit-choice-shares"
    return lab.runs(study, {"model.width_weight": pair[0], "model.crowding_weight": pair[1]},
                    measure)


def time(runs: Runs) -> Array:
    return runs["steps"]


def energy(runs: Runs) -> Array:
    return runs["moves_per_person"]


def through(exit_number: int) -> Callable[[Runs], Array]:
    return lambda runs: runs["exit_count"][:, exit_number - 1]


def means(lab: Lab, of: Callable[[Runs], Array], pairs: Sequence[Pair]) -> dict[Pair, Estimate]:
    return {pair: mean(of(point(lab, pair))) for pair in pairs}


def pareto_set(lab: Lab, runs: slice = slice(None)) -> set[Pair]:
    costs = np.array([[of(point(lab, pair))[runs].mean() for of in (time, energy)]
                      for pair in PAIRS])
    return {pair for pair, own in zip(PAIRS, costs)
            if not np.any(np.all(costs <= own, axis=1) & np.any(costs < own, axis=1))}


def listed(pairs: set[Pair]) -> str:
    return " ".join(map(str, sorted(pairs)))


def share_claim(lab: Lab, statement: str, pairs: Sequence[Pair], references: Mapping[int, str],
                gaining: set[int]) -> Claim:
    counts = {number: means(lab, through(number), pairs) for number in references}
    rows = [row for number, values in references.items() for row in compare_each(
        f"people through exit {number} at {{}}", counts[number], values, runs=100)]
    return Claim(statement, rows, verdict(*((rising if number in gaining else falling)(
        counts[number].values()) for number in counts)))


def share_claims(lab: Lab) -> Iterator[Claim]:
    yield share_claim(lab, "Weighing crowding shifts people from exits 2 and 3 to 1 and 4",
                      [(0, 0), (0, 0.3), (0, 0.5)],
                      {1: "0.0, 34.9, 80.8", 2: "200.3, 152.5, 105.4", 3: "199.7, 173.0, 127.2",
                       4: "0.0, 39.6, 86.6"}, {1, 4})
    yield share_claim(lab, "Weighing width empties exits 1 and 2 and fills 4",
                      [(0, 0.3), (2, 0.3), (5, 0.3)],
                      {1: "34.9, 4.1, 0.0", 2: "152.5, 139.4, 104.2", 4: "39.6, 78.6, 119.3"},
                      {4})
    narrow, wide = (means(lab, through(number), [(2, 0.5), (3, 0.5)]) for number in (1, 4))
    yield Claim("Weighing width shifts people from exit 1 to 4 at a crowding weight of 0.5 too", [
        bounded(show(f"people through exit {number} at {pair}", count), [count], record)
        for number, counts, records in ((1, narrow, ("42.4 ± 0.6", "48.9 ± 0.5")),
                                        (4, wide, ("123.0 ± 0.6", "120.7 ± 0.6")))
        for (pair, count), record in zip(counts.items(), records)
    ], verdict(falling(narrow.values()), rising(wide.values())),
        "The reference shows the same reversal.")
    crowded = means(lab, through(3), [(0, 0.3), (3, 0.3), (5, 0.3), (10, 0.3)])
    plain = means(lab, through(3), [(0, 0), (10, 0), (20, 0), (30, 0)])
    yield Claim("The use of exit 3 rises and then falls as width weighs more", [
        *compare_each("people through exit 3 at {}", crowded, "173.0, 178.5, 176.5, 164.5",
                      runs=100),
        *compare_each("people through exit 3 at {}", plain, "199.7, 276.3, 199.6, 30.3", runs=100),
    ], verdict(*(peak.exceeds(first) and peak.exceeds(last)
                 for first, peak, _, last in (crowded.values(), plain.values()))),
        "Where crowding weighs little, the fall comes only beyond the swept range.")


def energy_claims(lab: Lab) -> Iterator[Claim]:
    energies = means(lab, energy, [(0, crowding) for crowding in (*CROWDINGS, 1)])
    dip = mean(energy(point(lab, (0, 0.1))) - energy(point(lab, (0, 0))))
    yield Claim("Energy grows steadily with the weight of crowding", [
        compare("change of E from (0, 0) to (0, 0.1)", dip, "-0.15 ± 0.03"),
        compare("E at (0, 1)", energies[0, 1], "47.6 ± 0.1"),
    ], verdict(rising(list(energies.values())[1:]), dip.value > 0), "It grows from 0.1 on.")
    ends = [(0, 0), (0, 0.4)]
    times = means(lab, time, ends)
    yield Claim("Time and energy conflict", [
        *compare_each("T at {}", times, "242.6, 186.0", runs=100),
        *compare_each("E at {}", means(lab, energy, ends), "25.45, 30.09", runs=100),
    ], verdict(falling(times.values()) and energies[0, 0.4].exceeds(energies[0, 0])))
    changes = {(0, crowding): mean(point(lab, (0, crowding), changes_of_exit(crowding))["changes"])
               for crowding in (0, 0.3, 0.5, 1)}
    yield Claim("The extra energy comes with changes of exit",
                compare_each("changes per person at {}", changes, "0.09, 0.20, 0.41, 1.39",
                             runs=100), verdict(rising(changes.values())))


def pareto_claims(lab: Lab) -> Iterator[Claim]:
    ours = pareto_set(lab)
    yield Claim("The Pareto set is the published one", [
        show("points in the set", str(len(ours)), "7"),
        show("of the paper's 11", str(len(ours & PUBLISHED_SET)), "4"),
    ], verdict(ours == PUBLISHED_SET),
        f"Ours is {listed(ours)}. The paper's start zone is unknown, and T depends strongly on it.")
    sets = [pareto_set(lab, slice(first, first + 10)) for first in range(0, 50, 10)]
    different = len(set(map(listed, sets)))
    remark = (f"All five hold {listed(set.intersection(*sets))}. `throng analyze` gives each "
              "point's probability of belonging.")
    yield Claim("Ten runs at each point identify the Pareto set", [
        show("different sets in five sweeps", str(different), "5"),
        show("their sizes", f"{min(map(len, sets))} to {max(map(len, sets))}", "7 to 10"),
    ], verdict(different == 1), remark)
    yield Claim("The whole sweep", [
        *compare_each("T at {}", means(lab, time, PAIRS), REFERENCE_TIMES, runs=100),
        *compare_each("E at {}", means(lab, energy, PAIRS), REFERENCE_ENERGIES, runs=100)])


def open_points(lab: Lab) -> Claim:
    def each(of: Callable[[Runs], Array], *variants: str) -> dict[str, Estimate]:
        return {variant: mean(of(lab.runs("papers/exit-choice-options", {"variant": variant})))
                for variant in variants}

    return Claim("Open points, at (1, 0.3)", [
        *compare_each("T, {}", each(time, "no-trace", "zone-21", "zone-24", "zone-28", "forced"),
                      "208.2 ± 1.1, 145 ± 1, 176 ± 1, 249 ± 1, 177.0", runs=50),
        *compare_each("E, {}", each(energy, "forced"), "43.4", runs=50),
        *compare_each("E, {}", each(energy, "forced-nearest", "forced-low", "forced-high"),
                      "48.3 ± 0.1, 47.7 ± 0.1, 43.7 ± 0.1"),
    ], remark="The last three are at (0, 0), (0, 0.1) and (0, 0.3).")


def claims(lab: Lab) -> Iterator[Claim]:
    yield from share_claims(lab)
    yield from energy_claims(lab)
    if not lab.quick:
        yield from pareto_claims(lab)
    yield open_points(lab)


def figures(lab: Lab) -> Figures:
    figure, axes = panels(1, 2, 3.2, sharey=True)
    sweeps: list[list[Pair]] = [[(0, crowding) for crowding in (*CROWDINGS, 1)],
                                [(width, 0.3) for width in (*WIDTHS, 10)]]
    labels = ("crowding_weight, with width_weight = 0", "width_weight, with crowding_weight = 0.3")
    for ax, pairs, label, swept in zip(axes, sweeps, labels, (1, 0)):
        curves(ax, {f"exit {number}": {pair[swept]: count for pair, count
                                       in means(lab, through(number), pairs).items()}
                    for number in (1, 2, 3, 4)}, label, "people through the exit")
    yield "exit-choice-shares", "The use of each exit", figure

    figure, (ax,) = panels(1, 1, 4.2)
    points = pareto(ax, result_of(lab, "papers/exit-choice-pareto"))
    for number in list(ax.texts):
        number.remove()
    for row in points:
        if row["member"]:
            ax.annotate(str(PAIRS[row["point"]]), (row["evacuation_time"], row["moves_per_person"]),
                        (-6, -6), textcoords="offset points", ha="right", va="top", rotation=35)
    ax.margins(x=0.1, y=0.18)
    ax.set_title("labels: (width_weight, crowding_weight)", loc="right")
    yield "exit-choice-pareto", "Time against energy, and the Pareto front", figure
