"""What `throng analyze` finds: sensitivities, the Pareto set and verdicts."""

from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimates import Statistics
from ..result import Result
from ..wording import percentile, point_text
from . import marks, style
from .chart import Chart, Dots, Line, Rule, Scale, Text, segments

MOST_BARS = 20
MOST_NUMBERED = 25


def ranked_factors(analysis: Statistics, metric: str, point: int) -> tuple[str, list[str]]:
    """The statistic that tells best how much a factor matters, and the factors in its order."""
    for statistic in ("ST_corrected", "ST", "mu_star"):
        if rows := [row for row in analysis.rows(statistic, metric, point)
                    if row["value"] is not None]:
            return statistic, [row["factor"] for row in sorted(rows, key=lambda r: -r["value"])]
    return "", []


def indices(result: Result, design: str, metric: str | None,
            point: int) -> tuple[Statistics, str, str, list[str]]:
    if result.design != design:
        raise InputError(f"{result.path.name} holds no {design} design")
    analysis, name = result.analysis(metric), result.metric(metric).name
    statistic, factors = ranked_factors(analysis, name, point)
    if not factors:
        raise InputError(" ".join(["the indices are withheld.", *analysis.warnings]))
    return analysis, name, statistic, factors[:MOST_BARS]


def index_rows(analysis: Statistics, metric: str, point: int, *statistics: str) -> style.Rows:
    columns = ("point", "metric", "statistic", "factor", "value", "low", "high")
    return [{column: row[column] for column in columns} for statistic in statistics
            for row in analysis.rows(statistic, metric, point)]


def sobol(chart: Chart, result: Result, metric: str | None = None, *,
          point: int = 0) -> style.Rows:
    """Total and first-order indices with chance removed, and below them the share of chance."""
    point = result.moved(point, {})
    analysis, name, total, factors = indices(result, "sobol", metric, point)
    places = np.arange(len(factors))
    for statistic, shift, colour, label in (
            (total, -0.18, style.BLUE, "total: with its interactions"),
            (total.replace("ST", "S1"), 0.18, style.SKY, "first order: by itself")):
        estimates = [analysis.estimate(point, name, statistic, factor) for factor in factors]
        marks.bars(chart, places + shift, estimates, colour, 0.36, label)
    names = [result.quantity(factor).long_name for factor in factors]
    if (chance := analysis.estimate(point, name, "seed_share")).known:
        marks.bars(chart, np.array([len(factors)]), [chance], style.ORANGE, 0.45)
        chart.add(Rule("y", len(factors) - 0.45, dashes=":"))
        names.append("chance (the seed)")
    chart.name_rows(names)
    chart.add(Rule("x", 0))
    chart.x.label = f"share of the variance of {result.quantity(name).long_name}"
    return index_rows(analysis, name, point, "ST_corrected", "S1_corrected", "ST", "S1",
                      "seed_share")


def sobol_pairs(chart: Chart, result: Result, metric: str | None = None, *,
                point: int = 0) -> style.Rows:
    """The ten greatest second-order indices."""
    point = result.moved(point, {})
    analysis, name, _, _ = indices(result, "sobol", metric, point)
    rows = index_rows(analysis, name, point, "S2")
    if not rows:
        raise InputError("the design has no second order; set second_order = true in [design]")
    pairs = [row["factor"] for row in sorted(rows, key=lambda row: -(row["value"] or 0))[:10]]
    marks.bars(chart, np.arange(len(pairs)),
               [analysis.estimate(point, name, "S2", pair) for pair in pairs], style.PURPLE)
    names = {f"{a}:{b}": f"{result.quantity(a).long_name} × {result.quantity(b).long_name}"
             for a in result.factors for b in result.factors}
    chart.name_rows([names[pair] for pair in pairs])
    chart.add(Rule("x", 0))
    chart.x.label = f"share of the variance of {result.quantity(name).long_name}"
    return rows


def morris(chart: Chart, result: Result, metric: str | None = None, *,
           point: int = 0) -> style.Rows:
    """Each factor's mu* and sigma, and the mu* that chance alone would give it."""
    point = result.moved(point, {})
    analysis, name, _, factors = indices(result, "morris", metric, point)
    places = np.arange(len(factors))

    def estimates(statistic: str) -> list[Any]:
        return [analysis.estimate(point, name, statistic, factor) for factor in factors]

    marks.bars(chart, places - 0.18, estimates("mu_star"), style.BLUE, 0.36,
               "μ*: size of the effect")
    marks.bars(chart, places + 0.18, estimates("sigma"), style.SKY, 0.36, "σ: its spread")
    if any(chance.known for chance in estimates("mu_star_chance")):
        chart.add(Dots([chance.value for chance in estimates("mu_star_chance")], places - 0.18,
                       style.ORANGE, "D", 7, style.WHITE, label="μ* from chance alone"))
    chart.name_rows([result.quantity(factor).long_name for factor in factors])
    chart.x.label = f"effect of its whole range on {result.quantity(name).label}"
    return index_rows(analysis, name, point, "mu_star", "mu_star_chance", "mu", "sigma",
                      "seed_share")


def main_effect(chart: Chart, result: Result, factor: str, metric: str | None = None, *,
                point: int = 0) -> style.Rows:
    """The mean against one factor of a design, while all the others vary."""
    point, quantity = result.moved(point, {}), result.metric(metric)
    statistics = result.summary([point], [quantity.name], curves=True, pooled=True)
    curve = statistics.curve("main_effect", point, quantity.name, factor)
    if not curve:
        raise InputError(f"there are no runs that show {quantity.name} against a factor {factor!r}")
    x = marks.setting_axis(chart, curve["x"], result.quantity(factor).label)
    if marks.is_ordered(curve["x"]):
        marks.band(chart, x, marks.estimates_of(curve), style.BLUE, marker="o")
    else:
        marks.dots(chart, x, marks.estimates_of(curve), style.BLUE)
    chart.y.label = quantity.label
    return marks.rows_of(curve, point=point, metric=quantity.name, factor=factor)


def objectives(analysis: Statistics) -> list[str]:
    return list(dict.fromkeys(row["metric"] for row in analysis.rows("mean")))


def pareto_rows(analysis: Statistics) -> style.Rows:
    rows = []
    for member in analysis.rows("pareto_member"):
        point = member["point"]
        probability = analysis.estimate(point, member["metric"], "pareto_probability")
        row = {"point": point, **analysis.settings(point), "member": member["value"] == 1,
               "competes": not member["bound"], "probability": probability.value}
        for name in objectives(analysis):
            mean = analysis.estimate(point, name, "mean")
            row |= {name: mean.value, f"{name} low": mean.low, f"{name} high": mean.high}
        rows.append(row)
    return rows


def pareto(chart: Chart, result: Result, *, x: str | None = None,
           y: str | None = None) -> style.Rows:
    """The points' means in two objectives, shaded by their probability of being in the set."""
    analysis = result.analysis()
    names = objectives(analysis)
    if len(names) < 2:
        raise InputError("the study asks for no Pareto set; add `pareto` to its [analysis]")
    x = x or next(name for name in names if name != y)
    y = y or next(name for name in names if name != x)
    if x == y or not {x, y} <= set(names):
        raise InputError(f"x and y must be two of the Pareto set's metrics: {', '.join(names)}")
    rows = pareto_rows(analysis)
    rivals = sorted((row for row in rows if row["competes"]), key=itemgetter(x))
    front = [row for row in rivals if row["member"]]

    def column(among: style.Rows, name: str) -> Any:
        return np.array([row[name] for row in among], float)

    barred = rivals if len(rivals) <= 100 else front
    across = [column(barred, name) for name in (f"{x} low", y, f"{x} high", y)]
    up = [column(barred, name) for name in (x, f"{y} low", x, f"{y} high")]
    chart.add(*(segments(x0, y0, x1, y1, style.GREY, 0.7) for x0, y0, x1, y1 in (across, up)))
    if len(names) == 2:
        chart.add(Line(column(front, x), column(front, y), style.VERMILION, 1.2))
    chart.add(Dots(column(front, x), column(front, y), None, "o", 9.5, style.VERMILION,
                   label="Pareto set"))
    chances = column(rivals, "probability")
    if not np.isnan(chances).all():
        chart.scale = Scale(style.SHARE_COLOURS, 0, 1, "probability of being in the set")
    shades = np.round(10 * np.nan_to_num(chances, nan=0.5))
    for shade, colour in enumerate(style.ramp(style.SHARE_COLOURS, 11)):
        chart.add(Dots(column(rivals, x)[shades == shade], column(rivals, y)[shades == shade],
                       "#" + colour.tobytes().hex(), "o", 5.5 if len(rivals) <= 100 else 3.5,
                       style.WALL_COLOUR))
    for row in front if len(front) <= MOST_NUMBERED else []:
        chart.add(Text(row[x], row[y], str(row["point"]), east=-1, north=-1))
    cut_short = [row for row in rows if not row["competes"] and not np.isnan(row[x] + row[y])]
    marks.mark_bounds(chart, column(cut_short, x), column(cut_short, y),
                      [analysis.estimate(row["point"], x, "mean") for row in cut_short],
                      style.GREY, ">")
    marks.mark_bounds(chart, column(cut_short, x), column(cut_short, y),
                      [analysis.estimate(row["point"], y, "mean") for row in cut_short], style.GREY)
    chart.x.label, chart.y.label = result.quantity(x).label, result.quantity(y).label
    chart.x.grid = chart.y.grid = True
    return rows


@lru_cache(maxsize=16)
def verdict_rows(analysis: Statistics, criterion: int | None = None) -> style.Rows:
    """The worst points first. Without `criterion`, each gives the one that decides its verdict."""
    requirements = analysis.facts.get("requirements", [])

    def row_of(point: int, index: int) -> dict[str, Any]:
        metric, several = requirements[index]["metric"], len(requirements) > 1
        factor = f"criterion {index + 1}" if several else None
        return marks.row_of(
            analysis.estimate(point, metric, "quantile", factor), point=point,
            **analysis.settings(point), criterion=index,
            verdict=analysis.word(point, metric, "criterion" if several else "verdict", factor),
            runs_needed=analysis.estimate(point, metric, "runs_needed", factor).value,
            reason=analysis.reason(point, metric))

    def rank(row: dict[str, Any]) -> tuple[int, int, float]:
        return (["fail", "undecided", "pass"].index(row["verdict"]), row["criterion"],
                -np.nan_to_num(row["value"]))

    among = range(len(requirements)) if criterion is None else [criterion]
    return sorted((min((row_of(row["point"], index) for index in among), key=rank)
                   for row in analysis.rows("verdict")), key=rank)


def verdicts(chart: Chart, result: Result, *, criterion: int = 0) -> style.Rows:
    """Each point's quantile and its bounds against the limit; of many points, the worst twenty."""
    analysis = result.analysis()
    if "require" not in analysis.facts:
        raise InputError("the study asks for no verdict; add `require` to its [analysis]")
    requirements = analysis.facts["requirements"]
    if not 0 <= criterion < len(requirements):
        raise InputError(f"there is no criterion {criterion}; the last is {len(requirements) - 1}")
    rows = verdict_rows(analysis, criterion)
    draw_verdicts(chart, result, analysis, rows[:MOST_BARS])
    return [dict(row) for row in rows]


def draw_verdicts(chart: Chart, result: Result, analysis: Statistics,
                  rows: style.Rows) -> style.Rows:
    """Some of the `verdict_rows` of one criterion."""
    rows = sorted(rows, key=lambda row: int(row["point"]))
    require = analysis.facts["requirements"][rows[0]["criterion"]]
    ends = [require["below"], *(row[key] for row in rows for key in ("value", "low", "high"))]
    margin = 0.06 * ((np.nanmax(ends) - np.nanmin(ends)) or 1)
    west, east = chart.x.low, chart.x.high = np.nanmin(ends) - margin, np.nanmax(ends) + margin
    chart.add(Rule("x", require["below"], style.INK, 1.1, "--", "limit"))
    for verdict, colour, marker in (("pass", style.GREEN, "o"), ("undecided", style.GREY, "D"),
                                    ("fail", style.VERMILION, "X")):
        y = np.array([place for place, row in enumerate(rows) if row["verdict"] == verdict])
        if not len(y):
            continue
        estimates = [marks.estimate_of(rows[place]) for place in y]
        value, low, high, bound = marks.columns_of(estimates)
        chart.add(segments(np.nan_to_num(low, nan=west), y, np.nan_to_num(high, nan=east), y,
                           colour, 1.5, ":"),
                  segments(np.fmin(low, value), y, np.fmax(high, value), y, colour, 2),
                  Dots(value[~bound], y[~bound], colour, marker, 7, label=verdict))
        marks.mark_bounds(chart, value, y, estimates, colour, ">")
    chart.name_rows([point_text(result, analysis, row["point"]) for row in rows])
    chart.x.label = (f"{percentile(require['quantile'])} of "
                     + result.quantity(require["metric"]).label)
    return rows
