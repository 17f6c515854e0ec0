"""The decision, in sentences for the top of the page and as a section."""

import math
from functools import partial
from typing import Any

from ..estimates import Quantity
from ..figures.answers import MOST_BARS, draw_verdicts
from ..figures.marks import estimate_of
from ..result import Result
from ..wording import (capitalised, counted, listed, percent, percentile, point_text, setting_text,
                       settings_text, with_units)
from .decision import MOST_LISTED, Decision
from .exhibit import Exhibits
from .markup import badge, gallery, reason_cell, stated, tag
from .subject import Subject
from .tables import cells, point_table

MOST_NAMED = 6
VERBS = {"pass": ("passes", "pass"), "fail": ("fails", "fail"),
         "undecided": ("is undecided", "are undecided")}


def criterion_words(result: Result, require: dict[str, Any]) -> tuple[str, str]:
    """Such as "the median of evacuation time" and "120 s"."""
    metric = result.quantity(require["metric"])
    return (f"the {percentile(require['quantile'])} of {metric.long_name}",
            with_units(setting_text(require["below"]), metric))


def findings(decision: Decision, point: int, opening: str = "") -> list[Any]:
    """What a point gives for each criterion; of one that does not pass, for those in its way."""
    result = decision.result
    rows = [decision.rows([point], index)[0] for index in range(len(decision.requirements))]
    rows = [row for row in rows if row["verdict"] != "pass"] or rows
    words: list[Any] = []
    for row in rows:
        require = decision.requirements[row["criterion"]]
        what, limit = criterion_words(result, require)
        words += ["; " + what if words else capitalised(opening + what), " is ",
                  stated(estimate_of(row), result.quantity(require["metric"]),
                         f"{percent(require['confidence'])} bounds"),
                  f", against a limit of {limit}"]
    words.append(".")
    needed = [row["runs_needed"] for row in rows]
    if all(row["verdict"] == "undecided" for row in rows) and not any(map(math.isnan, needed)):
        words.append(f" About {counted(int(max(needed)), 'more run')} would decide it.")
    return words + [f" Note: {reason}." for reason in dict.fromkeys(row["reason"] for row in rows)
                    if reason]


def name_of(decision: Decision, point: int) -> str:
    return point_text(decision.result, decision.statistics, point)


def headline(decision: Decision) -> list[Any]:
    total, passing = len(decision.passes), len(decision.passing)
    verdict = decision.rows([decision.lead])[0]["verdict"]
    if total == 1:
        return [badge(verdict), " ", findings(decision, 0)]
    name, nouns = tag("b", name_of(decision, decision.lead)), counted(total, decision.noun)
    if not passing:
        worst, verb = (("undecided", "is shown to pass") if decision.counts["undecided"]
                       else ("fail", "passes"))
        return [badge(worst, f"None of {nouns} {verb}"), " The nearest is ", name, ". ",
                findings(decision, decision.lead, "there, ")]
    count = f"All {nouns} pass" if passing == total else (
        f"{passing:,} of {nouns} {VERBS['pass'][passing > 1]}")
    which = ("That is " if passing == 1 else f"The leanest, by {decision.rule}, is "
             if decision.keys else "The one with least to spare is ")
    return [badge("pass", count), " ", which, name, ". ",
            findings(decision, decision.lead, "there, ")]


def the_others(decision: Decision) -> list[Any]:
    words: list[Any] = []
    if 1 < len(decision.passing) < len(decision.passes) and len(decision.passing) <= MOST_NAMED:
        words += ["Also passing: ", "; ".join(name_of(decision, point) for point in decision.passing
                                              if point != decision.lead), ". "]
    rest = [f"{count:,} {VERBS[word][count > 1]}" for word, count in decision.counts.items()
            if count and word != "pass"]
    if not rest or len(decision.passes) == 1:
        return words
    words.append(f"Of the {decision.noun}s, {listed(rest)}. ")
    roles = {role: point for point, role in decision.telling.items()}
    for role in [role for role in ("next leaner", "worst") if role in roles][:1]:
        words += [f"The {role} is {name_of(decision, roles[role])}. ",
                  findings(decision, roles[role], "there, ")]
    return words


def other_assumptions(decision: Decision) -> list[Any]:
    """A pass that needs a kind value of another swept setting must not read as a pass for all."""
    result, (others, safe) = decision.result, decision.safe_throughout
    if not others or not len(decision.passing) or decision.passes.all():
        return []
    every = "every " + listed([result.quantity(key).long_name for key in others])
    if safe is None:
        return [f"No design passes at {every} that was tried."]
    if safe == decision.lead:
        return [f"The leanest design passes at {every} that was tried."]
    settings = {key: value for key, value in decision.statistics.settings(safe).items()
                if result.leader_of(key) not in others}
    return [f"To pass at {every} that was tried, it takes ",
            tag("b", settings_text(result, settings, decision.statistics.ran_as(safe))), "."]


def verdict_sentences(subject: Subject) -> list[list[Any]]:
    decision = subject.decision
    return [write(decision) for write in (headline, other_assumptions, the_others)
            ] if decision else []


def criterion_part(decision: Decision, exhibits: Exhibits, index: int) -> list[Any]:
    result, require, total = decision.result, decision.requirements[index], len(decision.passes)
    rows = {}
    for row in decision.rows(decision.listed(MOST_LISTED), index):
        needed = (f"{row['runs_needed']:,.0f}" if not math.isnan(row["runs_needed"])
                  else "" if row["reason"] else "no number would do")
        rows[row["point"]] = [badge(row["verdict"]), f"{result.run_counts[row['point']]:,}",
                              *cells(estimate_of(row)), needed * (row["verdict"] == "undecided"),
                              reason_cell(row["reason"])]
    quantile = Quantity("", result.quantity(require["metric"]).units,
                        percentile(require["quantile"]))
    header = ["verdict", "runs", quantile.label, f"{percent(require['confidence'])} bounds",
              "more runs needed", "note"]
    drawn = [{**row, "metric": require["metric"]}
             for row in decision.rows(decision.listed(MOST_BARS), index)]
    notes = " A dotted end is one that the runs cannot limit." * any(
        math.isnan(row["high"] - row["low"]) for row in drawn)
    notes += f" These are the {len(drawn)} that matter most." * (total > len(drawn))
    what, limit = criterion_words(result, require)
    draw = partial(draw_verdicts, result=result, analysis=decision.statistics, rows=drawn)
    return [gallery(exhibits.show(draw, f"{capitalised(what)} and its bounds, against the limit of "
                                  f"{limit}.{notes}", "full", 50)),
            point_table(result, decision.statistics, header, rows, total, leading=1)]


def verdict_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    if not (decision := subject.decision):
        return []
    result, requirements = subject.result, decision.requirements
    method = tag("p", "A criterion passes if the upper confidence bound of its quantile lies below "
                 "the limit, and fails if the lower bound does not. Each bound is one-sided, so a "
                 "pair is narrower than the two-sided interval that throng summary gives for the "
                 "same number. They hold whatever the distribution. They cover the chance in the "
                 "model, and not how well the model fits a real crowd; see ",
                 tag("a", "the basis", href="#basis"), ".")
    if len(requirements) == 1:
        return [method, criterion_part(decision, exhibits, 0)]
    points = decision.listed(MOST_LISTED)
    demands = [capitalised(" below ".join(criterion_words(result, own))) for own in requirements]
    columns = [decision.rows(points, index) for index in (None, *range(len(requirements)))]
    rows = {point: [badge(own[0]["verdict"]), *(row["verdict"] for row in own[1:])]
            for point, *own in zip(points, *columns)}
    return [method, tag("h3", f"All {len(requirements)} criteria together"),
            point_table(result, decision.statistics, ["verdict", *demands], rows,
                        len(decision.passes), leading=1),
            [[tag("h3", demand), criterion_part(decision, exhibits, index)]
             for index, demand in enumerate(demands)]]
