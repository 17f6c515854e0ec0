"""Draws estimates with their intervals. A value from censored runs is always hollow."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from matplotlib.transforms import offset_copy

from ..estimates import Estimate
from ..scene import Array
from ..wording import setting_text
from . import style

BOUND_LABEL = "at least (censored)"
PARTIAL_LABEL = "partial (unfinished runs)"


def columns_of(estimates: Sequence[Estimate]) -> tuple[Array, Array, Array, Array]:
    table = np.array([(e.value, e.low, e.high, e.bound) for e in estimates], float).reshape(-1, 4)
    return table[:, 0], table[:, 1], table[:, 2], table[:, 3] == 1


def estimates_of(curve: Mapping[str, list[Any]]) -> list[Estimate]:
    numbers = np.array([curve["mean"], curve["low"], curve["high"]], float).T
    return [Estimate(value, low, high, bound, partial) for (value, low, high), bound, partial
            in zip(numbers.tolist(), curve["bound"], curve["partial"])]


def rows_of(curve: Mapping[str, list[Any]], **same: Any) -> style.Rows:
    return [{**same, **dict(zip(curve, values))} for values in zip(*curve.values())]


def row_of(estimate: Estimate, **same: Any) -> dict[str, Any]:
    return {**same, **asdict(estimate)}


def estimate_of(row: Mapping[str, Any]) -> Estimate:
    return Estimate(*(row[field.name] for field in fields(Estimate)))


def mark_bounds(ax: Axes, x: Any, y: Any, estimates: Sequence[Estimate], colour: Any,
                arrow: str = "^") -> None:
    """An arrowhead on each lower bound, and a square where the truth may lie on either side."""
    for partial, marker, label in ((False, arrow, BOUND_LABEL), (True, "s", PARTIAL_LABEL)):
        own = np.array([e.bound and e.partial == partial for e in estimates], bool)
        if own.any():
            ax.plot(np.asarray(x)[own], np.asarray(y)[own], ls="", marker=marker, ms=7,
                    mfc="white", mec=colour, mew=1.3, zorder=4)
            if label not in ax.get_legend_handles_labels()[1]:
                ax.plot([], [], ls="", marker=marker, ms=7, mfc="white", mec=style.INK, label=label)


def whiskers(ax: Axes, x: Array, value: Array, low: Array, high: Array, colour: Any) -> None:
    """An interval that has no upper end trails off in dots."""
    known = ~np.isnan(low)
    if known.any():
        ax.vlines(x[known], low[known], np.fmax(high, value)[known], color=colour, lw=1)
    endless = known & np.isnan(high)
    for rise in (7, 10, 13) if endless.any() else ():
        ax.plot(x[endless], value[endless], ".", ms=1.5, color=colour, clip_on=False,
                transform=offset_copy(ax.transData, ax.figure, y=rise, units="points"))


def band(ax: Axes, x: Array, estimates: Sequence[Estimate], colour: Any, **line: Any) -> None:
    order = np.argsort(x, kind="stable")
    x, estimates = x[order], [estimates[index] for index in order]
    value, low, high, bound = columns_of(estimates)
    ax.fill_between(x, low, high, color=colour, alpha=0.22, lw=0)
    if len(x) > 30:
        line["marker"] = ""
    elif line.get("marker"):
        whiskers(ax, x, value, low, high, colour)
    ax.plot(x, value, color=colour, markevery=list(~bound), **line)
    mark_bounds(ax, x, value, estimates, colour)


def dots(ax: Axes, x: Array, estimates: Sequence[Estimate], colour: Any, **line: Any) -> None:
    value, low, high, bound = columns_of(estimates)
    whiskers(ax, x, value, low, high, colour)
    ax.plot(x[~bound], value[~bound], color=colour, **{**line, "ls": "", "ms": 6})
    mark_bounds(ax, x, value, estimates, colour)


def bars(ax: Axes, y: Array, estimates: Sequence[Estimate], colour: Any, height: float = 0.6,
         label: str | None = None) -> None:
    value, low, high, _ = columns_of(estimates)
    ax.barh(y, np.nan_to_num(value), height, color=colour, label=label)
    ax.hlines(y, low, high, color=style.INK, lw=1.2)
    mark_bounds(ax, value, y, estimates, style.INK, ">")


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """Labels rows 0, 1, ... from the top down."""
    ax.set_yticks(range(len(names)), [style.plain(style.wrapped(name, 34)) for name in names])
    ax.set_ylim(len(names) - 0.45, -0.55)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x")


def is_ordered(values: Sequence[Any]) -> bool:
    return not isinstance(values[0], (str, bool))


def setting_axis(ax: Axes, values: Sequence[Any], label: str) -> Array:
    """Sets up x for a setting's values, and returns where they lie on it."""
    ax.set_xlabel(style.plain(label))
    ax.grid(axis="y")
    if not is_ordered(values):
        name_columns(ax, values)
        ax.set_xlim(-0.5, len(values) - 0.5)
        return np.arange(len(values), dtype=float)
    x = np.array(values, float)
    gaps = np.diff(np.sort(x))
    if len(x) > 3 and x.min() > 0 and x.max() >= 8 * x.min() and gaps[-1] >= 4 * gaps[0]:
        ax.set_xscale("log")
        ax.xaxis.set_minor_locator(NullLocator())
        ax.xaxis.set_major_formatter("{x:g}")
    crowded = ax.get_xscale() == "linear" and (gaps < 0.04 * np.ptp(x)).any()
    if len(x) <= 7 and not crowded and all(len(setting_text(value)) <= 5 for value in values):
        ax.set_xticks(x, [setting_text(value) for value in values])
    return x


def name_columns(ax: Axes, values: Sequence[Any]) -> None:
    stride = -(-len(values) // (8 if is_ordered(values) else 30))
    names = [style.plain(style.wrapped(setting_text(value), 24)) for value in values[::stride]]
    slanted = {"rotation": 35, "ha": "right"} if len(names) * max(map(len, names)) > 44 else {}
    ax.set_xticks(range(0, len(values), stride), names, **slanted)
