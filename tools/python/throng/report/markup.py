"""HTML in which a string is text unless it was built here, so that no name can become markup."""

import base64
import html
import json
from collections.abc import Iterable, Sequence
from typing import Any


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
    """The first `text_columns` and notes are flush left. Empty columns are left out."""
    def row(cell: str, values: Sequence[Any]) -> Markup:
        return tag("tr", [tag(cell, value, class_="number" if column in numbers else None)
                          for column, value in enumerate(values) if filled[column]])

    numbers = range(text_columns, len(header) - (header[-1] == "note"))
    filled = [any(values[column] != "" for values in rows) for column in range(len(header))]
    return tag("div", tag("table", tag("thead", row("th", header)),
                          tag("tbody", [row("td", values) for values in rows])), class_="table")


def json_block(content: Any) -> Markup:
    text = json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Markup(text), type="application/json")


def data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def gallery(figures: Any) -> Markup:
    content = join([figures])
    return tag("div", content, class_="gallery") if content else content


def reason_cell(text: str) -> str:
    """For a table's last column, where it wraps."""
    return text and tag("span", text, class_="reason")


def note(text: Any) -> Markup:
    return tag("p", text, class_="note")
