"""NIST verification tests.

The tests of NIST Technical Note 1822 that need neither smoke nor lifts, under the `egress` preset.
Nothing was fitted to them. Where the note gives no tolerance, it is ours.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import Any

import numpy as np

from claims import (Claim, Estimate, Row, bounded, each_above_the_last, judged, known, mean,
                    require, show, within)
from lab import Lab
from rimea import at_the_wrong_exit, moves_through_the_wall, queue_row
from stairs import time_on_flight
from stream import Array, Run

ORDER = 86
PRESETS = ("egress",)

EGRESS = ["model.preset=egress"]


def follows(measure: str, values: Array, distribution: Callable[[float], float]) -> Row:
    """By the test of Kolmogorov and Smirnov, at a level of 0.001."""
    shares = np.array([distribution(value) for value in np.sort(values.ravel())])
    people = len(shares)
    gap = np.abs(shares - (np.arange(people) + 0.5) / people).max() + 0.5 / people
    most = 1.95 / math.sqrt(people)
    return require(f"{measure}: largest gap between the cumulative shares", f"{gap:.3f}",
                   f"below {most:.3f}", gap < most)


def starts(run: Run) -> dict[str, Any]:
    return {"started": run.first_moves()}


def premovement(lab: Lab) -> Claim:
    spread = math.sqrt(math.log(1 + (15 / 40) ** 2))
    logarithm = NormalDist(math.log(40) - spread**2 / 2, spread)
    laws: dict[str, Callable[[float], float]] = {
        "{ uniform = [10, 100] }": lambda time: (time - 10) / 90,
        "{ normal = [50, 10], min = 0 }": NormalDist(50, 10).cdf,
        "{ lognormal = [40, 15] }": lambda time: logarithm.cdf(math.log(time))}
    return judged("NIST 1.1: people start as each distribution says", [
        follows(given.split()[1], lab.runs(
            "buildings/nist-open", {"variant": "starts"}, starts, seeds=50, quick_seeds=3,
            settings=[f"crowds.everyone.delay={given}"])["started"], law)
        for given, law in laws.items()])


def corridor(lab: Lab) -> Claim:
    return judged("NIST 2.1: a walker keeps the set speed in a corridor", [
        within(f"time over 40 m, {way}, s", mean(lab.runs(
            "buildings/nist-21", {"variant": way}, quick_seeds=3)["evacuation_time"]), 40, 0.05)
        for way in ("straight", "slanted")])


def long_stair(lab: Lab) -> Claim:
    settings = ["storeys.low.room=[86, 2]", "storeys.high.room=[86, 2]",
                "storeys.high.elevation=60",
                "obstacles.beneath.area=[3, 0, 83, 2]", "obstacles.void.area=[0, 0, 83, 2]",
                "stairs.flight.flights=[[3, 1], [83, 1]]", "profiles.walker.speed_up=1",
                "profiles.walker.speed_down=1"]
    return judged("NIST 2.2: a walker keeps the set speed on a stair", [
        within(f"time on 100 m, {way}, s", time_on_flight(lab.runs(
            "buildings/flight", {"variant": way}, quick_seeds=2, settings=settings)), 100, 0.05)
        for way in ("up", "down")])


def corner(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-06", measure=moves_through_the_wall, every_tick=True, seeds=20,
                    quick_seeds=2, settings=EGRESS)
    through, fewest = runs["through"].sum(), runs["evacuated"].min()
    return judged("NIST 2.3: all get round a corner", [
        require("fewest who arrive in a run", f"{fewest:.0f}", "20", fewest == 20),
        require("moves through a wall", f"{through:.0f}", "0", through == 0)])


def eastward_speeds(run: Run) -> dict[str, Any]:
    tracks = run.tracks()
    last = np.sum(tracks >= 0, axis=0) - 1
    gone = run.plan.x[tracks[last, np.arange(len(last))]] - run.plan.x[tracks[0]]
    return {"speeds": gone / run.moments["time"][last]}


def speeds(lab: Lab) -> Claim:
    runs = lab.runs("buildings/nist-open", {"variant": "speeds"}, eastward_speeds, seeds=10,
                    quick_seeds=1)
    return judged("NIST 2.4: speeds follow their distribution", [
        follows("uniform from 0.5 to 2 m/s", runs["speeds"], lambda speed: (speed - 0.5) / 1.5)])


def counterflow(lab: Lab) -> Claim:
    counts = (0, 10, 50, 100)
    times = [mean(lab.runs("rimea/imo-08", {"crowds.opposing.count": count},
                           settings=EGRESS)["crowd_evacuation_time"][:, 0]) for count in counts]
    rows = each_above_the_last("time, s", [f"{count} opposing" for count in counts], times)
    return judged("NIST 2.8: the time to cross grows with the counterflow", known(
        rows, "In NIST 2.8, 100 opposing people cost only 2% more time than 50, which is too "
        "little to tell from chance at four standard errors.", {rows[-1].measure: "81.5 ± 0.5"}))


def group(lab: Lab) -> Claim:
    def spread(variant: str) -> Estimate:
        runs = lab.runs("buildings/nist-29", {"variant": variant}, leaving_of_group, quick_seeds=3)
        return mean(runs["spread"])

    own = spread("own_speeds")
    return judged("NIST 2.9: a group leaves together", [
        bounded(require("first to last of the group, s", own, "at most 10", own.value <= 10), [own],
                "23.6 ± 0.7", "People of different speeds do not wait for each other. A group "
                "stays together only if it shares one speed, as with `group_size`."),
        show("the same with group_size, all at 0.5 m/s", spread("one_speed"))])


def leaving_of_group(run: Run) -> dict[str, Any]:
    left = run.sightings[run.sightings["left"] & (run.sightings["crowd"] < 2)]
    return {"spread": np.ptp(run.moments["time"][left["frame"]])}


def ramp(lab: Lab) -> Claim:
    usual, slow = (mean(lab.runs("buildings/nist-210", {"crowds.first.speed": speed})
                        ["crowd_evacuation_time"][:, 1]) for speed in (1.25, 0.4))
    rows = each_above_the_last("time of the 24, s", ["one more at 1.25 m/s", "one at 0.4 m/s"],
                               [usual, slow])
    return judged("NIST 2.10: people are slower behind a wheelchair on a ramp", known(
        rows, "Everybody takes one cell, so a wheelchair is slow but not wide, and the others "
        "walk past it.", {rows[1].measure: "17.00 ± 0.03"}))


def assigned_exits(lab: Lab) -> Claim:
    runs = lab.runs("rimea/rimea-10", measure=at_the_wrong_exit, seeds=20, quick_seeds=2,
                    settings=EGRESS)
    wrong, fewest = runs["wrong"].sum(), runs["evacuated"].min()
    return judged("NIST 3.1: all use their assigned exit", [
        require("fewest who leave in a run", f"{fewest:.0f}", "23", fewest == 23),
        require("people at the wrong exit", f"{wrong:.0f}", "0", wrong == 0)])


def exit_choice(lab: Lab) -> Iterator[Claim]:
    def share(variant: str) -> Estimate:
        counts = lab.runs("buildings/nist-hall", {"variant": variant})["exit_count"]
        return mean(100 * (1 - counts[:, 0]))

    alone, led, familiar, shut = map(share, ("alone", "led", "familiar", "shut"))
    first = show("% who take exit 2 alone", alone)
    yield judged("NIST 3.2: a person follows another to an exit", [
        first, bounded(require("% who take it behind another", led, "more", led.exceeds(alone)),
                       [led], "35 ± 3", "Under `egress`, nobody follows another to an exit. People "
                       "steer away from others instead.")])
    yield judged("NIST 3.3: a familiar exit is used more", [
        first, require("% who take it if it is theirs", familiar, "more", familiar.exceeds(alone))],
        "Familiarity is the list of a crowd's exits. It has no degrees.")
    yield judged("NIST 4.1: an exit that shuts is not used", [
        require("% who take the open exit", shut, "100", shut.value == 100)])


def congestion(lab: Lab) -> Iterator[Claim]:
    runs = lab.runs("buildings/nist-51", quick_seeds=3)
    yield judged("NIST 5.1: queues form at the room's exit and at the stair", [
        queue_row(runs, "room", "the room's exit", expected=True),
        queue_row(runs, "stair", "the stair", expected=True)],
        "A queue moves at less than half the free speed.")
    if lab.quick:
        return
    widths = (1.0, 1.2, 1.4, 1.6, 1.8)
    flows = [mean(lab.runs("buildings/nist-51", settings=[f"stairs.flight.width={width}"])
                  ["lines.foot.flow"]) for width in widths]
    yield judged("ISO 20414, test 12: the flow on a stair grows with its width",
                 each_above_the_last("flow, per s", [f"{width} m" for width in widths], flows),
                 "The test is second-hand. Its layout is that of NIST 5.1.")


def design_flow_row(flow: Estimate, preset: str) -> Row:
    row = require("flow through 1 m, per s", flow, "at most 1.33", flow.value <= 1.33)
    if preset != "egress":
        return row
    return bounded(row, [flow], "2.009 ± 0.002", "A door under `egress` passes the flow of "
                   "experiments, which is above design limits. `egress-sfpe` keeps them.")


def door_flow(lab: Lab) -> Iterator[Claim]:
    for preset in ("egress-sfpe",) if lab.quick else ("egress-sfpe", "egress"):
        runs = lab.runs("rimea/imo-04", seeds=20, quick_seeds=3,
                        settings=[f"model.preset={preset}", "exits.door.width=1"])
        yield judged(f"NIST 5.2: the flow through a door stays below a design limit ({preset})",
                     [design_flow_row(mean(runs["lines.door.flow"]), preset)], preset=preset)


def claims(lab: Lab) -> Iterator[Claim]:
    for test in (premovement, corridor, long_stair, corner, speeds, counterflow, group, ramp,
                 assigned_exits):
        if not lab.quick or test not in (counterflow, group, ramp):
            yield test(lab)
    for tests in (congestion, door_flow) if lab.quick else (exit_choice, congestion, door_flow):
        yield from tests(lab)
