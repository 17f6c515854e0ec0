"""Searches.

The [methods of a search](../search.md), set against answers that are known. *Exact* problems draw
their runs from a formula, so that many searches are cheap. The others simulate a room with
`throng run`, and their studies are in `configs/search/`. Each trial has a master seed of its own.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from claims import STANDARD_ERRORS, Claim, Estimate, Row, compare, holding, mean, require, show
from lab import Lab, study_path
from stream import Array

ORDER = 3

PRIORS = {"model.k_s": (1.0, 5.0), "model.friction": (0.0, 0.8), "constants.dummy": (0.0, 1.0)}
CURVE_TIMES = (3, 6, 10, 15, 20, 26, 33, 42, 55)


def exact(lab: Lab, problem: str, trials: int, budget: int = 0) -> dict[str, Array]:
    table = lab.throng(problem, str(trials), str(budget), program="throng-search-trials")
    names, *rows = (line.split() for line in table.splitlines())
    return dict(zip(names, np.array(rows, dtype=float).T, strict=True))


def carry_out(lab: Lab, study: Path, *settings: str) -> Path:
    lab.throng("run", study, "-o", "search.h5", "--overwrite", "--threads=1",
               "--set=record.run_groups=0", *(f"--set={setting}" for setting in settings))
    return lab.scratch / "search.h5"


def answer_to(lab: Lab, study: str, *settings: str) -> dict[str, Any]:
    result = carry_out(lab, study_path(f"search/{study}"), *settings)
    return dict(json.loads(lab.throng("analyze", result, "--format=json"))["search"])


def column(result: Path, name: str) -> Array:
    with h5py.File(result) as file:
        return np.asarray(file[name].asstr() if file[name].dtype == object else file[name])


def share(events: Array) -> str:
    return f"{int(np.sum(events))} of {len(events)}"


def at_most(measure: str, values: Array, limit: float) -> Row:
    return require(measure, mean(values), f"at most {limit:g}", mean(values).value <= limit)


def seldom(measure: str, events: Array) -> Row:
    return require(measure, share(events), "at most 5%", mean(events).value <= 0.05)


def covers(measure: str, covered: Array) -> Row:
    """Few trials cannot show a share to within five points, so the range then widens."""
    margin = 0.05 if len(covered) >= 400 else STANDARD_ERRORS * math.sqrt(0.09 / len(covered))
    low, high = 0.9 - margin, min(1.0, 0.9 + margin)
    return require(measure, share(covered), f"{low:.0%} to {high:.0%}",
                   low <= mean(covered).value <= high)


def threshold_claims(lab: Lab) -> Iterator[Claim]:
    trials = 100 if lab.quick else 2000
    counts, failing, plateau = (exact(lab, problem, trials)
                                for problem in ("head-counts", "all-failing", "plateau"))
    yield holding("A failing value is certified at most 5% of the time", [
        seldom(measure, found["unsafe"])
        for measure, found in [("exact: a rising share of late runs", counts),
                               ("exact: 88 of 128 values are late in 5.1% of runs", plateau),
                               ("exact: all 128 are late in 5.01%", failing)]])
    rows = [at_most("exact: people short of the true limit", counts["short"], 3),
            at_most("exact: runs", counts["runs"], 3500),
            show("exact: searches that end more than three short", share(counts["short"] > 3)),
            show("exact: searches that take more than 3,500 runs", share(counts["runs"] > 3500))]
    if not lab.quick:
        answers = [answer_to(lab, "head-count", f"run.master_seed={seed}") for seed in range(10)]
        short = np.array([102 - answer["threshold"]["value"] for answer in answers])
        rows += [at_most("room, 10 searches: people short of 102", short, 3),
                 require("room: answers above 102", share(short < 0), "none", all(short >= 0)),
                 at_most("room: runs", np.array([answer["runs"] for answer in answers]), 3500)]
    yield holding("Over 128 head counts, a threshold comes within three people in 3,500 runs", rows,
                  "Both hold on average. A search takes more runs when two confirmations fail. In "
                  "the room, sweeps find 4.3% of runs late with 102 people and 6.2% with 103.")


def true_mean(lab: Lab, layout: dict[str, Any]) -> float:
    settings = [f"{key}={value}" for key, value in layout.items()]
    result = carry_out(lab, lab.without_search("search/layout"), "run.seeds=1000", *settings)
    return float(np.mean(np.minimum(column(result, "evacuation_time"), 400)))


def random_layout(lab: Lab, runs: int, seed: int) -> dict[str, Any]:
    """The best of layouts that are drawn at random, with eight runs each."""
    text = study_path("search/layout").read_text(encoding="utf-8")
    factors = text.partition("[search.factors]")[2]
    design = f'[design]\nmethod = "random"\ninvalid = "skip"\nsamples = {runs // 8}\n'
    study = lab.without_search("search/layout", f"{design}[design.factors]{factors}")
    result = carry_out(lab, study, "run.seeds=8", f"run.master_seed={seed}")
    best = 8 * np.argmin(column(result, "evacuation_time").reshape(-1, 8).mean(axis=1))
    return {key: column(result, key)[best] for key in re.findall(r'(?m)^"(.+?)"', factors)}


def beats(measure: str, ours: Estimate, random: Estimate) -> Row:
    return require(measure, ours, f"no more than {random}", not ours.exceeds(random))


def optimize_claims(lab: Lab) -> Iterator[Claim]:
    trials = 20 if lab.quick else 400
    rows = []
    bowls = {budget: exact(lab, "bowl", trials, budget) for budget in (500, 2000)}
    for budget, found in bowls.items():
        random = min(map(mean, exact(lab, "random-bowl", trials, 4 * budget).values()),
                     key=lambda estimate: estimate.value)
        rows.append(beats(f"exact bowl, least 40: {budget:,} runs", mean(found["truth"]), random))
    fresh = [compare("exact bowl: reported less true mean", mean(bowls[2000]["error"]), "0"),
             compare("exact bowl: share of 95% intervals that cover",
                     Estimate(float(np.mean(bowls[2000]["covered"])), math.sqrt(0.0475 / trials)),
                     "0.95")]
    for budget in () if lab.quick else (500, 2000):
        truths, errors, chance = [], [], []
        for seed in range(100, 110):
            answer = answer_to(lab, "layout", f"search.budget={budget}", f"run.master_seed={seed}")
            [best] = answer["best"]
            keys = [factor["key"] for factor in answer["factors"]]
            truths.append(true_mean(lab, dict(zip(keys, best["values"]))))
            errors.append(best["means"][0]["value"] - truths[-1])
            chance.append(true_mean(lab, random_layout(lab, 4 * budget, seed)))
        rows.append(beats(f"room, 10 searches: {budget:,} runs", mean(truths), mean(chance)))
        fresh.append(compare(f"room, {budget:,} runs: reported less true mean", mean(errors), "0"))
    yield holding("An optimisation gives what random search gives with four times the runs", rows,
                  "The figures are the true means of the winners. Random search has 8 runs for "
                  "each layout in the room, and the best of 4, 8 and 16 on the bowl, which has "
                  f"five whole numbers, a choice and noise. The bowl had {trials} searches.")
    yield holding("The winner's value comes from fresh seeds, and does not flatter it", fresh)

    front = exact(lab, "front", trials // 4, 4000)
    limited = exact(lab, "constrained", trials, 2000)
    yield holding("An optimisation finds a front, and keeps a constraint", [
        at_most("exact: height above the front 40, 41, 44, in 4,000 runs", front["excess"], 1),
        seldom("exact: winners that miss the constraint", limited["unsafe"]),
        show("exact: searches with a winner", share(limited["answered"])),
        show("exact: its cost", mean(limited["cost"][limited["answered"] == 1]), "least: 9.74")])


def calibrate_room(lab: Lab, seed: int) -> dict[str, tuple[bool, bool]]:
    """For each parameter, whether its interval covers the truth, and whether it is determined."""
    random = np.random.default_rng(seed)
    truth = {key: random.uniform(*ends) for key, ends in PRIORS.items()}
    experiment = carry_out(lab, lab.without_search("search/known-truth"),
                           f"run.master_seed={10**6 + seed}",
                           *(f"{key}={value}" for key, value in truth.items()))
    left = np.nan_to_num(column(experiment, "left"), nan=20).mean(axis=0)
    curve = lab.scratch / "left.csv"
    curve.write_text("time,value,sd\n" + "".join(
        f"{time},{left[min(time, len(left) - 1)] + random.normal(0, 0.2)},0.2\n"
        for time in CURVE_TIMES), encoding="utf-8")
    moves = np.mean(column(experiment, "moves_per_person")) + random.normal(0, 0.05)
    answer = answer_to(lab, "known-truth", f"run.master_seed={seed}",
                       f"search.observed={{ left = '{curve}', "
                       f"moves_per_person = {{ value = {moves}, sd = 0.05 }} }}")
    found = {one["key"]: (one["low"] <= truth[one["key"]] <= one["high"], one["determined"])
             for one in answer["posterior"]}
    return {key: found.get(key, (False, False)) for key in PRIORS}


def calibrate_claims(lab: Lab) -> Iterator[Claim]:
    budget, trials = (2000, 20) if lab.quick else (20_000, 400)
    queue = exact(lab, "queue", trials, budget)
    rows = [covers(f"exact queue: {name}", queue[f"{name}_covered"])
            for name in ("delay", "flow", "dummy")]
    dummy = queue["dummy_determined"]
    called = [require("exact queue: the dummy is determined", share(dummy), "none", not any(dummy)),
              require("exact queue: the flow is determined", share(queue["flow_determined"]),
                      "at least 90%", mean(queue["flow_determined"]).value >= 0.9)]
    if not lab.quick:
        rooms = [calibrate_room(lab, seed) for seed in range(20)]
        covered, determined = ({key: np.array([room[key][part] for room in rooms])
                                for key in PRIORS} for part in (0, 1))
        rows += [covers(f"room: {key}", covered[key]) for key in PRIORS]
        called += [require("room: the dummy is determined", share(determined["constants.dummy"]),
                           "none", not any(determined["constants.dummy"])),
                   *(show(f"room: {key} is determined", share(determined[key]))
                     for key in list(PRIORS)[:2])]
    beta = exact(lab, "binomial", 2 if lab.quick else 20, budget)
    rows += [require(f"exact: 100 advances in 160 attempts, {name}", mean(beta[name]),
                     f"{point} ± 0.01", abs(mean(beta[name]).value - point) < 0.01)
             for name, point in [("low", 0.5601), ("median", 0.6240), ("high", 0.6850)]]
    yield holding("The 90% intervals of a calibration cover 85 to 95% of known truths", rows,
                  f"Each truth is drawn from the priors, and has a search of {budget:,} runs. One "
                  "that gets no answer counts as not covered. The room is fitted to its "
                  "evacuation curve and its moves per person, as means of three runs. Its few "
                  "truths can show only a gross fault.")
    yield holding("A parameter that the data do not determine is called so", called)


def claims(lab: Lab) -> Iterator[Claim]:
    yield from threshold_claims(lab)
    yield from optimize_claims(lab)
    yield from calibrate_claims(lab)
