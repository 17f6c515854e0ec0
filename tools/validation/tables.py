"""Writes claims as text for the terminal and as the page docs/validation.md."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from claims import Claim, Row

INTRODUCTION = """\
# Validation

    tools/validate                          # everything below, in a few minutes
    tools/validate attraction corner        # some suites
    tools/validate --quick                  # the subset that the tests run
    tools/validate --figures DIR            # also draws the figures
    tools/validate --page docs/validation.md --figures docs/figures/validation   # writes this page

Each table asks two questions.

- **Does Throng compute the model?** *Ours* is a mean over seeded runs with its standard error.
  *Reference* is an exact result, a criterion, or a value from an independent implementation of the
  same rules. A value *agrees* within four combined standard errors, and the bracket gives the
  distance in those. A reference mean that came without an error is given the error that as many of
  our runs have. The command exits with 1 if a row differs or fails with no known reason.
- **Does the model do what is claimed?** The *verdict* is worked out from our values. A correct
  implementation can show that a claim does not hold.

The seeds are fixed, so every machine gives these figures. The points of a study share their seeds,
so neighbouring rows tend to err in the same direction. The papers' experiments are the studies in
`configs/papers/`, which `throng run` takes as they are. The papers' pictures were not available, so
their claims are those of their text, and the figures here are our own versions.
"""


@dataclass(frozen=True)
class Findings:
    name: str
    title: str
    introduction: str
    claims: Sequence[Claim]
    figures: Sequence[tuple[str, str]]  # path from the page, caption

    @property
    def rows(self) -> list[Row]:
        return [row for claim in self.claims for row in claim.rows]


def tally(rows: Sequence[Row]) -> str:
    judged = [row for row in rows if row.outcome]
    known = sum(not row.good and not row.failed for row in judged)
    failed = sum(row.failed for row in judged)
    return (f"{len(judged) - known - failed} of {len(judged)} agree or pass"
            + (f"; {known} not, for a known reason" if known else "")
            + (f"; {failed} NOT, UNEXPLAINED" if failed else ""))


def reasons(claim: Claim) -> list[str]:
    return list(dict.fromkeys(row.known for row in claim.rows if row.known and not row.good))


def claim_text(claim: Claim) -> str:
    lines = [f"  {claim.statement}" + (f": {claim.verdict}" if claim.verdict else "")]
    lines += [f"    {row.measure:<54} {row.ours:>17} {row.reference:>17}  {row.outcome}".rstrip()
              for row in claim.rows]
    for note in [claim.remark, *reasons(claim)]:
        lines += textwrap.wrap(note, 100, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


def table_row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def section(findings: Findings) -> Iterator[str]:
    yield f"\n## {findings.title}\n\n{findings.introduction}\n"
    for path, caption in findings.figures:
        yield f"![{caption}]({path})\n"
    yield table_row("Claim and verdict", "Measure", "Ours", "Reference", "Check")
    yield "|---|---|--:|--:|---|"
    for claim in findings.claims:
        head = " ".join(filter(None, [
            claim.statement + (f": **{claim.verdict}**." if claim.verdict else "."),
            claim.remark, *reasons(claim)]))
        for row in claim.rows or [Row("", "")]:
            yield table_row(head, row.measure, row.ours, row.reference, row.outcome)
            head = ""


def page(suites: Sequence[Findings]) -> str:
    lines = [INTRODUCTION, table_row("Suite", "Figures checked", "Claims that do not hold"),
             "|---|---|---|"]
    for suite in suites:
        anchor = "".join(letter for letter in suite.title.lower().replace(" ", "-")
                         if letter.isalnum() or letter == "-")
        refuted = [claim.statement for claim in suite.claims if claim.verdict == "does not hold"]
        lines.append(table_row(f"[`{suite.name}`](#{anchor})", tally(suite.rows),
                               "; ".join(refuted)))
    for suite in suites:
        lines += section(suite)
    return "\n".join(lines) + "\n"
