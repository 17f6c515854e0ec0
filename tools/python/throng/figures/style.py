"""Colours and labels that all figures share."""

import textwrap
from itertools import accumulate
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

# A figure's numbers: one dictionary for each row.
Rows = list[dict[str, Any]]

# Okabe and Ito's palette, which stays distinct under the common forms of colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
ORANGE, SKY, YELLOW = "#e69f00", "#56b4e9", "#f0e442"
INK, GREY, FAINT = "#1f2933", "#7b8794", "#e4e7eb"
WALL_COLOUR, FLOOR_COLOUR, SHUT_COLOUR = "#3e4c59", "#f8f9fa", "#8a5a2b"

CATEGORY_COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY]
CROWD_COLOURS = [BLUE, VERMILION, PURPLE, ORANGE, SKY, INK]  # green is for exits
ACTIVITY_COLOURS = [BLUE, SKY, GREY, VERMILION, PURPLE]  # in the order of `Film.activities`
MARKERS = "osD^vPX*"

MAP_COLOURS = LinearSegmentedColormap.from_list(
    "map", [FLOOR_COLOUR, *(colormaps["magma_r"](tenths / 10) for tenths in range(1, 10))])
# Light, so that people stand out on them.
TRACE_COLOURS = [FLOOR_COLOUR, "#fbeeb8", "#f3d060"]
STATIC_COLOURS = ["#a8dcc6", "#e3efe6", "#d9d2e9"]
POSITIVE_COLOURS = [FLOOR_COLOUR, "#fbe0a0", "#f29e5c"]
NEGATIVE_COLOURS = ["#a79bd4", "#d9d2e9", FLOOR_COLOUR]

# For the report and for pictures. Figures on the user's own axes follow the user's settings.
HOUSE_STYLE: dict[str, Any] = {
    "font.size": 9.5,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.title_fontsize": 8.5,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "svg.fonttype": "none",
}


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's name as a formula, or hiding it from a legend."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return (" " if text.startswith("_") else "") + printable.replace("$", r"\$")


def line_colours(count: int, ordered: bool) -> list[Any]:
    """A ramp for values that have an order, and distinct colours for those that have none."""
    if count > len(CATEGORY_COLOURS) or (ordered and count > 2):
        return [colormaps["viridis"](0.85 * index / (count - 1)) for index in range(count)]
    return list(CATEGORY_COLOURS[:count])


def letters_across(ax: Axes) -> int:
    return max(12, int(14 * ax.bbox.width / ax.figure.dpi))


def legend_above(ax: Axes, handles: list[Any] | None = None, title: str | None = None) -> None:
    """Outside the axes, where it can hide no data, in as many columns as fit."""
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    if not handles:
        return
    widths = sorted((len(handle.get_label()) + 5 for handle in handles), reverse=True)
    columns = max(1, sum(total <= letters_across(ax) for total in accumulate(widths)))
    ax.legend(handles=handles, title=title, ncol=columns, loc="lower left", bbox_to_anchor=(0, 1),
              borderaxespad=0.2, borderpad=0.2, handlelength=1.5, handletextpad=0.5,
              columnspacing=1.2, frameon=False, alignment="left")


def wrapped(text: str, width: int, lines: int = 2) -> str:
    return "\n".join(textwrap.wrap(text, width, max_lines=lines, placeholder="…"))
