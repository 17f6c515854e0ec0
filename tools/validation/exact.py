"""Exact results.

Closed forms for the exclusion process with parallel update (TASEP), its deterministic limit (rule
184), and a door with friction. The studies are in `configs/exact/`. Flows are people per step.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from claims import Claim, Estimate, compare, holding, identical, mean, verdict
from lab import Lab

ORDER = 0
RING_CELLS = 200
RING_STEPS = 4000  # measured, after the warm-up
LANE_STEPS = 10_000
DOOR_STEPS = 5000


def ring_flow(p: float, cells: int, people: int) -> float:
    """Exact for any size: the stationary weight of each number k of walkers who are unblocked."""
    weights = {k: math.comb(people, k) * math.comb(cells - people - 1, k - 1) / (1 - p) ** k
               for k in range(1, min(people, cells - people) + 1)}
    return p * sum(k * weight for k, weight in weights.items()) / (cells * sum(weights.values()))


def long_ring_flow(p: float, density: float) -> float:
    return (1 - math.sqrt(1 - 4 * p * density * (1 - density))) / 2


def long_lane_flow(p: float, alpha: float, beta: float) -> float:
    least, critical = min(alpha, beta), 1 - math.sqrt(1 - p)
    return least * (p - least) / (p - least**2) if least < critical else critical / 2


def ring(lab: Lab, p: float, density: float, cells: int = RING_CELLS) -> Estimate:
    where = {"variant": f"p-{100 * p:.0f}", "crowds.walkers.density": density}
    runs = lab.runs("exact/tasep-ring", where, seeds=5 if p == 1 else None, quick_seeds=12,
                    settings=[f"plan.room=[{cells}, 1]"])
    return mean(runs["lines.gate.count"] / RING_STEPS)


def ring_claims(lab: Lab) -> Iterator[Claim]:
    cases = [(p, density, RING_CELLS) for p in (0.5, 0.75) for density in (0.2, 0.5, 0.8)]
    yield holding("TASEP on a ring has the flow of parallel update", [
        compare(f"p = {p}, density {density}, {cells} cells "
                f"(endless: {long_ring_flow(p, density):.5f})", ring(lab, p, density, cells),
                f"{ring_flow(p, cells, round(density * cells)):.5f}")
        for p, density, cells in [*cases, (0.5, 0.5, 10)]])
    yield holding("Rule 184 has the flow min(density, 1 - density), with no noise", [
        compare(f"density {density}", ring(lab, 1, density), f"{min(density, 1 - density):.1f}")
        for density in (0.2, 0.5, 0.8)])
    runs = lab.runs("exact/queue")
    gaps = np.rint(np.diff(np.sort(runs.steps("exit_time")))).ravel()
    yield holding("A packed queue releases one walker every second step",
                  [identical("departures two steps after the one before", gaps, np.array(2))])


def lane_claim(lab: Lab) -> Claim:
    rows = []
    for p, alpha, beta in ((0.75, 0.2, 1), (0.75, 1, 0.3), (1, 0.4, 1), (0.75, 1, 1)):
        variant = "-".join(f"{100 * chance:.0f}" for chance in (p, alpha, beta))
        runs = lab.runs("exact/tasep-lane", {"variant": variant}, quick_seeds=12)
        flow, exact = mean(runs["lines.gate.count"] / LANE_STEPS), long_lane_flow(p, alpha, beta)
        name = f"p = {p}, alpha = {alpha}, beta = {beta}"
        if alpha == beta == 1:
            rows.append(compare(f"{name} (endless: {exact:.5f})", flow, "0.25157",
                                runs=300_000 // LANE_STEPS))
        else:
            rows.append(compare(name, flow, f"{exact:.5f}"))
    return holding("TASEP in an open lane has the flow of its three phases", rows,
                   "A finite lane adds a little to the greatest flow, so the last reference is an "
                   "independent simulation of 200 cells.")


def door_flow(lab: Lab, variant: str, friction: float) -> Estimate:
    runs = lab.runs("exact/door", {"variant": variant, "model.friction": friction}, quick_seeds=10)
    return mean((runs["left"][:, -1] - runs["left"][:, 1]) / DOOR_STEPS)


def door_claim(lab: Lab) -> Claim:
    simulated = {"inside": {0: "0.5", 0.3: "0.4121", 0.6: "0.2917", 0.9: "0.1098"},
                 "in-wall": {0: "0.5", 0.3: "0.4118", 0.6: "0.2950", 0.9: "0.1303"}}
    rows, as_formula = [], []
    for variant, references in simulated.items():
        for friction, reference in references.items():
            flow, formula = door_flow(lab, variant, friction), (1 - friction) / (2 - friction)
            name = f"exit cell {variant}, friction {friction} (formula: {formula:.4f})"
            rows.append(compare(name, flow, reference, runs=200_000 // DOOR_STEPS))
            as_formula.append(flow.matches(Estimate(formula)))
    return Claim("A one-cell door passes (1 - friction) / (2 - friction)", rows,
                 verdict(*as_formula),
                 "The formula presumes that the door's neighbours are always occupied, which fails "
                 "above a friction of 0.3. The references are independent simulations.")


def claims(lab: Lab) -> Iterator[Claim]:
    yield from ring_claims(lab)
    yield lane_claim(lab)
    if not lab.quick:
        yield door_claim(lab)
