"""The top of the page: the answer in a sentence, and what the reader must know to trust it."""

import math
from typing import Any

import numpy as np

from ..estimates import Estimate, Quantity
from ..figures.answers import objectives, pareto_rows, ranked_factors, verdict_rows
from ..wording import (capitalised, counted, interval_text, listed, mean_of, percent, percentile,
                       setting_text, settings_text, value_text, with_units)
from .markup import Markup, tag
from .subject import Subject

VERBS = {"pass": ("passes", "pass"), "fail": ("fails", "fail"),
         "undecided": ("is undecided", "are undecided")}


def stated(estimate: Estimate, quantity: Quantity | None, interval: str) -> list[Any]:
    """Such as "**12.3 s** (95% interval 12.1 to 12.5)"."""
    ends = interval_text(estimate)
    return [tag("b", value_text(estimate, quantity, "at least ")),
            f" ({interval} {ends})".replace("( ", "(") if ends and not estimate.bound else None]


def verdict_badge(verdict: str) -> Markup:
    return tag("span", verdict.capitalize(), class_=f"verdict {verdict}")


def verdict_sentence(subject: Subject) -> list[Any]:
    result, analysis = subject.result, subject.analysis
    if "require" not in analysis.facts:
        return []
    require, counts = analysis.facts["require"], analysis.facts["verdicts"]
    metric, worst = result.quantity(require["metric"]), verdict_rows(analysis)[0]
    what = f"the {percentile(require['quantile'])} of {metric.long_name}"
    limit = with_units(setting_text(require["below"]), metric)
    found = stated(analysis.estimate(worst["point"], metric.name, "quantile"), metric,
                   f"{percent(require['confidence'])} bounds")
    words: list[Any] = [verdict_badge(worst["verdict"]), " "]
    if sum(counts.values()) > 1:
        tally = listed([f"{count:,} {VERBS[word][count > 1]}" for word, count in counts.items()
                        if count])
        where = (f"point {worst['point']}" if result.design
                 else settings_text(result, analysis.settings(worst["point"])))
        return words + [f"{capitalised(what)} must stay below {limit}. Of {sum(counts.values()):,} "
                        f"points, {tally}. At the worst, {where}, it is ", found, "."]
    words += [capitalised(what) + " is ", found, f", against a limit of {limit}."]
    if worst["verdict"] == "undecided" and not math.isnan(worst["runs_needed"]):
        words.append(f" About {counted(int(worst['runs_needed']), 'more run')} would decide it.")
    return words


def sensitivity_sentence(subject: Subject) -> list[Any]:
    result, analysis, metric = subject.result, subject.analysis, subject.metric
    if result.design not in ("sobol", "morris"):
        return []
    point = result.moved(subject.point, {})
    statistic, factors = ranked_factors(analysis, metric.name, point)
    where = subject.where(point)
    if not factors:
        return [f"The sensitivity of {metric.long_name}{where} is ", tag("b", "withheld"),
                ", for the reason given below."]
    first, *others = (analysis.estimate(point, metric.name, statistic, own) for own in factors)
    words: list[Any] = [
        f"Of {counted(len(factors), 'factor')}, ", tag("b", result.quantity(factors[0]).long_name),
        f" matters most for {metric.long_name}{where}, with a ",
        "mean effect μ* of " if statistic == "mu_star" else "total index of ",
        stated(first, metric if statistic == "mu_star" else None, subject.interval), "."]
    if rivals := [result.quantity(factor).long_name for factor, other in zip(factors[1:], others)
                  if other.high >= first.low]:
        rivals = rivals if len(rivals) <= 3 else [counted(len(rivals), "other")]
        words.append(f" Its interval overlaps with that of {listed(rivals)}.")
    if (chance := analysis.estimate(point, metric.name, "seed_share")).known:
        share = Estimate(100 * chance.value, 100 * chance.low, 100 * chance.high)
        return words + [" Chance accounts for ", tag("b", value_text(share) + "%"),
                        f" of the variance ({interval_text(share)})."]
    return words + [" With one seed for each point, chance cannot be told from the factors."]


def pareto_sentence(subject: Subject) -> list[Any]:
    result, analysis = subject.result, subject.analysis
    metrics = [result.quantity(name) for name in objectives(analysis)]
    if not metrics:
        return []
    names = listed([metric.long_name for metric in metrics])
    front = sorted((row for row in pareto_rows(analysis) if row["member"]),
                   key=lambda row: float(row[metrics[0].name]))
    if not front:
        return [f"No point has the finished runs to compete in {names}."]

    def place(row: dict[str, Any], metric: Quantity, interval: str) -> list[Any]:
        mean = analysis.estimate(row["point"], metric.name, "mean")
        return stated(mean, metric, interval)

    if len(front) == 1:
        where = settings_text(result, analysis.settings(front[0]["point"])) or "the only one"
        return [tag("b", "One point"), f" is best in {names} at once: {where}. Its "
                f"{metrics[0].long_name} is ", place(front[0], metrics[0], subject.interval),
                "."]
    return [tag("b", f"{len(front):,} of {len(result.run_counts):,} points"),
            f" form the Pareto set of {names}. Along it, {metrics[0].long_name} goes from ",
            place(front[0], metrics[0], subject.interval), " to ", place(front[-1], metrics[0], ""),
            f", and {metrics[-1].long_name} from ", place(front[0], metrics[-1], ""), " to ",
            place(front[-1], metrics[-1], ""), "."]


def level_sentence(subject: Subject) -> list[Any]:
    metric, survey, result = subject.metric, subject.survey, subject.result
    means = {point: mean for point in subject.combinations
             if (mean := survey.estimate(point, metric.name, "mean")).known}
    name = mean_of(metric)
    opening = "Over the whole design, the" if result.design else "The"
    if not means:
        return [f"No run has a value of {metric.long_name}."]
    if len(means) == 1:
        ((point, mean),) = means.items()
        words = [f"{opening} {name}{subject.where(point)} is ",
                 stated(mean, metric, subject.interval), "."]
        judged = "require" in subject.analysis.facts
        if survey.estimate(point, metric.name, "n").value >= 20 and not judged:
            words += [" The 95th percentile of the runs is ",
                      stated(survey.estimate(point, metric.name, "p95"), metric, ""), "."]
        return words
    if len(subject.combinations) < math.prod(result.shape):
        opening = f"On an even grid of {len(subject.combinations):,} of the points, the"
    least = min(means, key=lambda point: (means[point].value, means[point].bound))
    most = max(means, key=lambda point: (means[point].value, means[point].bound))
    if least == most:
        return [f"{opening} {name} is ", stated(means[least], metric, subject.interval),
                " at every point."]
    return [f"{opening} {name} ranges from ", stated(means[least], metric, subject.interval),
            subject.where(least), ", to ", stated(means[most], metric, ""),
            subject.where(most), "."]


def reading_aid(subject: Subject) -> list[Any]:
    """What the sentences above do not mean."""
    result, words = subject.result, []
    if result.run_counts.max() == 1 and not result.design:
        words.append("One seed gives no interval; add seeds to see how much is chance. ")
    inside = np.isinf(result.stored("evacuation_time")).any()
    if inside and subject.metric.name == "mean_travel_time":
        words.append("People who are still inside at the end count with their time so far.")
    return words


def cautions(subject: Subject) -> list[Any]:
    result, facts = subject.result, subject.result.facts
    notes: list[Any] = []
    if not facts["complete"]:
        notes.append([tag("b", "This file is incomplete: "),
                      f"it holds {facts['runs']:,} of {facts['planned_runs']:,} runs. Short runs "
                      "end first, so its statistics may lean towards them. Run the study again "
                      "to continue it."])
    if unfinished := np.count_nonzero(status := result.stored("status")):
        points = np.unique(result.stored("point_id")[status != 0])
        where = f", at {counted(len(points), 'point')}" if len(result.run_counts) > 1 else ""
        notes.append([tag("b", f"{unfinished:,} of {counted(len(status), 'run')} did not finish"),
                      f"{where}: people were still inside at max_time. None is dropped. What "
                      "depends on them is a lower bound, shown as “at least”, ≥ or an arrowhead."])
    told = ("file is incomplete", "reached run.max_time")
    warnings = dict.fromkeys(subject.analysis.warnings + subject.survey.warnings)
    return notes + [warning for warning in warnings
                    if not any(words in warning for words in told)]


def answer(subject: Subject) -> list[Markup]:
    writers = verdict_sentence, sensitivity_sentence, pareto_sentence, level_sentence, reading_aid
    sentences = [sentence for write in writers if (sentence := write(subject))]
    return [tag("div", [tag("p", sentence) for sentence in sentences], class_="answer"),
            *(tag("p", note, class_="caution") for note in cautions(subject))]
