"""How the runs of a point differ from seed to seed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ..errors import InputError
from ..estimates import Statistics
from ..result import Result
from ..wording import percent, setting_text, settings_text
from . import marks, style

Points = int | Sequence[int] | None
LANDMARKS = [("mean", "mean", "-"), ("median", "median", ":"), ("p95", "95th percentile", "--")]


def point_list(result: Result, points: Points) -> list[int]:
    if points is None:
        return [result.middle_point()]
    return [int(point) for point in np.atleast_1d(points)]


def tell_apart(result: Result, points: list[int]) -> tuple[str | None, list[str], list[Any]]:
    """What the points differ in, and a name and a colour for each."""
    settings = [result.swept_values(point) for point in points]
    keys = [key for key in result.sweep if len({own[key] for own in settings}) > 1]
    if len(keys) == 1:
        values = [own[keys[0]] for own in settings]
        return (result.quantity(keys[0]).label, list(map(setting_text, values)),
                style.line_colours(len(points), marks.is_ordered(values)))
    names = [settings_text(result, {key: own[key] for key in keys}) or f"point {point}"
             for point, own in zip(points, settings)]
    return None, names, style.line_colours(len(points), False)


def draw_histogram(ax: Axes, statistics: Statistics, point: int, metric: str, base: float,
                   rise: float | None) -> None:
    """The tallest bar reaches `rise` above `base`. Without that, heights are counts."""
    curve = statistics.curve("histogram", point, metric)
    if not curve:
        return
    edges, counts = [*curve["left"], curve["right"][-1]], np.array(curve["count"])
    scale = rise / counts.max() if rise else 1
    ax.stairs(base + scale * counts, edges, baseline=base, fill=True, color=style.SKY, lw=0)
    if any(curve["unfinished"]):
        ax.stairs(base + scale * np.array(curve["unfinished"]), edges, baseline=base, fill=True,
                  fc=style.ORANGE, ec="white", hatch="////", lw=0)
    for statistic, _, dashes in LANDMARKS:
        ax.vlines(statistics.estimate(point, metric, statistic).value, base,
                  base + scale * counts.max(), color=style.INK, ls=dashes, lw=1.1)


def distribution(ax: Axes, result: Result, metric: str | None = None, *, points: Points = None,
                 pooled: bool = False) -> style.Rows:
    """A histogram of the runs of a point, or a row of them for several points.

    With `pooled`, a point stands for the whole design that begins with it.
    """
    quantity, chosen = result.metric(metric), point_list(result, points)
    statistics = result.summary(chosen, [quantity.name], curves=True, pooled=pooled)
    if len(chosen) == 1:
        draw_histogram(ax, statistics, chosen[0], quantity.name, 0, None)
        ax.set_ylabel("runs")
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    else:
        label, names, _ = tell_apart(result, chosen)
        for row, point in enumerate(chosen):
            draw_histogram(ax, statistics, point, quantity.name, row + 0.4, -0.8)
        marks.name_rows(ax, names)
        ax.set_ylabel(style.plain(style.wrapped(label or "", 34)))
    ax.set_xlabel(style.plain(quantity.label))
    rows = [row for point in chosen for row in marks.rows_of(
        statistics.curve("histogram", point, quantity.name), point=point, metric=quantity.name)]
    handles: list[Any] = [Line2D([], [], color=style.INK, ls=dashes, lw=1.1, label=label)
                          for _, label, dashes in LANDMARKS]
    if any(row["unfinished"] for row in rows):
        handles.append(Patch(fc=style.ORANGE, ec="white", hatch="////", label="censored runs"))
    style.legend_above(ax, handles)
    return rows


def convergence(ax: Axes, result: Result, metric: str | None = None, *,
                point: int | None = None) -> style.Rows:
    """The mean of the first n runs of a point, with its interval."""
    quantity, (point,) = result.metric(metric), point_list(result, point)
    statistics = result.summary([point], [quantity.name], curves=True)
    curve = statistics.curve("convergence", point, quantity.name)
    if not curve or not curve["runs"]:
        raise InputError(f"no run of point {point} has a value of {quantity.name}")
    estimates = marks.estimates_of(curve)
    # The intervals of the first few runs are so wide that they would flatten all the rest.
    first = min(3, len(estimates) // 4)
    marks.band(ax, np.array(curve["runs"][first:]), estimates[first:], style.BLUE,
               label=f"mean and {percent(result.facts['confidence'])} interval")
    ax.axhline(estimates[-1].value, color=style.GREY, lw=0.8, ls=":")
    if curve["runs"][-1] >= 50:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:,.0f}")
        ax.xaxis.set_minor_formatter("")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="runs", ylabel=style.plain(style.wrapped(quantity.label, 34)))
    ax.grid(axis="y")
    style.legend_above(ax)
    return marks.rows_of(curve, point=point, metric=quantity.name)


def curves_at(result: Result, points: Points, kind: str,
              name: str) -> list[tuple[int, dict[str, list[Any]]]]:
    chosen = point_list(result, points)
    statistics = result.summary(chosen, [result.metric(None).name], curves=True)
    curves = [(point, curve) for point in chosen if (curve := statistics.curve(kind, point, name))]
    if not curves:
        raise InputError(f"no run there recorded {name!r}; ask for it in the study's [record]")
    return curves


def series(ax: Axes, result: Result, name: str = "inside", *, points: Points = None) -> style.Rows:
    """A recorded series: its median over the seeds, and the band that holds nine runs in ten."""
    curves = curves_at(result, points, "series", name)
    title, names, colours = tell_apart(result, [point for point, _ in curves])
    for (_, curve), label, colour in zip(curves, names, colours):
        time, low, median, high = np.array(
            [curve[key] for key in ("time", "p5", "median", "p95")], float)
        ax.fill_between(time, low, high, color=colour, alpha=0.18, lw=0)
        ax.plot(time, median, color=colour, label=style.plain(label))
    ax.set(xlabel="time (s)", ylabel=style.plain(style.wrapped(result.quantity(name).label, 34)))
    return finish_bands(ax, curves, title, name)


def evacuation_curve(ax: Axes, result: Result, *, points: Points = None) -> style.Rows:
    """When each person leaves: the median over the seeds, and the band of nine runs in ten."""
    curves = curves_at(result, points, "evacuation", "exit_time")
    title, names, colours = tell_apart(result, [point for point, _ in curves])
    for (_, curve), label, colour in zip(curves, names, colours):
        people, early, median, late = np.array(
            [curve[key] for key in ("people", "p5", "median", "p95")], float)
        ax.fill_betweenx(people, early, late, color=colour, alpha=0.18, lw=0)
        ax.plot(median, people, color=colour, label=style.plain(label))
    ax.set(xlabel="time (s)", ylabel="people who have left")
    return finish_bands(ax, curves, title, "exit_time")


def finish_bands(ax: Axes, curves: list[tuple[int, dict[str, list[Any]]]], title: str | None,
                 name: str) -> style.Rows:
    ax.set(xlim=(0, None), ylim=(0 if ax.dataLim.y0 >= 0 else None, None))
    ax.grid(axis="y")
    if len(curves) > 1:
        style.legend_above(ax, title=title and style.plain(title))
    return [row for point, curve in curves
            for row in marks.rows_of(curve, point=point, metric=name)]


def exit_counts(ax: Axes, result: Result, *, point: int | None = None,
                pooled: bool = False) -> style.Rows:
    """The mean number of people through each exit, with its interval."""
    (point,) = point_list(result, point)
    metrics = [name for name in result.metrics if name.startswith("exit_count.")]
    statistics = result.summary([point], metrics, pooled=pooled)
    means = {name: mean for name in metrics
             if (mean := statistics.estimate(point, name, "mean")).known}
    marks.bars(ax, np.arange(len(means)), list(means.values()), style.GREEN)
    marks.name_rows(ax, [name.partition(".")[2] for name in means])
    ax.set(xlabel="people through the exit", ylabel="exit")
    style.legend_above(ax)
    return [marks.row_of(mean, point=point, metric=name, statistic="mean")
            for name, mean in means.items()]
