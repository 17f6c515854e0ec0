"""Packs a film for the player in report.js and stage.js, and lays out its controls."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..figures import style
from ..figures.ground import (IMAGE_SIDE, Shading, chosen_colouring, colourings, dot_diameter,
                              rectangles)
from ..figures.stairs import EYE_HEIGHT, Section, on_stairs
from ..film import Film
from ..result import thinned
from ..scene import BLANK, EXIT, WALL, Array, Scene, block_means
from ..sheet import Sheet, arranged
from ..wording import listed
from .markup import Markup, join, json_block, packed, selector, tag, viewer_controls

# Of each of two players; more of them share that room. Frames are dropped until they fit.
PEOPLE_BYTES = 1_400_000
FIELD_BYTES = 1_800_000  # of which one field takes at most half
MOST_FIELD_PIXELS = 1_500_000  # of one field, over all its frames
SAMPLED_FRAMES = 16
MOST_THIN_WALLS = 20_000
MOST_NAMED_EVENTS = 8
SHADES = 63  # of a field; 0 stands for no value


def pack(values: Array, dtype: str) -> str:
    return packed(values.astype(dtype).tobytes())


def shades(shares: Array) -> Array:
    return np.asarray(np.fmax(shares * (SHADES - 1) + 1.5, 0)).astype(np.uint8)


def pack_people(film: Film, frames: Array) -> dict[str, Any]:
    """Person by person, each cell as a difference from the last, which deflates well."""
    kept = np.flatnonzero(np.repeat(np.isin(np.arange(len(film)), frames), film.filmed))
    ids = film.rows["id"][kept]
    # NumPy sorts small integers much faster.
    order = np.argsort(ids.astype(np.min_scalar_type(ids.max(initial=0))), kind="stable")
    rows = {name: film.rows[name][kept[order]] for name in ("cell", "activity", "crowd", "profile")}
    frame_of = np.repeat(np.arange(len(frames)), film.filmed[frames])[order]
    starts = np.flatnonzero(np.diff(ids[order].astype(np.int64), prepend=-1))
    lengths = np.diff(starts, append=len(order))
    return {"first": pack(frame_of[starts], "<u2"), "length": pack(lengths, "<u2"),
            "crowd": pack(rows["crowd"][starts], "u1"), "activity": pack(rows["activity"], "u1"),
            "profile": pack(rows["profile"][starts], "<u2"),
            "moves": pack(np.diff(rows["cell"].astype(np.int64), prepend=0), "<i4")}


def pack_frames(film: Film, share: float = 1) -> dict[str, Any]:
    stride = 1
    while True:
        frames = np.union1d(np.arange(0, len(film), stride), [len(film) - 1])
        people = pack_people(film, frames)
        excess = sum(map(len, people.values())) / (share * PEOPLE_BYTES)
        if excess <= 1 or len(frames) <= 2:
            return {"steps": film.steps[frames].tolist(), "inside": film.inside[frames].tolist(),
                    "out": film.evacuated[frames].tolist(),
                    "removed": film.removed[frames].tolist(), "people": people}
        stride = int(stride * excess) + 1


def pack_field(film: Film, name: str, share: float) -> dict[str, Any]:
    frames = film.fields[name]
    shading = Shading.of(name, frames)
    room = int(share * FIELD_BYTES) // max(2, len(film.fields))

    def packed_frames(kept: Array) -> str:
        return pack(shades(shading.shares(frames[kept])), "u1")

    constant = all(frame.tobytes() == frames[0].tobytes() for frame in frames)
    sample = np.array(thinned(range(len(film)), SAMPLED_FRAMES))
    wanted = max(len(packed_frames(sample)) * len(film) / len(sample) / room,
                 frames.size / (share * MOST_FIELD_PIXELS))
    stride = len(film) if constant else 1 + int(wanted)
    while True:
        kept = np.union1d(np.arange(0, len(film), stride), [len(film) - 1])
        if len(text := packed_frames(kept)) <= room or len(kept) <= 2:
            return {"steps": film.steps[kept].tolist(), "shades": text, "changes": not constant,
                    "colours": shading.colours,
                    "range": f"{shading.low:.3g} to {shading.high:.3g}"}
        stride += 1 + stride // 2


def pack_static_field(film: Film, field: Array) -> dict[str, Any]:
    farthest = float(np.nanmax(field, initial=0)) or 1.0
    return {"steps": [0], "shades": pack(shades(np.round(16 * field / farthest) / 16), "u1"),
            "colours": style.STATIC_COLOURS, "range": f"0 to {farthest:.3g} cells"}


def pack_layers(film: Film, share: float) -> dict[str, dict[str, Any]]:
    fields = film.scene.static_fields
    layers = {"static field" + (f" of {crowd}" if len(fields) > 1 else ""):
              pack_static_field(film, field) for crowd, field in fields.items()}
    return layers | {name: pack_field(film, name, share) for name in film.fields}


def pack_plan(scene: Scene) -> dict[str, Any]:
    block = -(-max(scene.kinds.shape) // IMAGE_SIDE)
    return {
        "width": scene.width, "height": scene.height, "cellSize": scene.cell_size,
        "wallBlock": block, "fieldBlock": scene.block,
        "walls": pack(255 * block_means(scene.kinds == WALL, block), "u1"),
        "thinWalls": pack(scene.thin_walls()[:MOST_THIN_WALLS], "<i4"),
        "floor": rectangles(scene.kinds != BLANK).tolist(), "storeys": list(scene.tiles.items()),
        "stairs": rectangles(scene.shown(scene.building.stair_of) >= 0).tolist()
        if scene.building else [],
        "gates": [((np.array([gate.start, gate.end]) - scene.origin) / scene.cell_size).tolist()
                  for gate in scene.gates],
        "exits": rectangles(scene.kinds == EXIT).tolist(),
        "doors": [{"boxes": rectangles(scene.mask(door.cells)).tolist(),
                   "shutFrom": door.shut_from} for door in scene.regions_of("door")],
        "incidents": [vars(incident) for incident in scene.incidents],
    }


def pack_section(scene: Scene, sheet: Scene) -> dict[str, Any] | None:
    """Each cell of the sheet as it is seen from the side, in centimetres."""
    if not isinstance(sheet, Sheet) or not scene.building:
        return None
    section = Section(scene)
    lines = [np.round(100 * own).astype(int).tolist() for own in (section.floors, section.treads)]
    along, height = (pack(np.nan_to_num(100 * sheet.shown(own)).round(), "<i4")
                     for own in (section.along, scene.building.z + EYE_HEIGHT))
    return {"floors": lines[0], "treads": lines[1], "along": along, "height": height}


def events(film: Film) -> list[tuple[int, str]]:
    """When an incident or a door changes during the run."""
    scene, found = film.scene, []
    for incident in scene.incidents:
        found += [(incident.start, f"{incident.name} begins"),
                  (incident.end, f"{incident.name} ends")]
    for door in scene.regions_of("door"):
        name = next((f"exit {exit.name}" for exit in scene.regions_of("exit")
                     if np.array_equal(exit.cells, door.cells)), "a door")
        found += [(step, f"{name} {'shuts' if shut else 'opens'}")
                  for (_, before), (step, shut) in pairwise(door.shut_from) if shut != before]
    return sorted({event for event in found if 0 < event[0] <= film.steps[-1]})


def timeline(film: Film) -> list[Markup]:
    """Marks beneath the slider, and a button for each that goes there."""
    found = events(film)
    marks = [tag("i", title=what, style=f"left:{step / film.steps[-1]:.2%}")
             for step, what in found[:200]]
    buttons = [tag("button", f"{step * film.scene.time_step:,.4g} s: {what}", type="button",
                   value=step) for step, what in found[:MOST_NAMED_EVENTS]]
    return [tag("div", marks, class_="marks"), tag("div", buttons, class_="events")] * bool(found)


def telling_step(film: Film) -> int:
    """Where the player rests, and so what a print shows: onlookers, lanes, harm or crowding."""
    if film.scene.building:
        return int(film.steps[np.argmax(on_stairs(film).sum(axis=(1, 2)))])
    looks = film.rows["activity"] == film.activities.index("looking")
    if looks.any():
        frames = np.repeat(np.arange(len(film)), film.filmed)[looks]
        return int(film.steps[np.argmax(np.bincount(frames))])
    if film.is_counterflow():
        return int(film.steps[-1])
    if film.removed.any():
        return int(film.steps[np.argmax(2 * film.removed >= film.removed[-1])])
    return int(film.steps[max(int(np.argmax(film.inside)), len(film) // 5)])


def player(run: Film, heading: str, caption: Any, width: str, share: float) -> Markup:
    film = run.on(arranged(run.scene))
    layers, keys = pack_layers(film, share), colourings(film)
    content = {
        "plan": pack_plan(film.scene), "layers": layers, **pack_frames(film, share), "keys": keys,
        "section": pack_section(run.scene, film.scene), "timeStep": film.scene.time_step,
        "restAt": telling_step(run), "dot": dot_diameter(film.scene),
        "removals": {key: pack(film.removals[key], "<u4") for key in ("step", "cell")},
        "colours": {"floor": style.FLOOR_COLOUR, "wall": style.WALL_COLOUR, "exit": style.GREEN,
                    "shut": style.SHUT_COLOUR, "ring": style.ORANGE, "incident": style.YELLOW,
                    "removed": style.INK, "stair": style.FAINT, "tread": style.GREY},
    }
    if film.one_in > 1:
        caption = join([caption, f" One person in {film.one_in} is shown."])
    if film.unfilmed_fields:
        caption = join([caption, f" The page has no room for {listed(film.unfilmed_fields)}; "
                        "--field draws any of the fields."])
    ways = [way for way, key in keys.items() if way == "state" or len(key) > 1]
    return tag(
        "figure", tag("h3", heading),
        tag("canvas", role="img", aria_label=f"{heading}, played on the plan"),
        tag("canvas", role="img", aria_label="The same, as a section through the building",
            class_="section") if run.scene.building else None,
        tag("div", tag("button", "Play", type="button"),
            tag("input", type="range", min=0, max=0, value=0, aria_label="Time"), timeline(film),
            class_="transport"),
        tag("div", tag("output"), tag("span", class_="key"), class_="readout"),
        tag("div", selector("Field", "layer", ["none", *layers], film.hazard),
            selector("Colour", "colour", ways, chosen_colouring(film)),
            selector("Speed", "speed", []), viewer_controls(list(film.scene.tiles)),
            class_="options"),
        tag("figcaption", caption), json_block(content), class_=f"player {width}")
