"""Formulas in the study file, against the same terms and models written by hand."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from statistics import median

from cases import ROOMS, in_turns, rate_of
from harness import ROOT, Bench

FLOW = replace(ROOMS["flow"], runs=300)
WALLS = 'fields.wall.distance_to = "walls"\n'

# term_costs.cpp has each of them by hand, and checks that the two agree.
TERMS = {
    "field": WALLS + 'terms.own = "0.3 * wall"',
    "habit": WALLS + 'terms.own = "straight + 0.3 * min(wall, 10)"',
    "leader": 'crowds.everyone.group_size = 3\n'
              'terms.own = "-1.5 * hypot(x - leader.x, y - leader.y)"',
    "panic": WALLS + 'state.panic.start = "random() < 0.5"\n'
                     'terms.own = "3 * panic * trace - 2 * exp(-wall / 3)"',
}


def term_costs(bench: Bench) -> None:
    program = bench.program.with_name("throng-term-costs")
    for name, term in TERMS.items():
        for neighbours in (4, 8):
            study = bench.study("term", FLOW.study(more=f"model.neighbours = {neighbours}\n{term}"))
            turns = [[float(word) for word in line.split()]
                     for line in bench.command(program, study, name).output.splitlines()]
            by_hand, formula = map(median, zip(*turns))
            bench.report_median(f"{name}, {neighbours} neighbours: {formula:.1f} against "
                                f"{by_hand:.1f} ns", [ours / hand for hand, ours in turns],
                                at_most=3.5)


def measure(bench: Bench) -> None:
    term_costs(bench)
    in_turns(bench, "habit over classic", partial(rate_of, bench, FLOW.study()),
             partial(rate_of, bench, FLOW.study(more=TERMS["habit"])), target=0.5, turns=7)

    def baseline_lanes() -> float:
        """Both points of the study, which have the same number of agent-steps."""
        return 2 / sum(1 / bench.baseline_rate(f"people=200 k_d=2 k_a={k_a} runs=5", "counterflow")
                       for k_a in (1, 4))

    lanes = (ROOT / "configs/lanes.toml").read_text(encoding="utf-8")
    in_turns(bench, "lanes", baseline_lanes, partial(rate_of, bench, lanes), target=3, turns=3)
