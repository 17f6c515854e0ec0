"""What a chart is drawn with. Lengths are CSS pixels from the top left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from ..figures import style
from ..scene import Array

Box = tuple[float, float, float, float]  # left, top, width, height

FONT_SIZE = 12
DASHES = {"-": (), "--": (3.7, 1.6), ":": (1, 1.65)}  # in widths of the line
# Of the printable ASCII letters in Helvetica and Arial, in thousandths of the font's size.
WIDTHS = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, *[556] * 10,
    278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556,
    833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
    333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333,
    500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584]


def star(corners: int, inner: float, turn: float = 0) -> list[tuple[float, float]]:
    return [(radius * math.sin(angle), -radius * math.cos(angle)) for index in range(2 * corners)
            for radius, angle in [(inner if index % 2 else 1, (turn + index) * math.pi / corners)]]


# The outline of each marker, for a radius of 1.
OUTLINES = {name: np.array(corners, float) for name, corners in {
    "o": star(6, 1), "s": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "D": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)], "^": [(0, -1), (1, 1), (-1, 1)],
    "v": [(0, 1), (1, -1), (-1, -1)], ">": [(1, 0), (-1, 1), (-1, -1)], "*": star(5, 0.4),
    "P": np.multiply(star(4, 0.45), 1.3), "X": np.multiply(star(4, 0.45, 1), 1.4)}.items()}


@dataclass(frozen=True)
class Ink:
    fill: str | None = None
    stroke: str | None = None
    width: float = 1
    dashes: str = "-"
    opacity: float = 1


@dataclass(frozen=True)
class Lettering:
    colour: str = style.INK
    anchor: float = 0  # the share of the text that comes before its place
    upright: bool = False
    name: bool = False  # bold, on a halo


class Pen(Protocol):
    def polygons(self, corners: Array, ink: Ink) -> None:
        """`corners` is [polygon, corner, (x, y)]."""

    def lines(self, points: Array, ink: Ink) -> None:
        """`points` is [point, (x, y)], and NaN lifts the pen."""

    def text(self, x: float, y: float, text: str, lettering: Lettering = Lettering()) -> None:
        """(x, y) is on the baseline."""

    def image(self, pixels: Array, box: Box) -> None:
        """`pixels` is [y, x, RGBA], from the top."""

    def begin_plot(self, box: Box) -> None:
        """Clips what follows."""

    def end_plot(self) -> None:
        ...

    def pin(self, place: Sequence[float] | None) -> None:
        """What follows belongs to this place, and keeps its size when a reader zooms in."""


@lru_cache(maxsize=4096)
def helvetica_width(text: str) -> float:
    return FONT_SIZE / 1000 * sum(
        WIDTHS[code - 32] if 32 <= code < 127 else 600 if code < 0x2E80 else 1000
        for code in map(ord, text))


def text_width(text: str) -> float:
    """With room for the wider font that a browser may put in Helvetica's place."""
    return 1.15 * helvetica_width(text)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def wrap(text: str, width: float, most: int = 8) -> list[str]:
    """Breaks between words, and within one only if it is wider than a line."""
    lines: list[str] = []
    for word in printable(text).split():
        if lines and text_width(f"{lines[-1]} {word}") <= width:
            lines[-1] += " " + word
            continue
        while text_width(word) > width and len(word) > 1:
            fitting = max(1, int(len(word) * width / text_width(word)))
            lines.append(word[:fitting])
            word = word[fitting:]
        lines.append(word)
    return lines if len(lines) <= most else [*lines[:most - 1], lines[most - 1][:-1] + "…"]


def path_text(points: Array, move: str, draw: str) -> str:
    """Fills one of two templates with each point: `move` where a line begins."""
    known = np.isfinite(points).all(axis=1)
    begins = np.diff(known.astype(int), prepend=0)[known] > 0
    return "".join(np.where(begins, move, draw).tolist()) % tuple(points[known].ravel().tolist())
