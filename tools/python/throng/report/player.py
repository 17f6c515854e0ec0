"""Packs a film for the player in report.js, and lays out its controls."""

import base64
import zlib
from typing import Any

import numpy as np

from ..figures import style
from ..figures.floor import IMAGE_SIDE, Shading, crowd_colours, dot_diameter, rectangles
from ..film import Film
from ..scene import EXIT, WALL, Array, Scene, block_means
from ..wording import listed
from .markup import Markup, join, json_block, tag

# Of each player's share of the page. Frames are dropped until they fit.
PEOPLE_BYTES = 1_400_000
FIELD_BYTES = 1_800_000  # of which one field takes at most half
MOST_THIN_WALLS = 20_000
SHADES = 63  # of a field; 0 stands for no value


def pack(values: Array, dtype: str) -> str:
    return base64.b64encode(zlib.compress(values.astype(dtype).tobytes())).decode()


def shades(shares: Array) -> Array:
    return np.asarray(np.nan_to_num(1 + np.round(shares * (SHADES - 1)), nan=0))


def pack_people(film: Film, frames: Array) -> dict[str, Any]:
    """Person by person, each cell as a difference from the last, which deflates well."""
    rows = np.concatenate([film.people(frame) for frame in frames])
    frame_of = np.repeat(np.arange(len(frames)), film.filmed[frames])
    order = np.argsort(rows["id"], kind="stable")
    rows, frame_of = rows[order], frame_of[order]
    _, starts, lengths = np.unique(rows["id"], return_index=True, return_counts=True)
    return {"first": pack(frame_of[starts], "<u2"), "length": pack(lengths, "<u2"),
            "crowd": pack(rows["crowd"][starts], "u1"), "activity": pack(rows["activity"], "u1"),
            "moves": pack(np.diff(rows["cell"].astype(np.int64), prepend=0), "<i4")}


def pack_frames(film: Film) -> dict[str, Any]:
    stride = 1
    while True:
        frames = np.union1d(np.arange(0, len(film), stride), [len(film) - 1])
        people = pack_people(film, frames)
        excess = sum(map(len, people.values())) / PEOPLE_BYTES
        if excess <= 1 or len(frames) <= 2:
            return {"steps": film.steps[frames].tolist(), "inside": film.inside[frames].tolist(),
                    "out": film.evacuated[frames].tolist(),
                    "removed": film.removed[frames].tolist(), "people": people}
        stride = int(stride * excess) + 1


def pack_field(film: Film, name: str) -> dict[str, Any]:
    frames = film.fields[name]
    shading = Shading.of(name, frames)
    room = FIELD_BYTES // max(2, len(film.fields))
    stride = 1 + frames.size // (4 * room)
    if all(np.array_equal(frame, frames[0], equal_nan=True) for frame in frames):
        stride = len(frames)
    while True:
        kept = np.union1d(np.arange(0, len(film), stride), [len(film) - 1])
        packed = pack(shades(shading.shares(frames[kept])), "u1")
        if len(packed) <= room or len(kept) <= 2:
            return {"steps": film.steps[kept].tolist(), "shades": packed,
                    "colours": shading.colours,
                    "range": f"{shading.low:.3g} to {shading.high:.3g}"}
        stride *= 2


def pack_static_field(film: Film, field: Array) -> dict[str, Any]:
    farthest = float(np.nanmax(field, initial=0)) or 1.0
    return {"steps": [0], "shades": pack(shades(np.round(16 * field / farthest) / 16), "u1"),
            "colours": style.STATIC_COLOURS, "range": f"0 to {farthest:.3g} cells"}


def pack_layers(film: Film) -> dict[str, dict[str, Any]]:
    fields = film.scene.static_fields
    layers = {"static field" + (f" of {crowd}" if len(fields) > 1 else ""):
              pack_static_field(film, field) for crowd, field in fields.items()}
    return layers | {name: pack_field(film, name) for name in film.fields}


def pack_plan(scene: Scene) -> dict[str, Any]:
    block = -(-max(scene.kinds.shape) // IMAGE_SIDE)
    return {
        "width": scene.width, "height": scene.height, "cellSize": scene.cell_size,
        "wallBlock": block, "fieldBlock": scene.block,
        "walls": pack(255 * block_means(scene.kinds == WALL, block), "u1"),
        "thinWalls": pack(scene.thin_walls()[:MOST_THIN_WALLS], "<i4"),
        "exits": rectangles(scene.kinds == EXIT).tolist(),
        "doors": [{"boxes": rectangles(scene.mask(door.cells)).tolist(),
                   "shutFrom": door.shut_from} for door in scene.regions_of("door")],
        "incidents": [vars(incident) for incident in scene.incidents],
    }


def telling_step(film: Film) -> int:
    """Where the player rests, and so what a print shows: onlookers, lanes, harm or crowding."""
    looking = [np.count_nonzero(film.people(frame)["activity"] == film.activities.index("looking"))
               for frame in range(len(film))]
    if any(looking):
        return int(film.steps[np.argmax(looking)])
    if film.is_counterflow():
        return int(film.steps[-1])
    if film.removed.any():
        return int(film.steps[np.argmax(2 * film.removed >= film.removed[-1])])
    return int(film.steps[max(int(np.argmax(film.inside)), len(film) // 5)])


def selector(label: str, name: str, choices: list[str], chosen: str = "") -> Markup:
    options = [tag("option", choice, value=choice, selected=choice == chosen) for choice in choices]
    return tag("label", label, tag("select", options, name=name), hidden=len(choices) == 1)


def player(film: Film, heading: str, caption: Any, width: str) -> Markup:
    crowds = crowd_colours(film.scene)
    layers = pack_layers(film)
    content = {
        "plan": pack_plan(film.scene), "layers": layers, **pack_frames(film),
        "timeStep": film.scene.time_step, "restAt": telling_step(film),
        "dot": dot_diameter(film.scene),
        "removals": {key: pack(film.removals[key], "<u4") for key in ("step", "cell")},
        "keys": {
            "state": [[activity, film.activities[activity], style.ACTIVITY_COLOURS[activity]]
                      for activity in film.seen_activities()],
            "crowd": [[index, *crowd] for index, crowd in enumerate(crowds.items())]},
        "colours": {"floor": style.FLOOR_COLOUR, "wall": style.WALL_COLOUR, "exit": style.GREEN,
                    "shut": style.SHUT_COLOUR, "ring": style.ORANGE, "incident": style.YELLOW,
                    "removed": style.INK},
    }
    if film.one_in > 1:
        caption = join([caption, f" One person in {film.one_in} is shown."])
    if film.unfilmed_fields:
        caption = join([caption, f" The page has no room for {listed(film.unfilmed_fields)}; "
                        "--field draws any of the fields."])
    return tag(
        "figure", tag("h3", heading),
        tag("canvas", role="img", aria_label=f"{heading}, played on the plan"),
        tag("div", tag("button", "Play", type="button"),
            tag("input", type="range", min=0, max=0, value=0, aria_label="Time"),
            class_="transport"),
        tag("div", tag("output"), tag("span", class_="key"), class_="readout"),
        tag("div", selector("Field", "layer", ["none", *layers], film.hazard),
            selector("Colour", "colour", ["state", "crowd"][:1 + (len(crowds) > 1)],
                     "crowd" if film.is_counterflow() else "state"),
            selector("Speed", "speed", []), class_="options"),
        tag("figcaption", caption), json_block(content), class_=f"player {width}")
