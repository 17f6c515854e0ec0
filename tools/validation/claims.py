"""What a suite yields: claims, each with the figures on which its verdict rests."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stream import Array

STANDARD_ERRORS = 4


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float = 0.0  # one standard error
    runs: int = 1

    @classmethod
    def parse(cls, text: str) -> Estimate:
        """From "121.8 ± 0.1", or from "60" for an exact value."""
        value, _, error = text.partition("±")
        return cls(float(value), float(error or 0))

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


def average(figures: Sequence[Estimate]) -> Estimate:
    """Of independent figures."""
    return Estimate(float(np.mean([each.value for each in figures])),
                    math.hypot(*(each.error for each in figures)) / len(figures))


def extremes(figures: Sequence[Estimate]) -> tuple[Estimate, Estimate]:
    """The lowest and the highest. A figure that is NaN counts as both."""
    values = [figure.value for figure in figures]
    return figures[int(np.argmin(values))], figures[int(np.argmax(values))]


@dataclass(frozen=True)
class Row:
    measure: str
    ours: str
    reference: str = ""  # a value or a criterion
    outcome: str = ""
    judged: bool = False  # against the reference
    good: bool = True  # it agrees with the reference, or meets it
    failed: bool = False  # it makes the command fail
    reason: str = ""  # for a known miss; the overview lists it, so it must stand on its own


def compare(measure: str, ours: Estimate, reference: str, *, runs: int | None = None) -> Row:
    """Against a reference such as "121.8 ± 0.1", at four combined standard errors.

    A reference with no error is exact, unless `runs` says how many runs it is the mean of: then it
    gets the standard error that so many of our runs would have.
    """
    theirs = Estimate.parse(reference)
    if runs and "±" not in reference:
        theirs = Estimate(theirs.value, ours.error * math.sqrt(ours.runs / runs))
    good = ours.matches(theirs)
    combined = math.hypot(ours.error, theirs.error)
    distance = f" ({(ours.value - theirs.value) / combined:+.1f})" if combined > 1e-9 else ""
    return Row(measure, str(ours), reference, ("agrees" if good else "DIFFERS") + distance,
               judged=True, good=good, failed=not good)


def require(measure: str, ours: Estimate | str, criterion: str, kept: object) -> Row:
    """Against a criterion, which the suite has applied."""
    return Row(measure, str(ours), criterion, "passes" if kept else "FAILS",
               judged=True, good=bool(kept), failed=not kept)


def show(measure: str, ours: Estimate | str, reference: str = "") -> Row:
    """A figure that is not judged."""
    return Row(measure, str(ours), reference)


def bounded(row: Row, figures: Sequence[Estimate], record: str, reason: str = "") -> Row:
    """Holds the figures behind a row to their record, such as "-5.8 ± 0.4, 12.1 ± 0.2".

    The row then fails if and only if a figure is more than four combined standard errors from its
    record, on either side. A row with a criterion needs the `reason` why it misses that.
    """
    if row.judged and not reason:
        raise ValueError(f"the known miss '{row.measure}' has no reason")
    recorded = [Estimate.parse(text) for text in record.split(",")]
    within = all([ours.matches(theirs) for ours, theirs in zip(figures, recorded, strict=True)])
    state = (f"as recorded ({record})" if within
             else f"OUT OF BOUNDS ({', '.join(map(str, figures))}; recorded: {record})")
    return replace(row, outcome=f"{row.outcome}, {state}" if row.outcome else state,
                   failed=not within, reason=reason)


def known(rows: Sequence[Row], reason: str, records: Mapping[str, str]) -> list[Row]:
    """Holds the rows that are known to miss to their records, which are by their measures."""
    return [bounded(row, [Estimate.parse(row.ours)], records[row.measure], reason)
            if row.measure in records else row for row in rows]


@dataclass(frozen=True)
class Claim:
    statement: str
    rows: Sequence[Row]
    verdict: str = ""  # on the statement, from our own figures
    remark: str = ""
    presets: Sequence[str] = ()  # those that it is about, if not its suite's PRESETS


def verdict(*parts: bool) -> str:
    """From the conditions that together make up a claim."""
    return "holds" if all(parts) else "holds in part" if any(parts) else "does not hold"


def holding(statement: str, rows: Sequence[Row], remark: str = "") -> Claim:
    """A statement whose parts are its judged rows."""
    return Claim(statement, rows, verdict(*(row.good for row in rows if row.judged)), remark)


def judged(statement: str, rows: Sequence[Row], remark: str = "", preset: str = "") -> Claim:
    """A test, which passes if all its rows do."""
    return Claim(statement, rows, "passes" if all(row.good for row in rows) else "fails", remark,
                 (preset,) if preset else ())


def met(statement: str, rows: Sequence[Row], remark: str = "") -> Claim:
    """The target of a fit."""
    return Claim(statement, rows, "met" if all(row.good for row in rows) else "missed", remark)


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


def within(measure: str, ours: Estimate, reference: float, share: float, note: str = "") -> Row:
    return require(measure, ours, f"{reference:.4g} ± {share:.0%}{note}",
                   abs(ours.value - reference) <= share * reference)


def each_above_the_last(measure: str, labels: Sequence[str],
                        values: Sequence[Estimate]) -> list[Row]:
    rows = [show(f"{measure}, {labels[0]}", values[0])]
    for label, last, value in zip(labels[1:], values, values[1:]):
        rows.append(require(f"{measure}, {label}", value, "above the last", value.exceeds(last)))
    return rows
