"""Conventions of the classic model.

The program Kirchner-Model differs from `classic` in three conventions, which are
[open points](../models/classic.md#open-points). The references come from that program, and from a
plain particle model that has each convention as a switch. *T* is the evacuation time in steps of
1,116 people at a door of one cell. *Herding* has k_s = 1 and k_d = 4. *Discounted* also takes one
particle off the cell last left. *Weak* is discounted, with k_s = 0.4, k_d = 1 and no diffusion.
"""

from __future__ import annotations

from collections.abc import Iterator

from claims import Claim, Estimate, compare_each, mean, verdict
from lab import Lab

ORDER = 5


def times(lab: Lab, variants: dict[str, str]) -> dict[str, Estimate]:
    return {name: mean(lab.runs("papers/kirchner-conventions", {"variant": variant},
                                quick_seeds=6)["steps"]) for name, variant in variants.items()}


def claims(lab: Lab) -> Iterator[Claim]:
    # Without the conventions, with them, and Kirchner-Model.
    references = {"herding": ("5455 ± 23", "4529 ± 21", "4488 ± 45"),
                  "discounted": ("4326 ± 17", "3861 ± 10", "3860 ± 21"),
                  "weak": ("4743 ± 28", "3976 ± 42", "3963 ± 27")}
    cases = ["discounted"] if lab.quick else list(references)
    plain, switched, program = map(",".join, zip(*(references[case] for case in cases)))
    without = times(lab, {case: case for case in cases})
    with_all = times(lab, {case: f"{case}-all" for case in cases})
    against_program = compare_each("T, {}, with them, against Kirchner-Model", with_all, program)
    yield Claim("Three conventions close the gap to Kirchner-Model", [
        *compare_each("T, {}, without them", without, plain),
        *compare_each("T, {}, with them", with_all, switched), *against_program,
    ], verdict(all(row.good for row in against_program)))
    if not lab.quick:
        yield Claim("Each convention by itself, in the discounted case", compare_each(
            "T, {}", times(lab, {"exits hold particles": "discounted-exits",
                                 "that, and a particle on leaving": "discounted-leaving",
                                 "hops to open cells": "discounted-hops"}),
            "3975 ± 18, 3214 ± 22, 4271 ± 14"))
