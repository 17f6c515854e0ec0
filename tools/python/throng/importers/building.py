"""A building of several storeys, and the text of its study."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field

from .layout import AREA_PER_PERSON, Crowd, Notes
from .shapes import Shape, rounded, wkt
from .study_writer import (STUDY_NAME, area_value, crowd_table, heading, model_and_run_tables,
                           plan_table, profile_table, table, title_lines, value_text)

# Stairs that are given by their treads meet a floor that lies this near, in metres.
STAIR_REACH = 0.3


@dataclass
class Room:
    label: str
    area: Shape


@dataclass(eq=False)
class Storey:
    label: str
    elevation: float
    rooms: list[Room]
    floor: Shape = None
    exits: list[Room] = field(default_factory=list)


@dataclass(eq=False)
class Stair:
    label: str
    lower: Storey
    upper: Storey
    treads: list[Shape]  # from the foot to the head, landings among them


@dataclass
class Building:
    source: str
    title: str
    notes: Notes
    storeys: list[Storey]
    stairs: list[Stair]
    crowds: list[Crowd] = field(default_factory=list)


def free_key(label: str, kind: str, used: Collection[str]) -> str:
    """A name for a table, and for a file, that is like the label."""
    letters = unicodedata.normalize("NFC", label.casefold())
    stem = re.sub(r"[\W_]+", "_", letters)[:40].strip("_") or kind
    return next(key for count in range(1, len(used) + 2)
                if (key := stem if count == 1 else f"{stem}_{count}") not in used)


def storey_keys(building: Building) -> dict[Storey, str]:
    keys: dict[Storey, str] = {}
    for storey in building.storeys:
        keys[storey] = free_key(storey.label, "storey", keys.values())
    return keys


def fill_rooms(building: Building, most_crowds: int) -> None:
    """A crowd for each room, or for each storey if the rooms are too many."""
    by_room = sum(len(storey.rooms) for storey in building.storeys) <= most_crowds
    if not by_room:
        building.notes.assumed.append(f"a study holds {most_crowds} crowds, and the rooms are "
                                      "more, so each storey is one crowd")
    for storey, key in storey_keys(building).items():
        for room in storey.rooms if by_room else [Room(storey.label, None)]:
            name = free_key(room.label, "room", [crowd.name for crowd in building.crowds])
            area = room.area.area if by_room else sum(each.area.area for each in storey.rooms)
            building.crowds.append(Crowd(name, room.area, round(area / AREA_PER_PERSON), storey=key,
                                         remark=f"{room.label}, {area:.1f} m2"))
    building.notes.doubts.append(
        f"the model gives no people, so each room has one for every {AREA_PER_PERSON:g} m2. Set "
        "the counts in the study")


def stair_table(key: str, stair: Stair, storeys: dict[Storey, str]) -> str:
    treads = "".join(f"  {value_text(wkt(rounded(tread, 4)))},\n" for tread in stair.treads)
    return (table(f"stairs.{key}", storeys=[storeys[stair.lower], storeys[stair.upper]])
            + f"treads = [\n{treads}]\n")


def building_files(building: Building) -> dict[str, str]:
    keys = storey_keys(building)
    files = {f"{key}.wkt": wkt(storey.floor) + "\n" for storey, key in keys.items()}
    tables = [table(f"storeys.{key}", file=f"{key}.wkt", elevation=round(storey.elevation, 3) + 0.0)
              for storey, key in keys.items()]
    exits: list[str] = []
    for storey, key in keys.items():
        for door in storey.exits:
            exits.append(free_key(door.label, "exit", exits))
            tables.append(table(f"exits.{exits[-1]}", storeys=[key], area=area_value(door.area)))
    stairs: list[str] = []
    stair_tables = []
    for stair in building.stairs:
        stairs.append(free_key(stair.label, "stair", [*stairs, *exits]))
        stair_tables.append(stair_table(stairs[-1], stair, keys))
    files[STUDY_NAME] = "\n".join([
        heading(building.source, building.notes), title_lines(building.title),
        *model_and_run_tables(max_time=3600.0), profile_table(), plan_table(), *tables,
        *map(crowd_table, building.crowds), *stair_tables])
    return files
