"""A layout as the text of a study and of its plan."""

import json
import textwrap
from typing import Any

from .layout import CELL_SIZE, Crowd, Layout, Notes, Speed, plain
from .shapes import Shape, rounded, wkt

STUDY_NAME = "study.toml"
PLAN_NAME = "plan.wkt"
STAIR_SPEED_FACTOR = 0.5
PROFILE = "occupants"
# Weidmann's free speeds, in m/s.
SPEEDS: dict[str, Any] = {"normal": [1.34, 0.26], "min": 0.5, "max": 2.2}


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
    return wkt(rounded(shape, 9))


def table(name: str, **settings: Any) -> str:
    kind, _, own = name.partition(".")
    header = name if own.isascii() else f"{kind}.{value_text(own)}"
    given = {key: value for key, value in settings.items() if value is not None}
    return f"[{header}]\n" + "".join(f"{key} = {value_text(each)}\n" for key, each in given.items())


def comment(text: str, indent: str = "") -> str:
    lines = textwrap.wrap(plain(text), 98, initial_indent=indent, subsequent_indent=2 * indent)
    return "".join(f"# {line}\n" for line in lines)


def heading(source: str, notes: Notes) -> str:
    text = comment(f"Imported from {source}. Next, audit its grid with `throng check`.")
    doubts = [("To check", list(dict.fromkeys(notes.doubts)))] if notes.doubts else []
    for title, lines in doubts + notes.by_heading():
        text += "#\n" + comment(title + ":") + "".join(comment(line, "  ") for line in lines)
    return text


def note_people(crowds: list[Crowd], notes: Notes) -> None:
    """What no drawing says about its people."""
    if not crowds or any(crowd.speed is None for crowd in crowds):
        mean, spread = SPEEDS["normal"]
        notes.assumed.append(f"people whose speed is not given walk at {mean} m/s, with a "
                             f"standard deviation of {spread}")
    notes.doubts.append("the study has no pre-movement time, so everyone sets off at once. Give "
                        f"`delay` under [profiles.{PROFILE}]")


def title_lines(title: str) -> str:
    return f'title = {value_text(title)}\nunits = "metric"\n'


def plan_table(**floor: str) -> str:
    return (table("plan", **floor, cell_size=CELL_SIZE)
            + "fill_sealed = true  # nobody starts in a nook that the grid cuts off\n")


def profile_table(with_speed: bool = True) -> str:
    """Every crowd has this profile, so that one line changes them all."""
    return (table(f"profiles.{PROFILE}", speed=SPEEDS if with_speed else None)
            + "delay = 0.0  # the pre-movement time, such as { uniform = [30.0, 90.0] }\n")


def model_and_run_tables(**timing: float) -> list[str]:
    return [table("model", preset="egress"), table("run", seeds=100, **timing)]


def crowd_table(crowd: Crowd, speed: Speed | None = None) -> str:
    sizes = crowd.group_sizes
    counted = not (crowd.positions or crowd.timetable or crowd.area_per_person)
    return comment(crowd.remark) + table(
        f"crowds.{crowd.name}",
        storeys=crowd.storey and [crowd.storey],
        area=None if crowd.area is None else area_value(crowd.area),
        count=crowd.count if crowd.count or counted else None,
        area_per_person=crowd.area_per_person,
        positions=[[round(x, 6), round(y, 6)] for x, y in crowd.positions] or None,
        timetable=[[float(time), people, float(spread)]
                   for time, people, spread in crowd.timetable] or None,
        arrivals="random" if crowd.random_arrivals and crowd.timetable else None,
        group_size=None if sizes == [1] else sizes[0] if len(sizes) == 1 else {"choice": sizes},
        waypoints=[area_value(area) for area in crowd.waypoints] or None,
        exits=crowd.exits or None,
        speed=crowd.speed or speed,
        mix={PROFILE: 1},
    )


def examples(layout: Layout) -> list[str]:
    """For what the file lacks, as comments."""
    inside = layout.floor.representative_point()
    area = f"area = [{inside.x:.1f}, {inside.y:.1f}, 2.0, 2.0]  # x, y, width, height"
    texts = [] if layout.exits else [f"# [exits.main]\n# {area}\n"]
    crowd = f"# [crowds.everyone]\n# count = 100\n# mix = {{ {PROFILE} = 1 }}\n"
    return texts + ([] if layout.crowds else [crowd])


def layout_files(layout: Layout) -> dict[str, str]:
    timing = {"duration": layout.duration} if layout.duration else {"max_time": layout.max_time}
    # A profile's speed would win over a crowd's own.
    common = all(crowd.speed is None for crowd in layout.crowds)
    return {PLAN_NAME: wkt(layout.floor) + "\n", STUDY_NAME: "\n".join([
        heading(layout.source, layout.notes),
        title_lines(layout.title),
        plan_table(file=PLAN_NAME),
        *(table(f"exits.{name}", area=area_value(area)) for name, area in layout.exits.items()),
        profile_table(common),
        *examples(layout),
        *(crowd_table(crowd, None if common else SPEEDS) for crowd in layout.crowds),
        *(table(f"zones.{name}", area=area_value(area), speed_factor=STAIR_SPEED_FACTOR)
          for name, area in layout.stairs.items()),
        *(table(f"areas.{name}", area=area_value(area))
          for name, area in layout.measuring_areas.items()),
        *model_and_run_tables(**timing),
    ])}
