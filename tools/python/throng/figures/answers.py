"""What `throng analyze` finds: sensitivities, the Pareto set and verdicts."""

from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..estimates import Statistics
from ..result import Result
from ..wording import percentile, settings_text
from . import marks, style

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


def sobol(ax: Axes, result: Result, metric: str | None = None, *, point: int = 0) -> style.Rows:
    """Total and first-order indices with chance removed, and below them the share of chance."""
    point = result.moved(point, {})
    analysis, name, total, factors = indices(result, "sobol", metric, point)
    places = np.arange(len(factors))
    for statistic, shift, colour, label in (
            (total, -0.18, style.BLUE, "total: with its interactions"),
            (total.replace("ST", "S1"), 0.18, style.SKY, "first order: by itself")):
        estimates = [analysis.estimate(point, name, statistic, factor) for factor in factors]
        marks.bars(ax, places + shift, estimates, colour, 0.36, label)
    names = [result.quantity(factor).long_name for factor in factors]
    if (chance := analysis.estimate(point, name, "seed_share")).known:
        marks.bars(ax, np.array([len(factors)]), [chance], style.ORANGE, 0.45)
        ax.axhline(len(factors) - 0.45, color=style.GREY, lw=0.6, ls=":")
        names.append("chance (the seed)")
    marks.name_rows(ax, names)
    ax.axvline(0, color=style.GREY, lw=0.8)
    ax.set_xlabel(style.plain(f"share of the variance of {result.quantity(name).long_name}"))
    style.legend_above(ax)
    return index_rows(analysis, name, point, "ST_corrected", "S1_corrected", "ST", "S1",
                      "seed_share")


def sobol_pairs(ax: Axes, result: Result, metric: str | None = None, *,
                point: int = 0) -> style.Rows:
    """The ten greatest second-order indices."""
    point = result.moved(point, {})
    analysis, name, _, _ = indices(result, "sobol", metric, point)
    rows = index_rows(analysis, name, point, "S2")
    if not rows:
        raise InputError("the design has no second order; set second_order = true in [design]")
    pairs = [row["factor"] for row in sorted(rows, key=lambda row: -(row["value"] or 0))[:10]]
    marks.bars(ax, np.arange(len(pairs)),
               [analysis.estimate(point, name, "S2", pair) for pair in pairs], style.PURPLE)
    names = {f"{a}:{b}": f"{result.quantity(a).long_name} × {result.quantity(b).long_name}"
             for a in result.factors for b in result.factors}
    marks.name_rows(ax, [names[pair] for pair in pairs])
    ax.axvline(0, color=style.GREY, lw=0.8)
    ax.set_xlabel(style.plain(f"share of the variance of {result.quantity(name).long_name}"))
    return rows


def morris(ax: Axes, result: Result, metric: str | None = None, *, point: int = 0) -> style.Rows:
    """Each factor's mu* and sigma, and the mu* that chance alone would give it."""
    point = result.moved(point, {})
    analysis, name, _, factors = indices(result, "morris", metric, point)
    places = np.arange(len(factors))

    def estimates(statistic: str) -> list[Any]:
        return [analysis.estimate(point, name, statistic, factor) for factor in factors]

    marks.bars(ax, places - 0.18, estimates("mu_star"), style.BLUE, 0.36, "μ*: size of the effect")
    marks.bars(ax, places + 0.18, estimates("sigma"), style.SKY, 0.36, "σ: its spread")
    if any(chance.known for chance in estimates("mu_star_chance")):
        ax.plot([chance.value for chance in estimates("mu_star_chance")], places - 0.18, ls="",
                marker="D", mfc=style.ORANGE, mec="white", ms=7, label="μ* from chance alone")
    marks.name_rows(ax, [result.quantity(factor).long_name for factor in factors])
    ax.set_xlabel(style.plain(f"effect of its whole range on {result.quantity(name).label}"))
    style.legend_above(ax)
    return index_rows(analysis, name, point, "mu_star", "mu_star_chance", "mu", "sigma",
                      "seed_share")


def main_effect(ax: Axes, result: Result, factor: str, metric: str | None = None, *,
                point: int = 0) -> style.Rows:
    """The mean against one factor of a design, while all the others vary."""
    point, quantity = result.moved(point, {}), result.metric(metric)
    statistics = result.summary([point], [quantity.name], curves=True, pooled=True)
    curve = statistics.curve("main_effect", point, quantity.name, factor)
    if not curve:
        raise InputError(f"there are no runs that show {quantity.name} against a factor {factor!r}")
    x = marks.setting_axis(ax, curve["x"], result.quantity(factor).label)
    draw = marks.band if marks.is_ordered(curve["x"]) else marks.dots
    draw(ax, x, marks.estimates_of(curve), style.BLUE, marker="o")
    ax.set_ylabel(style.plain(style.wrapped(quantity.label, 34)))
    style.legend_above(ax)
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


def pareto(ax: Axes, result: Result, *, x: str | None = None, y: str | None = None) -> style.Rows:
    """The points' means in two objectives, shaded by their probability of being in the set."""
    analysis = result.analysis()
    names = objectives(analysis)
    if len(names) < 2:
        raise InputError("the study asks for no Pareto set; add `pareto` to its [analysis]")
    x, y = x or names[0], y or names[1]
    rows = pareto_rows(analysis)
    rivals = sorted((row for row in rows if row["competes"]), key=itemgetter(x))
    front = [row for row in rivals if row["member"]]

    def column(among: style.Rows, name: str) -> Any:
        return np.array([row[name] for row in among], float)

    barred = rivals if len(rivals) <= 100 else front
    ax.hlines(*(column(barred, name) for name in (y, f"{x} low", f"{x} high")), style.GREY, lw=0.7)
    ax.vlines(*(column(barred, name) for name in (x, f"{y} low", f"{y} high")), style.GREY, lw=0.7)
    ax.plot(column(front, x), column(front, y), color=style.VERMILION, lw=1.2, marker="o", ms=9.5,
            mfc="none", mew=1.3, ls="-" if len(names) == 2 else "", label="Pareto set")
    chances = column(rivals, "probability")
    shading: dict[str, Any] = {"color": style.SKY} if np.isnan(chances).all() else {
        "c": chances, "cmap": "Blues", "vmin": 0, "vmax": 1}
    cloud = ax.scatter(column(rivals, x), column(rivals, y), 30 if len(rivals) <= 100 else 14,
                       edgecolors=style.WALL_COLOUR, linewidths=0.5, zorder=3, **shading)
    if "c" in shading:
        ax.figure.colorbar(cloud, ax=ax).set_label("probability of being in the set")
    for row in front if len(front) <= MOST_NUMBERED else []:
        ax.annotate(row["point"], (row[x], row[y]), (-6, -6), textcoords="offset points",
                    ha="right", va="top", size=8)
    cut_short = [row for row in rows if not row["competes"] and not np.isnan(row[x] + row[y])]
    marks.mark_bounds(ax, column(cut_short, x), column(cut_short, y),
                      [analysis.estimate(row["point"], x, "mean") for row in cut_short],
                      style.GREY, ">")
    marks.mark_bounds(ax, column(cut_short, x), column(cut_short, y),
                      [analysis.estimate(row["point"], y, "mean") for row in cut_short], style.GREY)
    ax.set_xlabel(style.plain(result.quantity(x).label))
    ax.set_ylabel(style.plain(result.quantity(y).label))
    ax.margins(0.08)
    ax.grid()
    style.legend_above(ax)
    return rows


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


def verdicts(ax: Axes, result: Result, *, criterion: int = 0) -> style.Rows:
    """Each point's quantile and its bounds against the limit; of many points, the worst twenty."""
    analysis = result.analysis()
    if "require" not in analysis.facts:
        raise InputError("the study asks for no verdict; add `require` to its [analysis]")
    requirements = analysis.facts["requirements"]
    if not 0 <= criterion < len(requirements):
        raise InputError(f"there is no criterion {criterion}; the last is {len(requirements) - 1}")
    require, rows = requirements[criterion], verdict_rows(analysis, criterion)
    shown = sorted(rows[:MOST_BARS], key=lambda row: int(row["point"]))
    ax.axvline(require["below"], color=style.INK, ls="--", lw=1.1, label="limit")
    ax.plot([row["value"] for row in shown], range(len(shown)), ls="")
    west, east = ax.get_xlim()
    for verdict, colour, marker in (("pass", style.GREEN, "o"), ("undecided", style.GREY, "D"),
                                    ("fail", style.VERMILION, "X")):
        places = np.array([place for place, row in enumerate(shown) if row["verdict"] == verdict])
        if not len(places):
            continue
        estimates = [marks.estimate_of(shown[place]) for place in places]
        value, low, high, bound = marks.columns_of(estimates)
        ax.hlines(places, np.nan_to_num(low, nan=west), np.nan_to_num(high, nan=east), colour,
                  ls=":")
        ax.hlines(places, np.fmin(low, value), np.fmax(high, value), colour, lw=2)
        ax.plot(value[~bound], places[~bound], ls="", marker=marker, ms=7, color=colour,
                label=verdict)
        marks.mark_bounds(ax, value, places, estimates, colour, ">")
    marks.name_rows(ax, [f"point {row['point']}" if result.design else settings_text(
        result, analysis.settings(row["point"]), analysis.ran_as(row["point"])) for row in shown])
    ax.set_xlabel(style.plain(f"{percentile(require['quantile'])} of "
                              + result.quantity(require["metric"]).label))
    style.legend_above(ax)
    return rows
