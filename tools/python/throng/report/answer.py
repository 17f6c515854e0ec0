"""The top of the page: the answer in a sentence, and what the reader must know to trust it."""

import math
import re
from typing import Any

from ..estimates import Estimate, Quantity
from ..figures.answers import objectives, ranked_factors
from ..wording import counted, interval_text, listed, mean_of, settings_text, value_text
from .congestion import congestion_sentence, is_of_buildings, split_sentence
from .markup import Markup, stated, tag
from .occupants import sets_off_at_once
from .search import search_sentences
from .subject import Subject
from .validity import standing
from .verdict import verdict_sentences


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
    if not metrics or subject.search:
        return []
    names = listed([metric.long_name for metric in metrics])
    if not (front := subject.front):
        return [f"No point has the finished runs to compete in {names}."]

    def place(point: int, metric: Quantity, interval: str) -> list[Any]:
        return stated(analysis.estimate(point, metric.name, "mean"), metric, interval)

    if len(front) == 1:
        where = settings_text(result, analysis.settings(front[0])) or "the only one"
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
    if subject.search:
        return []
    means, name = subject.means, mean_of(metric)
    opening = "Over the whole design, the" if result.design else "The"
    if not means:
        return [f"No run has a value of {metric.long_name}."]
    if len(means) == 1:
        ((point, mean),) = means.items()
        words = [f"{opening} {name}{subject.where(point)} is ",
                 stated(mean, metric, subject.interval), "."]
        if survey.estimate(point, metric.name, "n").value >= 20 and not subject.decision:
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


def removal_sentence(subject: Subject) -> list[Any]:
    """People who did not get out matter more than any time."""
    if "removed" not in subject.result.metrics or subject.metric.name == "removed":
        return []
    mean = subject.statistics.estimate(subject.point, "removed", "mean")
    return ["In a run", subject.over(subject.point), ", a rule removed on average ",
            stated(mean, None, subject.interval), " people, who did not get out."
            ] if mean.value > 0 else []


def model_sentence(subject: Subject) -> list[Any]:
    if not (subject.decision or subject.search or is_of_buildings(subject)):
        return []
    scene = subject.scene(subject.point)
    prompt = subject.has_exits and sets_off_at_once(scene.occupants)
    return [standing(subject, scene), " Nobody has a pre-movement time." if prompt else None, " ",
            tag("a", "The basis", href="#basis"), " has the assumptions and limits."]


def reading_aid(subject: Subject) -> list[Any]:
    """What the sentences above do not mean."""
    result = subject.result
    if result.run_counts.max() == 1 and not result.design and not subject.search:
        return ["One seed gives no confidence interval; add seeds to see how much is chance."]
    return []


def cautions(subject: Subject) -> Markup | None:
    notes = list(dict.fromkeys(subject.analysis.warnings + subject.survey.warnings))
    if subject.search:  # it expects some candidates not to run, and its section counts them
        notes = [text for text in notes if not re.match(r"Study: point .* is skipped", text)]
    notes += [f"report.metrics names {name}, which this result does not hold."
              for name in subject.wishes["metrics"] if name not in subject.chosen]
    metric, surveyed = subject.metric, set(subject.combinations)
    if subject.has_exits and (reasons := [row for row in subject.survey.rows("reason", metric.name)
                                          if row["point"] in surveyed]):
        point = max(reasons, key=lambda row: row["value"])["point"]
        others = len({row["point"] for row in reasons}) - 1
        notes.append(f"For {metric.long_name}{subject.where(point)}: "
                     f"{subject.survey.reason(point, metric.name)}."
                     + f" There are notes on {counted(others, 'more point')}." * (others > 0))
    if any(row["bound"] for row in subject.survey.rows("mean", metric.name)):
        notes.append("A lower bound is shown as “at least”, ≥ or a hollow arrowhead. A value that "
                     "may be off either way is marked “partial”, ~ or with a hollow square.")
    return tag("div", [tag("p", note) for note in notes], class_="caution") if notes else None


def answer(subject: Subject) -> list[Markup | None]:
    writers = (sensitivity_sentence, pareto_sentence, level_sentence, removal_sentence,
               split_sentence, congestion_sentence, model_sentence, reading_aid)
    sentences = [*search_sentences(subject), *verdict_sentences(subject),
                 *(write(subject) for write in writers)]
    return [tag("div", [tag("p", words) for words in sentences if words], class_="answer"),
            cautions(subject)]
