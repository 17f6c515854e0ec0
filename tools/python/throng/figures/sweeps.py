"""A metric against the swept settings."""

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..estimates import Statistics
from ..result import Result, thinned
from ..wording import number, setting_text
from . import marks, style

MOST_LINE_VALUES = 200
MOST_LINES = 8
MOST_HEAT_VALUES = 50


def ask(result: Result, points: list[int], metric: str) -> Statistics:
    return result.summary(points, [metric], pooled=result.design is not None)


def default_key(result: Result, rank: int) -> str:
    if len(result.swept_keys) <= rank:
        raise InputError(f"this figure needs {rank + 1} swept setting{'s' * rank}, and "
                         f"{result.path.name} has {len(result.swept_keys)}")
    return result.swept_keys[rank]


def line_points(result: Result, x: str, by: str | None, point: int) -> list[list[int]]:
    starts = result.along(by, point, MOST_LINES) if by else [point]
    return [result.along(x, start, MOST_LINE_VALUES) for start in starts]


def sweep(ax: Axes, result: Result, metric: str | None = None, *, x: str | None = None,
          by: str | None = None, point: int | None = None) -> style.Rows:
    """The mean and its interval against the setting `x`, with one line for each value of `by`.

    A single line comes with the 95th percentile. Other settings stay as at `point`.
    """
    quantity, x = result.metric(metric), x or default_key(result, 0)
    lines = line_points(result, x, by, result.middle_point() if point is None else point)
    statistics = ask(result, sum(lines, []), quantity.name)
    values = [result.swept_values(own)[x] for own in lines[0]]
    places = marks.setting_axis(ax, values, result.quantity(x).label)
    if by:
        levels = [result.swept_values(line[0])[by] for line in lines]
        colours = style.line_colours(len(lines), marks.is_ordered(levels))
        drawn = [(line, "mean", setting_text(level), colour, "-")
                 for line, level, colour in zip(lines, levels, colours)]
    else:
        drawn = [(lines[0], "mean", "mean", style.BLUE, "-")]
        if result.run_counts.max() * result.design_size >= 20:
            drawn.append((lines[0], "p95", "95th percentile", style.VERMILION, "--"))

    rows = []
    for index, (line, statistic, label, colour, dashes) in enumerate(drawn):
        estimates = [statistics.estimate(own, quantity.name, statistic) for own in line]
        look = {"label": style.plain(label), "marker": style.MARKERS[index], "ls": dashes}
        if marks.is_ordered(values):
            marks.band(ax, places, estimates, colour, **look)
        else:
            shift = 0.09 * (index - (len(drawn) - 1) / 2)
            marks.dots(ax, places + shift, estimates, colour, **look)
        rows += [marks.row_of(estimate, point=own, **result.swept_values(own),
                              metric=quantity.name, statistic=statistic)
                 for own, estimate in zip(line, estimates)]
    ax.set_ylabel(style.plain(style.wrapped(quantity.label, 34)))
    style.legend_above(ax, title=style.plain(result.quantity(by).label) if by else None)
    return rows


def heat_points(result: Result, x: str, y: str, point: int) -> list[list[int]]:
    return [result.along(x, start, MOST_HEAT_VALUES)
            for start in result.along(y, point, MOST_HEAT_VALUES)]


def heat_map(ax: Axes, result: Result, metric: str | None = None, *, x: str | None = None,
             y: str | None = None, point: int | None = None) -> style.Rows:
    """The mean over two settings. Other settings stay as at `point`."""
    quantity = result.metric(metric)
    x, y = x or default_key(result, 0), y or default_key(result, 1)
    grid = heat_points(result, x, y, result.middle_point() if point is None else point)
    points = [own for row in grid for own in row]
    statistics = ask(result, points, quantity.name)
    estimates = [statistics.estimate(own, quantity.name, "mean") for own in points]
    means, _, _, bounds = marks.columns_of(estimates)
    row_of, column_of = np.divmod(np.arange(len(points)), len(grid[0]))

    mesh = ax.pcolormesh(np.arange(len(grid[0])), np.arange(len(grid)),
                         np.ma.masked_invalid(means.reshape(len(grid), -1)), shading="nearest",
                         rasterized=len(points) > 400, cmap="viridis", lw=0)
    ax.figure.colorbar(mesh, ax=ax).set_label(style.plain(style.wrapped(quantity.label, 34)))
    if len(grid[0]) <= 8 and len(grid) <= 12:
        largest = np.nanmax(abs(means), initial=0) or 1
        places = max(0, 2 - int(np.floor(np.log10(largest))))
        for estimate, column, row in zip(estimates, column_of, row_of):
            if estimate.known:
                sign = "~" if estimate.partial else "≥" * estimate.bound
                ax.text(column, row, sign + number(estimate.value, places), size=8,
                        ha="center", va="center",
                        color="white" if mesh.norm(estimate.value) < 0.6 else style.INK)
    elif bounds.any():
        marks.mark_bounds(ax, column_of, row_of, estimates, style.INK)
        style.legend_above(ax)

    marks.name_columns(ax, [result.swept_values(own)[x] for own in grid[0]])
    named = thinned(range(len(grid)), 12)
    ax.set_yticks(named, [style.plain(style.wrapped(
        setting_text(result.swept_values(grid[row][0])[y]), 24)) for row in named])
    ax.set_xlabel(style.plain(result.quantity(x).label))
    ax.set_ylabel(style.plain(style.wrapped(result.quantity(y).label, 34)))
    return [marks.row_of(estimate, point=own, **result.swept_values(own), metric=quantity.name,
                         statistic="mean") for own, estimate in zip(points, estimates)]
