"""Rare events.

The search method [`rare-event`](../rare-events.md), set against probabilities that are known
exactly. The studies are in `configs/rare-event/`. Each trial is a whole search with a master seed
of its own.
"""

from __future__ import annotations

import json
import math
import resource
from collections.abc import Iterator
from dataclasses import dataclass

import h5py
import numpy as np

from claims import Claim, Row, compare, holding, mean, require, show
from lab import Lab, study_path
from stream import Array

ORDER = 7
TRIALS = 20


@dataclass(frozen=True)
class Trial:
    value: float  # NaN if the search gave no number
    low: float
    high: float
    relative_error: float
    seconds: float  # of CPU time


def timed_run(lab: Lab, *words: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    lab.throng("run", *words, "-o", "rare.h5", "--quiet", "--overwrite", "--threads=1",
               "--set=record.run_groups=0")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def search(lab: Lab, name: str, seed: int, *settings: str) -> Trial:
    seconds = timed_run(lab, str(study_path(f"rare-event/{name}")), f"--set=run.master_seed={seed}",
                        *(f"--set={setting}" for setting in settings))
    answer = json.loads(lab.throng("analyze", "rare.h5", "--format=json"))["search"]
    if answer["probability"] is None:
        return Trial(math.nan, math.nan, math.nan, math.nan, seconds)
    with h5py.File(lab.scratch / "rare.h5") as result:
        estimates = result["splitting.estimate"][result["point_id"][:] >= answer["points"][0]]
    error = estimates.std(ddof=1) / estimates.mean() / math.sqrt(len(estimates))
    return Trial(**answer["probability"], relative_error=error, seconds=seconds)


def plain_runs(lab: Lab, name: str, runs: int) -> tuple[Array, float]:
    """Their evacuation times, and the CPU time of one."""
    seconds = timed_run(lab, str(lab.without_search(f"rare-event/{name}")), f"--seeds={runs}")
    with h5py.File(lab.scratch / "rare.h5") as result:
        return result["evacuation_time"][:], seconds / runs


def lane_tail(forward: float, back: float, limit: int) -> float:
    """The chance that a walker has not reached the door, 20 cells on, a step before the limit.

    In a step they go forward, stay and go back with the weights `forward`, 1 and `back`.
    """
    moves = np.diag([forward] * 20, 1) + np.eye(21) + np.diag([back] * 20, -1)
    moves /= moves.sum(axis=1, keepdims=True)
    return float(np.linalg.matrix_power(moves[:20, :20], limit - 1)[0].sum())


def exact_claim(lab: Lab) -> Claim:
    cases = {"hesitant-walker": lane_tail(0.7 / 0.3, 0, 52),
             "wandering-walker": lane_tail(math.e, 1 / math.e, 87),
             "tiny-room": 9.186318e-7}
    rows: list[Row] = []
    covered: list[bool] = []
    for name, exact in cases.items():
        trials = [search(lab, name, seed) for seed in range(1, TRIALS + 1)]
        rows.append(compare(f"{name}: estimate over {exact:.4g}",
                            mean([one.value / exact for one in trials]), "1"))
        hits = [one.low <= exact <= one.high for one in trials]
        rows.append(show(f"{name}: intervals that cover", f"{sum(hits)} of {TRIALS}"))
        covered += hits
    rows.append(require("intervals that cover, in all", f"{sum(covered)} of {len(covered)}",
                        "at least 90%", sum(covered) >= 0.9 * len(covered)))
    return holding("Splitting finds exact probabilities near one in a million", rows,
                   "The walkers' values are worked out here from their Markov chains. The room's "
                   "comes from the Markov chain of its occupied cells, solved apart from Throng. A "
                   "search that gives no number counts as a miss.")


def plain_claim(lab: Lab) -> Claim:
    times, _ = plain_runs(lab, "small-room", 200_000)
    plain = mean((times > 77) * 1e4)
    split = mean([search(lab, "small-room", seed, "search.above=77").value * 1e4
                  for seed in range(1, 4)])
    row = compare("20 people: runs over 77 steps, in 10,000", split, str(plain))
    return holding("Where plain runs can tell, they agree", [row],
                   "The reference is 200,000 plain runs.")


def gain_claim(lab: Lab) -> Claim:
    rows = []
    for name, people, least, count in (("small-room", 20, 1000, 4), ("full-room", 100, 200, 3)):
        trials = [search(lab, name, seed, "search.relative_error=0.2") for seed in range(count)]
        _, one_run = plain_runs(lab, name, 400_000 // people)
        chance = mean([one.value * 1e6 for one in trials])
        work = np.mean([one.seconds * one.relative_error**2 for one in trials])
        gain = one_run / (chance.value * 1e-6) / work
        rows += [show(f"{people} people: probability, in a million", chance),
                 require(f"{people} people: gain in CPU time", f"{gain:.0f}", f"at least {least}",
                         gain >= least)]
    return holding("Near one in a million, splitting is far cheaper than plain runs", rows,
                   "The gain is the CPU time that plain runs would need for the same relative "
                   "error, over that of the whole search, with its pilot and its tuning.")


def refusal_claim(lab: Lab) -> Claim:
    rare_delay = "crowds.everyone.delay={ lognormal = [0.2, 0.6] }"
    rows = []
    for what, name, settings in (("a gridlock in counterflow", "gridlock", ()),
                                 ("a rare pre-movement time", "small-room", (rare_delay,))):
        numbers = sum(math.isfinite(search(lab, name, seed, *settings).value) for seed in range(5))
        rows.append(require(f"{what}: searches that give a number", f"{numbers} of 5", "none",
                            numbers == 0))
    return holding("Where splitting fails, it gives no number", rows)


def claims(lab: Lab) -> Iterator[Claim]:
    if not lab.quick:  # tests/cli/test_rare_event.py has a quick exact case
        yield from (claim(lab) for claim in (exact_claim, plain_claim, gain_claim, refusal_claim))
