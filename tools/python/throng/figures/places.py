"""Figures on the floor plan."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..errors import InputError
from ..film import Film
from ..result import Result
from ..scene import WALL, Region, Scene, block_means
from . import floor, style

MOST_LABELS = 24  # of each kind
MOST_MAP_PIXELS = 40_000
AREA_LOOKS = {  # colour, opacity and name in the legend
    "zone": (style.GREY, 0.3, "slow zone"),
    "waypoint": (style.PURPLE, 0.45, "waypoint"),
    "area": (style.YELLOW, 0.45, "measuring area"),
    "door": (style.SHUT_COLOUR, 0.6, "timed door"),
}


def name_place(ax: Axes, scene: Scene, x: float, y: float, name: str, colour: str) -> None:
    """Writes beside the place, on the side that faces the middle of the plan."""
    west, east, south, north = scene.extent()
    across, up = (x - west) / (east - west), (y - south) / (north - south)
    side = 1 if across < 0.1 else -1 if across > 0.9 else 0
    rise = 0 if side and 0.1 < up < 0.9 else -1 if up > 0.8 else 1
    ax.annotate(style.plain(style.wrapped(name, 24, 1)), (x, y), (9 * side, 8 * rise),
                textcoords="offset points", ha=("center", "left", "right")[side],
                va=("center", "bottom", "top")[rise], size=8.5, weight="bold", color=colour,
                bbox={"fc": "white", "ec": "none", "alpha": 0.8, "pad": 1}, zorder=6)


def describe_region(scene: Scene, region: Region) -> dict[str, Any]:
    columns = region.cells % scene.width
    x, _ = scene.centres([columns.min(), columns.max()])
    _, y = scene.centres([region.cells.min(), region.cells.max()])
    half = scene.cell_size / 2
    edges = np.round([x.min() - half, x.max() + half, y.min() - half, y.max() + half], 9)
    return {"kind": region.kind, "name": region.name, "cells": len(region.cells),
            **dict(zip(("west", "east", "south", "north"), edges.tolist()))}


def draw_areas(ax: Axes, scene: Scene) -> list[Any]:
    handles = []
    for index, crowd in enumerate(scene.regions_of("crowd")):
        colour = style.CROWD_COLOURS[index % len(style.CROWD_COLOURS)]
        floor.fill(ax, scene, scene.mask(crowd.cells), colour, 0.25)
        name = style.plain(style.wrapped(crowd.name, 30, 1))
        handles.append(Patch(fc=colour, alpha=0.25, label=f"crowd {name}"))
    del handles[2 * len(style.CROWD_COLOURS):]
    for kind, (colour, alpha, label) in AREA_LOOKS.items():
        if regions := scene.regions_of(kind):
            cells = np.concatenate([region.cells for region in regions])
            floor.fill(ax, scene, scene.mask(cells), colour, alpha, zorder=2.5)
            handles.append(Patch(fc=colour, alpha=alpha, label=label))
    return handles


def plan(ax: Axes, result: Result, *, point: int | None = None) -> style.Rows:
    """The grid of a point, with its exits, crowds, incidents and measurements."""
    scene = result.scene(result.middle_point() if point is None else point)
    floor.draw_floor(ax, scene)
    handles = draw_areas(ax, scene)
    rows = [describe_region(scene, region) for region in scene.regions if len(region.cells)]
    for kind, colour in (("exit", "#00704f"), ("area", style.INK)):
        for row in [row for row in rows if row["kind"] == kind][:MOST_LABELS]:
            x, y = (row["west"] + row["east"]) / 2, (row["south"] + row["north"]) / 2
            name_place(ax, scene, x, y, row["name"], colour)
            if kind == "exit" and max(scene.kinds.shape) > 300:  # it may be below a pixel
                ax.plot(x, y, marker="s", ms=5, color=style.GREEN, zorder=5, clip_on=False)
    if scene.regions_of("exit"):
        handles.insert(0, Patch(fc=style.GREEN, label="exit"))

    floor.draw_incidents(ax, scene)
    for incident in scene.incidents[:MOST_LABELS]:
        x, y = map(float, scene.centres(incident.cell))
        name_place(ax, scene, x, y, incident.name, style.INK)
        rows.append({"kind": "incident", "name": incident.name, "cells": 1,
                     "west": x, "east": x, "south": y, "north": y})
    if scene.incidents:
        handles += [floor.incident_marker(),
                    Line2D([], [], color=style.ORANGE, ls="--", lw=0.9, label="onlookers' ring")]
    for line in scene.lines[:MOST_LABELS]:
        ax.plot(*zip(line.start, line.end), color=style.VERMILION, lw=1.5, zorder=4)
        x, y = np.mean([line.start, line.end], axis=0)
        name_place(ax, scene, x, y, line.name, style.VERMILION)
    if scene.lines:
        handles.append(Line2D([], [], color=style.VERMILION, label="measuring line"))
    style.legend_above(ax, handles)
    return rows


def ensemble_map(ax: Axes, result: Result, name: str = "occupancy", *, point: int | None = None,
                 top: float | None = None) -> style.Rows:
    """A recorded map, over all runs of a point. `top` is the end of the colour scale."""
    if name not in result.names("map"):
        raise InputError(f"the study recorded no map {name!r}; ask for it in [record] maps")
    point = result.middle_point() if point is None else point
    scene = result.scene(point)
    block = int(np.ceil(np.sqrt(scene.kinds.size / MOST_MAP_PIXELS)))
    values = block_means(np.where(scene.kinds == WALL, np.nan, result.stored(name, point)), block)
    floor.draw_floor(ax, scene)
    image = floor.draw_field(ax, scene, values, block, cmap=style.MAP_COLOURS,
                             vmin=0, vmax=top or np.nanmax(values, initial=0) or 1)
    thickness = 0.025 * max(1, scene.height / scene.width)
    bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.02, 0, thickness, 1)))
    bar.ax.locator_params(nbins=4)
    ax.set_title(style.plain(style.wrapped(result.quantity(name).label, style.letters_across(ax))))
    row, column = np.nonzero(values > 0)
    x, y = (np.round(origin + (index + 0.5) * block * scene.cell_size, 6).tolist()
            for origin, index in zip(scene.origin, (column, row)))
    return [{"x": own_x, "y": own_y, name: float(f"{value:.5g}")}
            for own_x, own_y, value in zip(x, y, values[row, column].tolist())]


def snapshot(ax: Axes, film: Film, step: int, *, field: str | None = None) -> style.Rows:
    """The people of `Result.film` at one step, over "static", "trace" or one of [fields]."""
    if step not in film.steps:
        raise InputError(f"the film has no step {step}; name it in the `steps` of Result.film")
    frame = film.steps.tolist().index(step)
    view = floor.FilmView(ax, film, field)
    view.show(frame)
    style.legend_above(ax, view.legend_handles(), view.caption(frame))
    people = film.people(frame)
    return [{"id": int(person["id"]), "x": x, "y": y, "state": film.activities[person["activity"]]}
            for person, x, y in zip(people, *film.scene.centres(people["cell"]))]
