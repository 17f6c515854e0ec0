"""Counterflow, inertia and friction (reconstructions).

[The models](../models/counterflow.md) are written in the study file, in `configs/formulas/`. The
references come from [`counterflow.cpp`](../../tools/benchmarks/counterflow.cpp), a plain program of
the same rules; none is a published value. A run has *jammed* if, in one of its blocks of 50 steps,
everyone together gains under 25 cells. *Order* and *velocity* (cells along the heading, per person
and step) are means over steps 1,501 to 2,000 of the runs that did not jam. *T* is the evacuation
time in steps.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import colormaps

from claims import (Claim, Estimate, Row, compare, compare_each, holding, identical, mean, require,
                    show, verdict)
from drawing import Figures, panels, result_of
from lab import Lab, Runs
from stream import Array, Run
from throng.figures import floor, style

ORDER = 55
LENGTH, BLOCK, LEAST_GAIN, WINDOW = 100, 50, 25, 500
REFERENCE_RUNS = 400

# Jam probability, order and velocity. A variant's name ends with its number of people.
CORRIDOR = {
    "plain-100": (0, "0.1145 ± 0.0005", "0.6612 ± 0.0002"),
    "plain-160": (0.013, "0.0759 ± 0.0004", "0.5763 ± 0.0005"),
    "shared-trail-100": (0, "0.0912 ± 0.0003", "0.4654 ± 0.0005"),
    "trail-100": (0, "0.637 ± 0.008", "0.6517 ± 0.0012"),
    "strong-trail-200": (0.495, "0.881 ± 0.014", "0.379 ± 0.005"),
    "ahead-200": (0.023, "0.156 ± 0.002", "0.6135 ± 0.0004"),
    "strong-ahead-200": (0, "0.688 ± 0.003", "0.7608 ± 0.0003"),
    "both-200": (0, "0.915 ± 0.001", "0.6443 ± 0.0006"),
    "both-300": (0.515, "0.929 ± 0.002", "0.5745 ± 0.0018"),
}
QUICK = ("shared-trail-100", "strong-ahead-200", "both-200")


def measure_gains(run: Run) -> dict[str, Any]:
    """Nobody enters or leaves, so every frame has the same people in the same order."""
    people = run.sightings.reshape(len(run.moments), -1)
    moves = (np.diff(run.plan.column[people["cell"]], axis=0) + 1) % LENGTH - 1
    gains = moves @ np.where(people["crowd"][0] == 0, 1, -1)
    return {"jammed": gains.reshape(-1, BLOCK).sum(axis=1).min() < LEAST_GAIN,
            "velocity": gains[-WINDOW:].mean() / people.shape[1]}


def corridor(lab: Lab, variant: str) -> Runs:
    return lab.runs("formulas/counterflow", {"variant": variant}, measure_gains, quick_seeds=12)


def flowing(lab: Lab, variant: str, measure: str) -> Estimate:
    runs = corridor(lab, variant)
    return mean(runs[measure][runs["jammed"] == 0])


def share(chance: float, runs: int) -> Estimate:
    return Estimate(chance, math.sqrt(chance * (1 - chance) / runs), runs)


def jam_row(variant: str, jammed: Array, reference: float) -> Row:
    ours, name = share(float(jammed.mean()), len(jammed)), f"jam probability, {variant}"
    if reference == 0:  # none in the reference's runs
        return require(name, ours, "at most 0.01", ours.value <= 0.01)
    return compare(name, ours, str(share(reference, REFERENCE_RUNS)))


def corridor_claim(lab: Lab) -> Claim:
    rows = []
    for variant in QUICK if lab.quick else CORRIDOR:
        jams, order, velocity = CORRIDOR[variant]
        rows += [jam_row(variant, corridor(lab, variant)["jammed"], jams),
                 compare(f"order, {variant}", flowing(lab, variant, "metrics.order"), order),
                 compare(f"velocity, {variant}", flowing(lab, variant, "velocity"), velocity)]
    with_lanes = ("both-200" if lab.quick else "trail-100", "strong-ahead-200")
    return Claim(
        "Lanes form with a trail for each crowd, or with anticipation, but not with a shared trail",
        rows, verdict(*(flowing(lab, name, "metrics.order").exceeds(0.5) for name in with_lanes),
                      Estimate(0.15).exceeds(flowing(lab, "shared-trail-100", "metrics.order"))),
        "Random placement gives an order of about 9 divided by the number of people.")


def habit_claim(lab: Lab) -> Claim:
    def steps(k_i: float, k_wall: float, *settings: str, seeds: int | None = None) -> Estimate:
        return mean(lab.runs("formulas/inertia-and-walls",
                             {"constants.k_i": k_i, "constants.k_wall": k_wall}, seeds=seeds,
                             settings=settings)["steps"])

    times = {"neither": steps(0, 0), "inertia": steps(1, 0), "walls": steps(0, 0.3),
             "both": steps(1, 0.3)}
    rows = compare_each("T, {}", times, "351.9 ± 0.7, 308.9 ± 0.6, 385.8 ± 0.8, 338.1 ± 0.7")
    if not lab.quick:
        jam = steps(1, 0.3, "crowds.everyone.count=1116", "exits.door.width=1", "model.k_s=2",
                    seeds=100)
        rows.append(compare("T, both, 1,116 people at a door of one cell", jam, "2561.2 ± 2.2"))
    return Claim("Inertia empties a room sooner, and a wall potential later", rows,
                 verdict(times["neither"].exceeds(times["inertia"]),
                         times["walls"].exceeds(times["neither"])))


def friction_claim(lab: Lab) -> Claim:
    times = {zeta: mean(lab.runs("formulas/friction", {"constants.zeta": zeta},
                                 quick_seeds=10)["steps"]) for zeta in (0, 0.22)}
    return Claim("The friction function slows a narrow door",
                 compare_each("T, zeta = {}", times, "2589.4 ± 2.2, 2684.4 ± 2.4"),
                 verdict(times[0.22].exceeds(times[0])))


def built_in_claim(lab: Lab) -> Claim:
    def runs(variant: str) -> Runs:
        return lab.runs("formulas/built-in-terms", {"variant": variant})

    built_in = runs("built-in")
    rows = []
    for variant, formula, coupling in (("static-field", "-2 * distance", "k_s = 2"),
                                       ("dynamic-field", "trace", "k_d = 1")):
        same = runs(variant)["agent_steps"] == built_in["agent_steps"]
        rows += [compare(f"T, `{formula}` in place of {coupling}", mean(runs(variant)["steps"]),
                         str(mean(built_in["steps"]))),
                 show("runs that it repeats, by agent-steps", f"{same.sum()} of {len(same)}")]
    rows.append(identical("runs that `rules.friction` repeats, by agent-steps",
                          runs("friction")["agent_steps"], built_in["agent_steps"]))
    return holding("A formula reproduces a built-in term", rows,
                   "Here the reference is Throng's own built-in term. A formula rounds "
                   "differently, so a run may part from its twin.")


def claims(lab: Lab) -> Iterator[Claim]:
    yield corridor_claim(lab)
    yield habit_claim(lab)
    yield friction_claim(lab)
    yield built_in_claim(lab)


def figures(lab: Lab) -> Figures:
    result = result_of(lab, "formulas/phase-diagram")
    shape = (*result.shape, -1)
    creeping = result.stored("metrics.gain") < LEAST_GAIN / BLOCK
    jammed = ((result.stored("stalled") != 0) | creeping).reshape(shape)
    order = np.ma.masked_where(jammed, result.stored("metrics.order").reshape(shape)).mean(axis=2)
    people = [name.partition("-")[0] for name in result.sweep["variant"]]
    couplings = [f"{value:g}" for value in result.sweep["constants.k_trail"]]
    figure, axes = panels(1, 2, 3.6, sharey=True)
    for ax, values, title, colours in (
            (axes[0], order, "Lane order of the runs that do not jam", "Blues"),
            (axes[1], jammed.mean(axis=2), "Share of the runs that jam", "Oranges")):
        ax.imshow(values.T, origin="lower", vmin=0, vmax=1, aspect="auto",
                  cmap=colormaps[colours].with_extremes(bad=style.GREY))
        for (column, row), value in np.ndenumerate(np.ma.filled(values, np.nan)):
            ax.text(column, row, "" if np.isnan(value) else f"{value:.2f}", ha="center",
                    va="center", size=8, color="white" if value > 0.6 else style.INK)
        ax.set_xticks(range(len(people)), people)
        ax.set_yticks(range(len(couplings)), couplings)
        ax.set(title=title, xlabel="people on 1,000 cells")
    axes[0].set_ylabel("coupling to the own trail, k_trail")
    yield "counterflow-phases", "The phase diagram of counterflow (a reconstruction)", figure

    film = result_of(lab, "lanes", "--seeds", "1").film(0, steps=[0, 2000])
    figure, axes = panels(2, 1, 3.2, sharex=True)
    for frame, ax in enumerate(axes):
        view = floor.FilmView(ax, film)
        view.show(frame)
        ax.set_title(f"step {film.steps[frame]}")
        ax.label_outer()
    figure.suptitle(" ")  # room for the legend
    figure.legend(handles=view.legend_handles(), ncol=2, loc="upper right")
    yield "counterflow-lanes", "Lanes form from a random start", figure
