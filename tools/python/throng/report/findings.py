"""The sections on sensitivities, effects, the Pareto set and the sweep."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from ..figures import answers, sweeps
from ..figures.answers import MOST_BARS, objectives, pareto_rows, ranked_factors
from ..figures.chart import Chart
from ..figures.style import Rows
from ..figures.sweeps import heat_points, line_points
from ..result import thinned
from ..wording import capitalised, listed, mean_of
from .exhibit import Exhibits, small_width
from .markup import Markup, gallery, note, tag
from .subject import Subject
from .tables import MOST_TABLE_ROWS, cells, point_table, statistics_cells, statistics_header

MOST_OTHER_METRICS = 12


def sensitivity_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, analysis, metric = subject.result, subject.analysis, subject.metric
    if result.design not in ("sobol", "morris"):
        return []
    shown = []
    points = [point for point in subject.combinations
              if ranked_factors(analysis, metric.name, point)[1]]
    for point in thinned(points, 4):
        statistic, factors = ranked_factors(analysis, metric.name, point)
        options = {"result": result, "metric": metric.name, "point": point}
        where = subject.where(point)
        what = {"ST_corrected": f"Sobol indices{where}. The last bar is chance's share of all the "
                                "variance; the factors' indices are shares of the rest",
                "ST": f"Sobol indices{where}. One seed cannot remove chance, which raises every "
                      "total index",
                "mu_star": f"Morris screening{where}. A factor whose μ* is near the diamond does "
                           "no more than another seed would; a large σ means a curved effect or "
                           "interactions"}[statistic]
        shown.append(exhibits.show(
            partial(answers.morris if statistic == "mu_star" else answers.sobol, **options),
            f"{what}. Lines are bootstrap {subject.interval}s.", "full",
            36 * (min(len(factors), MOST_BARS) + 1)))
        if pairs := analysis.rows("S2", metric.name, point):
            unsure = " None can be told from zero." * all((row["low"] or 0) <= 0 for row in pairs)
            shown.append(exhibits.show(partial(answers.sobol_pairs, **options),
                                       f"The strongest interactions of two factors{where}.{unsure}",
                                       "full", 0))
    return [gallery(shown)] if shown else []


def effect_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, metric = subject.result, subject.metric
    if result.design is None:
        return []
    point = result.moved(subject.point, {})
    statistics = result.summary([point], [metric.name], curves=True, pooled=True)
    factors = ranked_factors(subject.analysis, metric.name, point)[1] or result.factors
    curves = {factor: curve for factor in factors
              if (curve := statistics.curve("main_effect", point, metric.name, factor))}
    # The interval of a group of two or three samples would flatten every figure.
    ends = [value for curve in curves.values() for column in ("mean", "low", "high")
            for value, size in zip(curve[column], curve["n"])
            if value is not None and (column == "mean" or size > 3)]
    if not ends:
        return []

    def draw(chart: Chart, factor: str) -> Rows:
        margin = 0.07 * (max(ends) - min(ends)) or 1
        chart.y.low, chart.y.high = min(ends) - margin, max(ends) + margin
        return answers.main_effect(chart, result, factor, metric.name, point=point)

    return [tag("p", f"The {mean_of(metric)} against each factor"
                f"{subject.where(point)}, while the others vary. Samples are "
                f"grouped by the factor's value, bands are {subject.interval}s, and all figures "
                "share one scale."),
            gallery([exhibits.show(partial(draw, factor=factor),
                                   f"Against {result.quantity(factor).long_name}.", "third", 170)
                     for factor in list(curves)[:12]]),
            design_table(subject)]


def design_table(subject: Subject) -> list[Any]:
    """Every point of a design that is small enough to list, such as a table of the user's own."""
    result, metric = subject.result, subject.metric
    points = range(len(result.run_counts))
    if len(points) > MOST_TABLE_ROWS:
        return []
    statistics = result.summary(points, [metric.name])
    rows = {point: statistics_cells(subject, statistics, point, metric.name) for point in points}
    return [tag("h3", capitalised(metric.label)),
            point_table(result, statistics, statistics_header(subject), rows, len(rows))]


def pareto_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, analysis = subject.result, subject.analysis
    names = [] if subject.search else objectives(analysis)
    found = pareto_rows(analysis)
    likely = [row for row in found if row["member"] or row["probability"] >= 0.05]
    if len(names) < 2 or not likely:
        return []
    likely.sort(key=lambda row: float(row[names[0]]))
    rows = {row["point"]: [
        *(cell for name in names for cell in cells(analysis.estimate(row["point"], name, "mean"))),
        "yes" if row["member"] else "no",
        "n/a" if math.isnan(row["probability"]) else f"{row['probability']:.2f}"] for row in likely}
    header = [title for name in names for title in (result.quantity(name).label, subject.interval)]
    some = f" The {len(found):,} likeliest are drawn." * (len(found) < len(result.run_counts))
    return [
        tag("p", "A point is in the set if no other is better in one metric and no worse in the "
            "rest. Its probability is the share of resamples of the seeds in which it is."),
        gallery([exhibits.show(partial(answers.pareto, result=result, x=names[0], y=other),
                               f"Means with their {subject.interval}s, numbered as in the "
                               f"table.{some}", "full", 380) for other in names[1:4]]),
        point_table(result, analysis, [*header, "in the set", "probability"], rows, len(rows))]


def lead_sweep_figures(subject: Subject, exhibits: Exhibits) -> list[Markup]:
    result, metric, keys = subject.result, subject.metric, subject.result.swept_keys
    options: dict[str, Any] = {"result": result, "metric": metric.name, "point": subject.point}
    bands = f"with {subject.interval}s"
    if len(keys) == 1:
        p95 = metric.name not in subject.judged_metrics
        return [exhibits.show(partial(sweeps.sweep, p95=p95, **options),
                              f"{capitalised(metric.long_name)} over the seeds, {bands}.",
                              "full", 280)]
    held = subject.where(subject.point, varying=keys[:2])
    shown = [exhibits.show(partial(sweeps.heat_map, **options),
                           f"The {mean_of(metric)}{held}."),
             exhibits.show(partial(sweeps.sweep, by=keys[1], **options),
                           f"The same means, {bands}.")]
    for key in keys[2:8]:
        held = subject.where(subject.point, varying=(keys[0], key))
        shown.append(exhibits.show(partial(sweeps.sweep, by=key, **options),
                                   f"The {mean_of(metric)}{held}, {bands}."))
    return shown


def other_sweep_figures(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, keys = subject.result, subject.result.swept_keys
    metrics = subject.other_metrics[:MOST_OTHER_METRICS]
    if not metrics:
        return []
    by = keys[1] if len(keys) > 1 else None
    draw: Callable[..., Rows]
    if by and len(result.sweep[by]) > 4:
        draw, points = sweeps.heat_map, heat_points(result, keys[0], by, subject.point)
    else:
        draw = partial(sweeps.sweep, by=by, p95=False)
        points = line_points(result, keys[0], by, subject.point)
    # One question for all the figures.
    statistics = result.summary(sum(points, []), [metric.name for metric in metrics],
                                pooled=result.design is not None)
    metrics = [metric for metric in metrics if any(
        statistics.estimate(point, metric.name, "mean").known for line in points for point in line)]
    held = subject.where(subject.point, varying=keys[:2])
    width = "half" if by else small_width(len(metrics))
    left_out = [metric.long_name for metric in subject.other_metrics[MOST_OTHER_METRICS:]]
    if len(left_out) > 6:
        left_out[5:] = [f"{len(left_out) - 5} others"]
    return [tag("h3", f"Other metrics{held}"),
            gallery([exhibits.show(
                partial(draw, result=result, metric=metric.name, point=subject.point),
                f"{capitalised(metric.long_name)}, on average.", width, 170)
                for metric in metrics]),
            note(f"Not drawn: {listed(left_out)}. The study's report.metrics chooses what is.")
            if left_out else None]


def sweep_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, metric = subject.result, subject.metric
    if not result.swept_keys or not any(
            row["value"] is not None for row in subject.survey.rows("mean", metric.name)):
        return []
    rows = {point: statistics_cells(subject, subject.survey, point, metric.name)
            for point in thinned(subject.combinations, MOST_TABLE_ROWS)}
    return [note("Each value is over the whole design.") if result.design else None,
            gallery(lead_sweep_figures(subject, exhibits)),
            tag("h3", capitalised(metric.label)),
            point_table(result, subject.survey, statistics_header(subject), rows,
                        math.prod(result.shape)),
            other_sweep_figures(subject, exhibits)]
