"""How the runs of a point differ from seed to seed."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimates import Statistics
from ..result import Result
from ..scene import Array
from ..wording import percent, setting_text, settings_text
from . import marks, style
from .chart import Axis, Chart, Line, Rule, boxes, ribbons, segments

Points = int | Sequence[int] | None
LANDMARKS = [("mean", "mean", "-"), ("median", "median", ":"), ("p95", "95th percentile", "--")]


def point_list(result: Result, points: Points, pooled: bool = False) -> list[int]:
    """Pooled statistics are filed under the first point of their design."""
    chosen = map(int, np.atleast_1d(result.middle_point() if points is None else points))
    return [result.moved(point, {}) if pooled else point for point in chosen]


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


def draw_histogram(chart: Chart, statistics: Statistics, point: int, metric: str, base: float,
                   rise: float | None) -> None:
    """The tallest bar reaches `rise` above `base`. Without that, heights are counts."""
    curve = statistics.curve("histogram", point, metric)
    if not curve:
        return
    counts, unfinished = np.array(curve["count"]), np.array(curve["unfinished"])
    scale = rise / counts.max() if rise else 1
    chart.add(boxes(curve["left"], base, curve["right"], base + scale * counts, style.SKY))
    if unfinished.any():
        chart.add(boxes(curve["left"], base, curve["right"], base + scale * unfinished,
                        style.ORANGE, label="censored runs"))
    for statistic, label, dashes in LANDMARKS:
        x = statistics.estimate(point, metric, statistic).value
        chart.add(segments(x, base, x, base + scale * counts.max(), style.INK, 1.1, dashes, label))


def distribution(chart: Chart, result: Result, metric: str | None = None, *, points: Points = None,
                 pooled: bool = False) -> style.Rows:
    """A histogram of the runs of a point, or a row of them for several points.

    With `pooled`, a point stands for the whole design that it belongs to.
    """
    quantity, chosen = result.metric(metric), point_list(result, points, pooled)
    statistics = result.summary(chosen, [quantity.name], curves=True, pooled=pooled)
    if len(chosen) == 1:
        draw_histogram(chart, statistics, chosen[0], quantity.name, 0, None)
        chart.y = Axis("runs", 0, whole=True)
    else:
        label, names, _ = tell_apart(result, chosen)
        for row, point in enumerate(chosen):
            draw_histogram(chart, statistics, point, quantity.name, row + 0.4, -0.8)
        chart.name_rows(names)
        chart.y.label = label or ""
    chart.x.label = quantity.label
    return [row for point in chosen for row in marks.rows_of(
        statistics.curve("histogram", point, quantity.name), point=point, metric=quantity.name)]


def convergence(chart: Chart, result: Result, metric: str | None = None, *,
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
    marks.band(chart, np.array(curve["runs"][first:]), estimates[first:], style.BLUE,
               label=f"mean and {percent(result.facts['confidence'])} interval")
    chart.add(Rule("y", estimates[-1].value, dashes=":"))
    chart.x = Axis("runs", log=curve["runs"][-1] >= 50, whole=True)
    chart.y = Axis(quantity.label, grid=True)
    return marks.rows_of(curve, point=point, metric=quantity.name)


def curves_at(result: Result, points: Points, kind: str,
              name: str) -> list[tuple[int, dict[str, list[Any]]]]:
    chosen = point_list(result, points)
    statistics = result.summary(chosen, [result.metric(None).name], curves=True)
    curves = [(point, curve) for point in chosen if (curve := statistics.curve(kind, point, name))]
    if not curves:
        raise InputError(f"no run there recorded {name!r}; ask for it in the study's [record]")
    return curves


def series(chart: Chart, result: Result, name: str = "inside", *,
           points: Points = None) -> style.Rows:
    """A recorded series: its median over the seeds, and the band that holds nine runs in ten."""
    return draw_curves(chart, result, curves_at(result, points, "series", name), name)


def evacuation_curve(chart: Chart, result: Result, *, points: Points = None) -> style.Rows:
    """When each person leaves: the median over the seeds, and the band of nine runs in ten."""
    curves = curves_at(result, points, "evacuation", "exit_time")
    return draw_curves(chart, result, curves, "exit_time")


def curve_places(curve: dict[str, list[Any]], column: str) -> list[Array]:
    """x and y. An evacuation curve has its quantiles along the time."""
    places = (curve["time"], curve[column]) if "time" in curve else (curve[column], curve["people"])
    return list(np.array(places, float))


def draw_curves(chart: Chart, result: Result, curves: list[tuple[int, dict[str, list[Any]]]],
                name: str) -> style.Rows:
    title, names, colours = tell_apart(result, [point for point, _ in curves])
    for (_, curve), label, colour in zip(curves, names, colours):
        (x0, y0), (x, y), (x1, y1) = (curve_places(curve, key) for key in ("p5", "median", "p95"))
        chart.add(*ribbons(x0, y0, x1, y1, colour, 0.18),
                  Line(x, y, colour, label=label if len(curves) > 1 else ""))
    lowest = min(np.nanmin(curve_places(curve, "p5")[1], initial=0) for _, curve in curves)
    chart.x = Axis("time (s)", 0)
    chart.y = Axis("people who have left" if name == "exit_time" else result.quantity(name).label,
                   0 if lowest >= 0 else None, grid=True)
    chart.legend_title = title or ""
    return [row for point, curve in curves
            for row in marks.rows_of(curve, point=point, metric=name)]


def exit_counts(chart: Chart, result: Result, *, point: int | None = None,
                pooled: bool = False) -> style.Rows:
    """The mean number of people through each exit, with its interval."""
    (point,) = point_list(result, point, pooled)
    metrics = [name for name in result.metrics if name.startswith("exit_count.")]
    statistics = result.summary([point], metrics, pooled=pooled)
    means = {name: mean for name in metrics
             if (mean := statistics.estimate(point, name, "mean")).known}
    marks.bars(chart, np.arange(len(means)), list(means.values()), style.GREEN)
    chart.name_rows([name.partition(".")[2] for name in means])
    chart.x.label, chart.x.low, chart.y.label = "people through the exit", 0, "exit"
    return [marks.row_of(mean, point=point, metric=name, statistic="mean")
            for name, mean in means.items()]
