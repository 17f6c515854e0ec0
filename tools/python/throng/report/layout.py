"""Lays a chart out at a given width, and draws it with a pen. Text keeps its size at any width,
and the figure grows as tall as its labels need."""

import math
from itertools import pairwise

import numpy as np

from ..figures import style
from ..figures.chart import Area, Axis, Chart, Dots, Image, Line, Mark, Rule, Text
from ..scene import Array
from ..wording import number
from .pen import FONT_SIZE, OUTLINES, Box, Ink, Lettering, Pen, printable, text_width, wrap

LEADING = 15
PIXELS_PER_POINT = 4 / 3
TALLEST_PLAN = 620
AXIS_INK, GRID_INK = Ink(stroke=style.GREY), Ink(stroke=style.FAINT)


def even_ticks(low: float, high: float, most: float, whole: bool = False) -> dict[float, str]:
    rough = (high - low or 1) / max(most, 2)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = max(next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough), whole)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    values = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step
    plain = places <= 6 and max(abs(low), abs(high)) < 1e9
    return {value: number(value, places) if plain else f"{value:.6g}" for value in values.tolist()}


def ticks_of(axis: Axis, low: float, high: float, most: float) -> dict[float, str]:
    if axis.ticks is not None:
        return axis.ticks
    if not axis.log:
        return even_ticks(low, high, most, axis.whole)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    sizes = (1, 2, 5) if 3 * math.log10(high / low) <= most + 1 else (1,)
    values = [value for decade in decades for size in sizes
              if low <= (value := size * 10.0 ** decade) <= high]
    return {value: f"{value:,.0f}" if value >= 1 else f"{value:g}"
            for value in values[::max(1, round(len(values) / most))]}


def widest(lines: list[list[str]]) -> float:
    return max((text_width(line) for own in lines for line in own), default=0)


def overlap(one: Box, other: Box) -> bool:
    return all(one[at] < other[at] + other[at + 2] and other[at] < one[at] + one[at + 2]
               for at in (0, 1))


class Layout:
    """`plot_height` is a wish, which a plan's shape and a list of rows overrule."""

    def __init__(self, chart: Chart, width: float, plot_height: float) -> None:
        self.chart, self.width = chart, width
        self.limits = np.array([chart.limits("x"), chart.limits("y")])
        (west, east), (south, north) = self.limits
        shape = (north - south) / (east - west)
        if chart.is_plan:
            plot_height = min((width - 60) * shape, TALLEST_PLAN)
        ticks = ticks_of(chart.y, min(south, north), max(south, north), plot_height / 38)
        self.y_ticks = {at: wrap(text, 0.4 * width) for at, text in ticks.items()}
        if chart.y.ticks:
            rows = LEADING * max(map(len, self.y_ticks.values())) + 11 * chart.has_rows
            plot_height = max(plot_height, rows * len(self.y_ticks))
        # A label that would need many lines beside a low plot stands above it.
        self.y_label = wrap(chart.y.label, max(plot_height + 20, 50))
        self.heading = wrap(chart.y.label, width) if len(self.y_label) > 2 else []
        self.y_label *= not self.heading
        left = 2 + LEADING * len(self.y_label) + bool(self.y_ticks) * (
            12 + widest(list(self.y_ticks.values())))
        plot_width = width - left - (14 if chart.x.ticks != {} else 2)
        if chart.is_plan:
            plot_width = min(plot_width, TALLEST_PLAN / shape)
            plot_height = plot_width * shape
        self.keys, top = self._flow_legend()
        self.box: Box = (left, top + LEADING * len(self.heading) + 8, plot_width, plot_height)
        self.x_ticks, self.x_upright = self._fit_x_ticks()
        self.below_ticks = self.box[1] + plot_height + 6 + (
            widest(list(self.x_ticks.values())) if self.x_upright
            else LEADING * max(map(len, self.x_ticks.values()), default=0))
        self.x_label = wrap(chart.x.label, min(plot_width + 2 * left, plot_width + 24))
        self.below_label = self.below_ticks + LEADING * len(self.x_label) + 4
        self.scale_label = wrap(chart.scale.label, width - 4) if chart.scale else []
        self.height = self.below_label + LEADING * len(self.scale_label) + 36 * bool(chart.scale)

    def _flow_legend(self) -> tuple[list[tuple[float, float, str, Mark | None]], float]:
        """The place of each line of text, with the mark that it explains; and the height."""
        chart, keys, x, y = self.chart, [], 2.0, 0.0
        entries: list[tuple[str, Mark | None]] = [(mark.label, mark) for mark in chart.legend()]
        if entries and chart.legend_title:
            entries.insert(0, (chart.legend_title + ":", None))
        for label, mark in entries:
            indent = 24 if mark else 0
            lines = wrap(label, self.width - indent - 4) or [""]
            if x > 2 and x + indent + widest([lines]) > self.width:
                x, y = 2, y + LEADING + 2
            keys += [(x + indent, y + LEADING * index + FONT_SIZE, line, None if index else mark)
                     for index, line in enumerate(lines)]
            x, y = x + indent + widest([lines]) + 10, y + LEADING * (len(lines) - 1)
        return keys, y + LEADING + 2 if entries else 0

    def _fit_x_ticks(self) -> tuple[dict[float, list[str]], bool]:
        """Names wrap, and stand upright if even one word is too wide. Numbers are thinned."""
        axis, (west, east) = self.chart.x, self.limits[0]
        ticks = ticks_of(axis, west, east, self.box[2] / 62)
        places = self.pixels(list(ticks), self.limits[1, 0])[:, 0].tolist()
        room = min((abs(one - other) for one, other in pairwise(places)), default=self.box[2]) - 4
        if all(text_width(word) <= room for text in ticks.values() for word in text.split()):
            return {at: wrap(text, room) for at, text in ticks.items()}, False
        upright = any(letter.isalpha() for letter in "".join(ticks.values()).replace("e", ""))
        need = LEADING - 2 if upright else max(map(text_width, ticks.values())) + 4
        return {at: wrap(text, 170, 1 + (upright and room > 2 * LEADING)) for at, text in
                list(ticks.items())[::math.ceil(need / max(room + 4, 1))]}, upright

    def pixels(self, x: object, y: object) -> Array:
        left, top, width, height = self.box
        shares = []
        for values, axis, ends in zip((x, y), (self.chart.x, self.chart.y), self.limits):
            own = np.asarray(values, float)
            if axis.log:
                own, ends = np.log(np.where(own > 0, own, np.nan)), np.log(ends)
            shares.append((own - ends[0]) / (ends[1] - ends[0]))
        return np.stack(np.broadcast_arrays(left + shares[0] * width,
                                            top + (1 - shares[1]) * height), axis=-1)

    def box_of(self, extent: object) -> Box:
        west, east, south, north = np.asarray(extent)
        (left, top), (right, bottom) = self.pixels([west, east], [north, south]).tolist()
        return left, top, right - left, bottom - top

    def draw(self, pen: Pen) -> None:
        self._draw_axes(pen)
        pen.begin_plot(self.box)
        for mark in self.chart.marks:
            if not isinstance(mark, Text):
                self._draw_mark(pen, mark)
        self._draw_texts(pen)
        pen.end_plot()
        for x, y, text, sample in self.keys:
            pen.text(x, y, text)
            draw_sample(pen, sample, x - 14, y - 4)
        self._draw_scale(pen)

    def _draw_axes(self, pen: Pen) -> None:
        chart, (left, top, width, height), gap = self.chart, self.box, (math.nan, math.nan)
        right, bottom = left + width, top + height
        strokes = [] if chart.is_plan else [(left, top), (left, bottom), (right, bottom), gap]
        grid = []
        for (x, _), lines in zip(self.pixels(list(self.x_ticks), 1).tolist(),
                                 self.x_ticks.values()):
            strokes += [(x, bottom), (x, bottom + 4), gap]
            grid += [(x, top), (x, bottom), gap] * chart.x.grid
            for index, line in enumerate(lines):
                if self.x_upright:
                    pen.text(x + 4 + LEADING * (index - (len(lines) - 1) / 2), bottom + 7, line,
                             Lettering(anchor=1, upright=True))
                else:
                    pen.text(min(x, self.width - text_width(line) / 2),
                             bottom + 2 + LEADING * (index + 1), line, Lettering(anchor=0.5))
        for (_, y), lines in zip(self.pixels(1, list(self.y_ticks)).tolist(),
                                 self.y_ticks.values()):
            strokes += [(left - 4, y), (left, y), gap] * (not chart.has_rows)
            grid += [(left, y), (right, y), gap] * chart.y.grid
            for index, line in enumerate(lines):
                pen.text(left - 7, y + 4 + LEADING * (index - (len(lines) - 1) / 2), line,
                         Lettering(anchor=1))
        for points, ink in ((grid, GRID_INK), (strokes, AXIS_INK)):
            pen.lines(np.reshape(points, (-1, 2)), ink)
        for index, line in enumerate(self.x_label):
            pen.text(left + width / 2, self.below_ticks + LEADING * index + FONT_SIZE, line,
                     Lettering(anchor=0.5))
        for index, line in enumerate(self.y_label):
            pen.text(FONT_SIZE + LEADING * index, top + height / 2, line,
                     Lettering(anchor=0.5, upright=True))
        for index, line in enumerate(reversed(self.heading)):
            pen.text(2, top - 10 - LEADING * index, line)

    def _draw_mark(self, pen: Pen, mark: Line | Area | Dots | Rule | Image) -> None:
        if isinstance(mark, Image):
            pen.image(mark.pixels[::-1], self.box_of(mark.extent))
        elif isinstance(mark, Area):
            if len(mark.corners):
                corners = np.asarray(mark.corners)
                pen.polygons(self.pixels(corners[..., 0], corners[..., 1]), ink_of(mark))
        elif isinstance(mark, Line):
            pen.lines(self.pixels(mark.x, mark.y), ink_of(mark))
        elif isinstance(mark, Rule):
            ends = (mark.at, self.limits[1]) if mark.axis == "x" else (self.limits[0], mark.at)
            pen.lines(self.pixels(*ends), ink_of(mark))
        else:
            places = self.pixels(mark.x, mark.y) - (0, PIXELS_PER_POINT * mark.rise)
            places = places[np.isfinite(places).all(axis=1)]
            if len(places) == 1:
                pen.pin(places[0])
            pen.polygons(places[:, None] + outline_of(mark), ink_of(mark))
            if len(places) == 1:
                pen.pin(None)

    def _draw_texts(self, pen: Pen) -> None:
        left, top, width, height = self.box
        taken: list[Box] = []
        for mark in self.chart.marks:
            if not isinstance(mark, Text):
                continue
            text = printable(mark.text)
            place = self.pixels(mark.x, mark.y)
            size = np.array([text_width(text) * (1.1 if mark.name else 1), FONT_SIZE])
            size = size[::-1] if mark.upright else size
            for side in [(mark.east, -mark.north), (-mark.east, mark.north)][:1 + mark.name]:
                corner = place - size / 2 + side * (size / 2 + 2)
                x, y = np.clip(corner, (left, top), (left + width, top + height) - size).tolist()
                box = (x, y, size[0], size[1])
                if mark.name and any(overlap(box, other) for other in taken):
                    continue
                taken.append(box)
                anchor = 0.5 if mark.upright else (1 - side[0]) / 2
                pen.pin(place.tolist())
                pen.text(*((x + FONT_SIZE - 2, y + size[1] / 2) if mark.upright
                           else (x + anchor * size[0], y + FONT_SIZE - 2)), text,
                         Lettering(mark.colour, anchor, mark.upright, mark.name))
                pen.pin(None)
                break

    def _draw_scale(self, pen: Pen) -> None:
        if not (scale := self.chart.scale):
            return
        for index, line in enumerate(self.scale_label):
            pen.text(2, self.below_label + LEADING * index + FONT_SIZE, line)
        top = self.below_label + LEADING * len(self.scale_label) + 4
        width = min(self.width - 50, 300)
        pen.image(scale.pixels(np.linspace(scale.low, scale.high, 64)[None]), (14, top, width, 10))
        for at, text in even_ticks(scale.low, scale.high, 5).items():
            x = 14 + width * (at - scale.low) / (scale.high - scale.low or 1)
            pen.lines(np.array([(x, top + 10), (x, top + 14)]), AXIS_INK)
            pen.text(max(x, text_width(text) / 2), top + 27, text, Lettering(anchor=0.5))


def ink_of(mark: Line | Area | Dots | Rule) -> Ink:
    if isinstance(mark, Area):
        return Ink(mark.colour, opacity=mark.opacity)
    if isinstance(mark, Dots):
        return Ink(mark.colour, mark.edge, 1.4 if mark.colour in (None, style.WHITE) else 0.7)
    return Ink(None, mark.colour, PIXELS_PER_POINT * mark.width, mark.dashes)


def outline_of(mark: Dots) -> Array:
    outline = OUTLINES[mark.marker][::2 if mark.marker == "o" and mark.size < 4 else 1]
    return outline * mark.size * PIXELS_PER_POINT / 2


def draw_sample(pen: Pen, mark: Mark | None, x: float, y: float) -> None:
    if isinstance(mark, Area):
        pen.polygons((x, y) + OUTLINES["s"][None] * (9, 5.5), ink_of(mark))
    elif isinstance(mark, Dots):
        pen.polygons((x, y) + outline_of(mark)[None], ink_of(mark))
    elif isinstance(mark, (Line, Rule)):
        pen.lines(np.array([(x - 9, y), (x + 9, y)]), ink_of(mark))
