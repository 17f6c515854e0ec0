"""Colours and labels that all figures share."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import numpy as np

from ..scene import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A figure's numbers: one dictionary for each row.
Rows = list[dict[str, Any]]

# Okabe and Ito's palette, which stays distinct under the common forms of colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
ORANGE, SKY, YELLOW = "#e69f00", "#56b4e9", "#f0e442"
INK, GREY, FAINT, WHITE = "#1f2933", "#7b8794", "#e4e7eb", "#ffffff"
WALL_COLOUR, FLOOR_COLOUR, SHUT_COLOUR = "#3e4c59", "#f8f9fa", "#8a5a2b"

CATEGORY_COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY]
CROWD_COLOURS = [BLUE, VERMILION, PURPLE, ORANGE, SKY, INK]  # green is for exits
ACTIVITY_COLOURS = [BLUE, SKY, GREY, VERMILION, PURPLE]  # in the order of `Film.activities`
MARKERS = "osD^vPX*"

# Steps of the colour maps magma and viridis, whose lightness changes evenly.
MAP_COLOURS = [FLOOR_COLOUR, "#fecf92", "#fe9f6d", "#f7705c", "#de4968", "#b5367a", "#8c2981",
               "#641a80", "#3b0f70", "#140e36"]
RAMP_COLOURS = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962",
                "#addc30", "#fde725"]
SHARE_COLOURS = ["#f7fbff", "#6baed6", "#08306b"]
# Light, so that people stand out on them.
TRACE_COLOURS = [FLOOR_COLOUR, "#fbeeb8", "#f3d060"]
STATIC_COLOURS = ["#a8dcc6", "#e3efe6", "#d9d2e9"]
POSITIVE_COLOURS = [FLOOR_COLOUR, "#fbe0a0", "#f29e5c"]
NEGATIVE_COLOURS = ["#a79bd4", "#d9d2e9", FLOOR_COLOUR]

# For pictures. Figures on the user's own axes follow the user's settings.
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
}


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's name as a formula, or hiding it from a legend."""
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    return (" " if text.startswith("_") else "") + printable.replace("$", r"\$")


def channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def ramp(colours: Sequence[str], count: int) -> Array:
    """So many rows of RGB in bytes, evenly spread from the first colour to the last."""
    places = np.linspace(0, len(colours) - 1, count)
    return np.column_stack([np.interp(places, range(len(colours)), channel) for channel
                            in zip(*map(channels, colours))]).round().astype(np.uint8)


def line_colours(count: int, ordered: bool) -> list[str]:
    """A ramp for values that have an order, and distinct colours for those that have none."""
    if count > len(CATEGORY_COLOURS) or (ordered and count > 2):
        return ["#" + row.tobytes().hex() for row in ramp(RAMP_COLOURS[:-1], count)]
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
