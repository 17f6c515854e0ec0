"""HTML in which a string is text unless it was built here, so that no name can become markup."""

import base64
import html
import json
import math
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

from ..estimates import Estimate, Quantity
from ..wording import interval_text, value_text


class Markup(str):
    """Text that is already HTML."""


def join(parts: Iterable[Any]) -> Markup:
    """Escapes strings, flattens lists and leaves out None."""
    return Markup("".join(
        part if isinstance(part, Markup)
        else join(part) if isinstance(part, list)
        else html.escape(str(part))
        for part in parts if part is not None))


def tag(element: str, /, *children: Any, **attributes: Any) -> Markup:
    """`class_` is class and `aria_label` is aria-label. True is a bare attribute; False, none."""
    written = "".join(
        f" {name.rstrip('_').replace('_', '-')}"
        + ("" if value is True else f'="{html.escape(str(value))}"')
        for name, value in attributes.items() if value is not None and value is not False)
    if element in ("input", "link", "meta", "br"):
        return Markup(f"<{element}{written}>")
    return Markup(f"<{element}{written}>{join(children)}</{element}>")


def table(header: Sequence[Any], rows: Sequence[Sequence[Any]], text_columns: int = 1) -> Markup:
    """The first `text_columns` and notes are flush left. Empty columns are left out.

    Where the columns cannot fit, on a phone or on paper, each cell is shown with its own label.
    """
    def row(cell: str, values: Sequence[Any]) -> Markup:
        return tag("tr", [tag(cell, value, class_="number" if column in numbers else None,
                              data_label=header[column] if cell == "td" and size else None)
                          for column, value in enumerate(values) if filled[column]])

    numbers = range(text_columns, len(header) - (header[-1] == "note"))
    filled = [any(values[column] != "" for values in rows) for column in range(len(header))]
    size = " broad" * (sum(filled) > 3) + " vast" * (sum(filled) > 11)
    return tag("div", tag("table", tag("thead", row("th", header)),
                          tag("tbody", [row("td", values) for values in rows])),
               class_="table" + size)


def folded(summary: str, *content: Any) -> Markup:
    return tag("details", tag("summary", summary), *content, class_="printed")


def selector(label: str, name: str, choices: list[str], chosen: str = "") -> Markup:
    options = [tag("option", choice, value=choice, selected=choice == chosen) for choice in choices]
    return tag("label", label, tag("select", options, name=name), hidden=len(choices) == 1)


def viewer_controls(storeys: list[str]) -> Markup:
    """To choose a storey of a plan, and to zoom."""
    buttons = [tag("button", sign, type="button", value=factor, title=title, aria_label=title)
               for sign, factor, title in (("+", 2, "Zoom in; then drag to pan"),
                                           ("−", 0.5, "Zoom out"), ("Fit", 0, "Show it all"))]
    return tag("div", selector("Storey", "storey", ["all", *storeys]), buttons, class_="viewer")


def json_block(content: Any) -> Markup:
    text = json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json")


def packed(content: bytes) -> str:
    """For `unpack` in stage.js."""
    return base64.b64encode(zlib.compress(content, 4)).decode()


def download(text: str, name: str, media_type: str, content: bytes,
             plain_bytes: float = math.inf) -> Markup:
    """A link that saves `content`. Beyond `plain_bytes`, the page holds it compressed."""
    if len(content) > plain_bytes:
        return tag("a", text, download=name, type=media_type, data_packed=packed(content))
    return tag("a", text, download=name,
               href=f"data:{media_type};base64,{base64.b64encode(content).decode()}")


def gallery(figures: Any) -> Markup:
    content = join([figures])
    return tag("div", content, class_="gallery") if content else content


def reason_cell(text: str) -> str:
    """For a table's last column, where it wraps."""
    return text and tag("span", text, class_="reason")


def badge(verdict: str, text: str = "") -> Markup:
    return tag("span", text or verdict.capitalize(), class_=f"verdict {verdict}")


def note(text: Any) -> Markup:
    return tag("p", text, class_="note")


def stated(estimate: Estimate, quantity: Quantity | None, interval: str) -> list[Any]:
    """Such as "**12.3 s** (95% interval 12.1 to 12.5)"."""
    ends = interval_text(estimate)
    return [tag("b", value_text(estimate, quantity, "at least ")),
            f" ({interval} {ends})".replace("( ", "(") if ends and not estimate.bound else None]
