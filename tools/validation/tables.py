"""Writes claims as text for the terminal, and as docs/validation.md with its pages of tables."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from claims import Claim, Row

GENERATED = "<!-- Written by tools/validate, from the suites in tools/validation. -->"

INTRODUCTION = """\
# Validation

Throng is checked against exact results, against independent implementations of the published
models, and against measurements and the RiMEA and IMO tests. This page gives the outcome, and each
suite has a page with its tables.

**For real buildings, read the known misses first.** The presets `calibrated` and `egress` are fits
to experiments. No independent data have validated `calibrated`, and `egress` misses some of those
that were kept out of its fit.
"""

METHOD = """\
## How to read the tables

*Ours* is a mean over seeded runs, with its standard error. *Reference* is an exact result, a
criterion, or a value from an independent implementation of the same rules. A value *agrees* if it
is within four combined standard errors of its reference, and the bracket gives the distance in
standard errors. A reference mean that came without an error is given the error that the same number
of our runs would have.

A *known miss* fails its criterion for a stated reason. Its value is on record, and must stay within
four combined standard errors of that record. So a miss that gets worse, or better, is noticed.
Figures marked *as recorded* have no criterion, and are held in the same way.

The seeds are fixed, so every machine gives these figures. The points of a study use common random
numbers, so neighbouring rows tend to err in the same direction.

## Repeating it

    tools/validate                          # every suite, in about half an hour
    tools/validate attraction corner        # some suites
    tools/validate --quick                  # the subset that the tests run
    tools/validate --page docs/validation.md --figures docs/figures/validation   # these pages
    tools/validate --record                 # the verdicts that reports quote

The command exits with 1 if a row differs from its reference, fails its criterion without being a
known miss, or has left its bounds. The studies are in `configs/`, and `throng run` takes them as
they are.
"""

REFUTED = """\
## Claims about the models that do not hold

A correct implementation can show that a claim does not hold. Each verdict is worked out from our
values, and the tables also mark the claims that hold only in part. The papers' pictures were not
available, so the claims are those of their text, and the figures are our own versions.
"""


@dataclass(frozen=True)
class Findings:
    name: str
    title: str
    introduction: str
    claims: Sequence[Claim]
    figures: Sequence[tuple[Path, str]]  # with the caption

    @property
    def rows(self) -> list[Row]:
        return [row for claim in self.claims for row in claim.rows]


def tally(rows: Sequence[Row]) -> str:
    judged = [row for row in rows if row.judged]
    known = sum(not row.good and not row.failed for row in judged)
    failed = sum(row.failed for row in rows)
    return (f"{sum(row.good and not row.failed for row in judged)} of {len(judged)} agree or pass"
            + (f"; {known} known {'miss' if known == 1 else 'misses'}" if known else "")
            + (f"; {failed} NOT, UNEXPLAINED" if failed else ""))


def reasons(claim: Claim) -> list[str]:
    return list(dict.fromkeys(row.reason for row in claim.rows if row.reason))


def claim_text(claim: Claim) -> str:
    lines = [f"  {claim.statement}" + (f": {claim.verdict}" if claim.verdict else "")]
    lines += [f"    {row.measure:<54} {row.ours:>17} {row.reference:>17}  {row.outcome}".rstrip()
              for row in claim.rows]
    for note in [claim.remark, *reasons(claim)]:
        lines += textwrap.wrap(note, 100, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


def table_row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def link(text: str, target: Path, page: Path) -> str:
    return f"[{text}]({quote(Path(os.path.relpath(target, page.parent)).as_posix())})"


def suite_path(suite: Findings, overview: Path) -> Path:
    return overview.parent / "validation" / f"{suite.name}.md"


def suite_page(suite: Findings, overview: Path) -> Iterator[str]:
    page = suite_path(suite, overview)
    yield f"# {suite.title}\n\n{suite.introduction}\n"
    yield f"{link('Validation', overview, page)} says how to read the tables.\n"
    for path, caption in suite.figures:
        yield f"!{link(caption, path, page)}\n"
    for claim in suite.claims:
        yield f"## {claim.statement}\n"
        verdict = f"**{claim.verdict.capitalize()}.**" if claim.verdict else ""
        if notes := " ".join(filter(None, [verdict, claim.remark, *reasons(claim)])):
            yield textwrap.fill(notes, 100, break_on_hyphens=False) + "\n"
        if claim.rows:
            yield "| Measure | Ours | Reference | Check |\n|---|--:|--:|---|"
            yield from (table_row(row.measure, row.ours, row.reference, row.outcome)
                        for row in claim.rows)
            yield ""


def overview_page(suites: Sequence[Findings], page: Path) -> Iterator[str]:
    def item(text: str, *sources: Findings) -> str:
        wrapped = textwrap.fill(text, 100, initial_indent="- ", subsequent_indent="  ",
                                break_on_hyphens=False)
        links = dict.fromkeys(link(one.name, suite_path(one, page), page) for one in sources)
        return f"{wrapped}\n  ({', '.join(links)})"

    yield INTRODUCTION
    yield "| Suite | Figures checked |\n|---|---|"
    for suite in suites:
        yield table_row(link(suite.title, suite_path(suite, page), page), tally(suite.rows))
    misses: dict[str, list[Findings]] = {}
    # The last suites are those that bear on real buildings.
    for suite in reversed(suites):
        for reason in (reason for claim in suite.claims for reason in reasons(claim)):
            misses.setdefault(reason, []).append(suite)
    if misses:
        yield "\n## Known misses\n"
        yield from (item(reason, *sources) for reason, sources in misses.items())
    if refuted := [item(f"“{claim.statement}.”", suite) for suite in suites
                   for claim in suite.claims if claim.verdict == "does not hold"]:
        yield from ("\n" + REFUTED, *refuted)
    yield "\n" + METHOD


def write_pages(suites: Sequence[Findings], overview: Path) -> None:
    """The suites' pages go into the folder `validation` beside the overview."""
    pages = {suite_path(suite, overview): suite_page(suite, overview) for suite in suites}
    for path, lines in {**pages, overview: overview_page(suites, overview)}.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join([*lines, GENERATED, ""]), encoding="utf-8")
