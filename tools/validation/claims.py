"""What a suite yields: claims, each with the figures on which its verdict rests."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stream import Array

STANDARD_ERRORS = 4


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float = 0.0  # one standard error
    runs: int = 1

    def exceeds(self, other: Estimate | float) -> bool:
        """By more than chance can explain."""
        other = other if isinstance(other, Estimate) else Estimate(other)
        margin = STANDARD_ERRORS * math.hypot(self.error, other.error)
        return self.value - other.value > margin + 1e-9

    def matches(self, other: Estimate) -> bool:
        return math.isfinite(self.value) and not self.exceeds(other) and not other.exceeds(self)

    def __str__(self) -> str:
        if not 1e-9 < self.error < math.inf:
            return f"{self.value:.5g}"
        digits = max(0, 1 - math.floor(math.log10(self.error * 10 / 3)))
        return f"{self.value:.{digits}f} ± {self.error:.{digits}f}"


def mean(values: Array | Sequence[float]) -> Estimate:
    """Of one value for each run. A run without a value makes it NaN, which agrees with nothing."""
    runs = len(values)
    error = float(np.std(values, ddof=1)) / math.sqrt(runs) if runs > 1 else 0.0
    return Estimate(float(np.mean(values)), error, runs)


@dataclass(frozen=True)
class Row:
    measure: str
    ours: str
    reference: str = ""  # a value or a criterion
    outcome: str = ""
    good: bool = True
    # Why a row that is not good is expected to be so. It is shown, and the run does not fail.
    known: str = ""

    @property
    def failed(self) -> bool:
        return not self.good and not self.known


def compare(measure: str, ours: Estimate, reference: str, *, runs: int | None = None,
            known: str = "") -> Row:
    """Against a reference such as "121.8 ± 0.1", at four combined standard errors.

    A reference with no error is exact, unless `runs` says how many runs it is the mean of: then it
    gets the standard error that so many of our runs would have.
    """
    value, _, error = reference.partition("±")
    implied = ours.error * math.sqrt(ours.runs / runs) if runs else 0.0
    theirs = Estimate(float(value), float(error) if error else implied)
    good = ours.matches(theirs)
    combined = math.hypot(ours.error, theirs.error)
    distance = f" ({(ours.value - theirs.value) / combined:+.1f})" if combined > 1e-9 else ""
    return Row(measure, str(ours), reference, ("agrees" if good else "DIFFERS") + distance, good,
               known)


def require(measure: str, ours: Estimate | str, criterion: str, met: bool, *,
            known: str = "") -> Row:
    """Against a criterion, which the suite has applied."""
    return Row(measure, str(ours), criterion, "passes" if met else "FAILS", bool(met), known)


def show(measure: str, ours: Estimate | str, reference: str = "") -> Row:
    """A figure that is not judged."""
    return Row(measure, str(ours), reference)


@dataclass(frozen=True)
class Claim:
    statement: str
    rows: Sequence[Row]
    verdict: str = ""  # on the statement, from our own figures
    remark: str = ""


def verdict(*parts: bool) -> str:
    """From the conditions that together make up a claim."""
    return "holds" if all(parts) else "holds in part" if any(parts) else "does not hold"


def rising(values: Iterable[Estimate]) -> bool:
    """It ends higher than it starts, and never falls, each by more than chance."""
    estimates = list(values)
    falls = any(one.exceeds(after) for one, after in zip(estimates, estimates[1:]))
    return estimates[-1].exceeds(estimates[0]) and not falls


def falling(values: Iterable[Estimate]) -> bool:
    return rising(list(values)[::-1])


def compare_each(measure: str, ours: Mapping[Any, Estimate], references: str, *,
                 runs: int | None = None) -> list[Row]:
    """`measure` has {} for each key of `ours`; `references` are in that order, between commas."""
    return [compare(measure.format(key), estimate, reference.strip(), runs=runs)
            for (key, estimate), reference in zip(ours.items(), references.split(","), strict=True)]


def identical(measure: str, one: Array, other: Array) -> Row:
    """Two points must give the same value from each seed."""
    same = int(np.sum(one == other))
    return require(measure, f"{same} of {len(one)}", "all", same == len(one))
