"""A metric against the swept settings."""

import numpy as np

from ..errors import InputError
from ..estimates import Statistics
from ..result import Result
from ..wording import number, setting_text
from . import marks, style
from .chart import Chart, Image, Scale, Text

MOST_LINE_VALUES = 200
MOST_LINES = 8
MOST_HEAT_VALUES = 50


def ask(result: Result, points: list[int], metric: str) -> Statistics:
    return result.summary(points, [metric], pooled=result.design is not None)


def another_key(result: Result, wanted: str | None, other: str | None) -> str:
    """`wanted`, or by default the best swept key beside the figure's `other` one."""
    if wanted and wanted == other:
        raise InputError(f"the figure names {wanted} twice; give two different settings")
    if key := wanted or next((key for key in result.swept_keys if key != other), None):
        return key
    raise InputError(f"this figure needs {'two swept settings' if other else 'a swept setting'}, "
                     f"and {result.path.name} has {len(result.swept_keys)}")


def line_points(result: Result, x: str, by: str | None, point: int) -> list[list[int]]:
    starts = result.along(by, point, MOST_LINES) if by else [point]
    return [result.along(x, start, MOST_LINE_VALUES) for start in starts]


def sweep(chart: Chart, result: Result, metric: str | None = None, *, x: str | None = None,
          by: str | None = None, point: int | None = None, p95: bool = True) -> style.Rows:
    """The mean and its interval against the setting `x`, with one line for each value of `by`.

    A single line comes with the 95th percentile, unless `p95` is false. Other settings
    stay as at `point`.
    """
    quantity, x = result.metric(metric), another_key(result, x, by)
    lines = line_points(result, x, by, result.middle_point() if point is None else point)
    statistics = ask(result, sum(lines, []), quantity.name)
    values = [result.swept_values(own)[x] for own in lines[0]]
    places = marks.setting_axis(chart, values, result.quantity(x).label)
    if by:
        levels = [result.swept_values(line[0])[by] for line in lines]
        colours = style.line_colours(len(lines), marks.is_ordered(levels))
        drawn = [(line, "mean", setting_text(level), colour, "-")
                 for line, level, colour in zip(lines, levels, colours)]
    else:
        drawn = [(lines[0], "mean", "mean", style.BLUE, "-")]
        if p95 and result.run_counts.max() * result.design_size >= 20:
            drawn.append((lines[0], "p95", "95th percentile", style.VERMILION, "--"))

    rows = []
    for index, (line, statistic, label, colour, dashes) in enumerate(drawn):
        estimates = [statistics.estimate(own, quantity.name, statistic) for own in line]
        if marks.is_ordered(values):
            marks.band(chart, places, estimates, colour, label, style.MARKERS[index], dashes)
        else:
            shift = 0.09 * (index - (len(drawn) - 1) / 2)
            marks.dots(chart, places + shift, estimates, colour, label, style.MARKERS[index])
        rows += [marks.row_of(estimate, point=own, **result.swept_values(own),
                              metric=quantity.name, statistic=statistic)
                 for own, estimate in zip(line, estimates)]
    chart.y.label = quantity.label
    chart.legend_title = result.quantity(by).label if by else ""
    return rows


def heat_points(result: Result, x: str, y: str, point: int) -> list[list[int]]:
    return [result.along(x, start, MOST_HEAT_VALUES)
            for start in result.along(y, point, MOST_HEAT_VALUES)]


def heat_map(chart: Chart, result: Result, metric: str | None = None, *, x: str | None = None,
             y: str | None = None, point: int | None = None) -> style.Rows:
    """The mean over two settings. Other settings stay as at `point`."""
    quantity = result.metric(metric)
    x = another_key(result, x, y)
    y = another_key(result, y, x)
    grid = heat_points(result, x, y, result.middle_point() if point is None else point)
    points = [own for row in grid for own in row]
    statistics = ask(result, points, quantity.name)
    estimates = [statistics.estimate(own, quantity.name, "mean") for own in points]
    means, _, _, bounds = marks.columns_of(estimates)
    row_of, column_of = np.divmod(np.arange(len(points)), len(grid[0]))

    known = means[~np.isnan(means)] if not np.isnan(means).all() else np.zeros(1)
    scale = chart.scale = Scale(style.RAMP_COLOURS, known.min(), known.max(), quantity.label)
    values = means.reshape(len(grid), -1)
    chart.add(Image(scale.pixels(values), (-0.5, len(grid[0]) - 0.5, -0.5, len(grid) - 0.5),
                    values))
    if len(grid[0]) <= 8 and len(grid) <= 12:
        places = max(0, 2 - int(np.floor(np.log10(abs(known).max() or 1))))
        for estimate, column, row in zip(estimates, column_of, row_of):
            if estimate.known:
                sign = "~" if estimate.partial else "≥" * estimate.bound
                dark = estimate.value <= scale.low + 0.6 * (scale.high - scale.low)
                chart.add(Text(column, row, sign + number(estimate.value, places),
                               style.WHITE if dark else style.INK))
    elif bounds.any():
        marks.mark_bounds(chart, column_of, row_of, estimates, style.INK)

    chart.x = marks.named_axis([result.swept_values(own)[x] for own in grid[0]],
                               result.quantity(x).label)
    chart.y = marks.named_axis([result.swept_values(row[0])[y] for row in grid],
                               result.quantity(y).label)
    return [marks.row_of(estimate, point=own, **result.swept_values(own), metric=quantity.name,
                         statistic="mean") for own, estimate in zip(points, estimates)]
