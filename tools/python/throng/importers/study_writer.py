"""A layout as the text of a study and of its plan."""

import json
import textwrap
from typing import Any

from shapely.ops import transform

from .layout import CELL_SIZE, Crowd, Layout, plain
from .shapes import Shape, wkt

STUDY_NAME = "study.toml"
PLAN_NAME = "plan.wkt"
STAIR_SPEED_FACTOR = 0.5


def value_text(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {value_text(each)}" for key, each in value.items()) + " }"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(value_text, value)) + "]"
    if isinstance(value, float):
        return repr(float(f"{value:.15g}"))
    return json.dumps(plain(value) if isinstance(value, str) else value, ensure_ascii=False)


def tidy(metres: float) -> float:
    return round(float(metres), 9) + 0.0


def area_value(shape: Shape) -> list[float] | str:
    west, south, east, north = shape.bounds
    if shape.envelope.area - shape.area < 1e-9:
        return [tidy(length) for length in (west, south, east - west, north - south)]
    rounded = transform(lambda xs, ys: ([*map(tidy, xs)], [*map(tidy, ys)]), shape)
    return wkt(rounded if rounded.is_valid else shape)


def table(name: str, **settings: Any) -> str:
    given = {key: value for key, value in settings.items() if value is not None}
    return f"[{name}]\n" + "".join(f"{key} = {value_text(value)}\n" for key, value in given.items())


def comment(text: str, indent: str = "") -> str:
    lines = textwrap.wrap(plain(text), 98, initial_indent=indent, subsequent_indent=2 * indent)
    return "".join(f"# {line}\n" for line in lines)


def heading(layout: Layout) -> str:
    text = comment(f"Imported from {layout.source}. Next, audit its grid with `throng check`.")
    doubts = [("To check", layout.notes.doubts)] if layout.notes.doubts else []
    for title, notes in doubts + layout.notes.by_heading():
        text += "#\n" + comment(title + ":") + "".join(comment(note, "  ") for note in notes)
    return text


def crowd_table(crowd: Crowd) -> str:
    return table(
        f"crowds.{crowd.name}",
        area=None if crowd.area is None else area_value(crowd.area),
        count=crowd.count or None,
        positions=[[round(x, 6), round(y, 6)] for x, y in crowd.positions] or None,
        **(vars(crowd.arrivals) if crowd.arrivals else {}),
        waypoints=[area_value(area) for area in crowd.waypoints] or None,
        exits=crowd.exits or None,
        speed=crowd.speed,
    )


def examples(layout: Layout) -> list[str]:
    """For what the file lacks, as comments."""
    inside = layout.floor.representative_point()
    area = f"area = [{inside.x:.1f}, {inside.y:.1f}, 2.0, 2.0]  # x, y, width, height"
    texts = [] if layout.exits else [f"# [exits.main]\n# {area}\n"]
    return texts + ([] if layout.crowds else ["# [crowds.everyone]\n# count = 100\n"])


def study_text(layout: Layout) -> str:
    timing = {"duration": layout.duration} if layout.duration else {"max_time": layout.max_time}
    return "\n".join([
        heading(layout),
        f'title = {value_text(layout.title)}\nunits = "metric"\n',
        table("plan", file=PLAN_NAME, cell_size=CELL_SIZE)
        + "fill_sealed = true  # nobody starts in a nook that the grid cuts off\n",
        *(table(f"exits.{name}", area=area_value(area)) for name, area in layout.exits.items()),
        *examples(layout),
        *map(crowd_table, layout.crowds),
        *(table(f"zones.{name}", area=area_value(area), speed_factor=STAIR_SPEED_FACTOR)
          for name, area in layout.stairs.items()),
        *(table(f"areas.{name}", area=area_value(area))
          for name, area in layout.measuring_areas.items()),
        table("model", preset="calibrated"),
        table("run", seeds=100, **timing),
    ])


def floor_text(layout: Layout) -> str:
    return wkt(layout.floor) + "\n"
