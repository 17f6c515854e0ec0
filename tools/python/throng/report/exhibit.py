"""Sets a figure on the page, with its SVG, PDF and CSV to save."""

import csv
import io
import math
import re
from collections.abc import Callable
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..figures.style import Rows
from ..scene import Scene
from .markup import Markup, data_url, tag

INCHES = {"full": 10.0, "half": 4.85, "third": 3.15}


def csv_cell(value: Any) -> Any:
    """As the program writes them: text that begins like a formula stays text in a spreadsheet."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    if isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r\n")):
        return "'" + value
    return value


def csv_bytes(rows: Rows) -> bytes:
    text = io.StringIO()
    columns = list(dict.fromkeys(column for row in rows for column in row))
    writer = csv.writer(text)
    writer.writerow(map(csv_cell, columns))
    writer.writerows([csv_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode()


def inline_svg(figure: Figure, salt: str) -> Markup:
    drawing = io.StringIO()
    with rc_context({"svg.hashsalt": salt}):
        figure.savefig(drawing, format="svg", dpi=150,
                       metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    text = drawing.getvalue()
    # Every figure numbers its groups from 1, but ids must be unique on the page.
    return Markup(re.sub(r'<g id="[^"]*"', "<g", text[text.index("<svg"):]))


def plan_layout(scene: Scene, widths: tuple[str, str]) -> tuple[str, float]:
    """The first of `widths` for a long or large plan, else the second; and a height to suit."""
    shape = scene.height / scene.width
    width = widths[0] if shape < 0.55 or scene.width > 300 else widths[1]
    return width, min((INCHES[width] - 1.0) * shape, 6.5) + 0.9


def small_layout(count: int) -> tuple[str, float]:
    """The width and height of so many minor figures."""
    return ("half", 2.9) if count in (1, 2, 4) else ("third", 2.7)


class Exhibits:
    """Numbers the figures of one page."""

    def __init__(self, stem: str) -> None:
        self.stem = stem
        self.count = 0

    def show(self, draw: Callable[[Axes], Rows], caption: str, width: str = "half",
             height: float = 3.5) -> Markup:
        self.count += 1
        name = f"{self.stem}-figure-{self.count}"
        figure = Figure((INCHES[width], height), layout="constrained")
        rows = draw(figure.add_subplot())
        # Once is enough for both formats, and laying out takes longer than drawing.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", dpi=200, metadata={"CreationDate": None})
        links = [
            tag("a", "SVG", class_="svg", download=f"{name}.svg"),
            tag("a", "PDF", download=f"{name}.pdf",
                href=data_url("application/pdf", pdf.getvalue())),
            tag("a", "CSV", download=f"{name}.csv", href=data_url("text/csv", csv_bytes(rows)))]
        return tag("figure", tag("div", inline_svg(figure, name), role="img", aria_label=caption),
                   tag("figcaption", tag("b", f"Figure {self.count}. "), caption, " ",
                       tag("span", links, class_="save")), class_=width)
