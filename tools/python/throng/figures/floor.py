"""Draws a scene, and the people and fields on it."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Patch, PathPatch
from matplotlib.path import Path

from ..errors import InputError
from ..film import Film
from ..scene import EXIT, WALL, Array, Scene, block_means
from . import style

MOST_RECTANGLES = 3000  # a shape of more is drawn as an image
IMAGE_SIDE = 1200
SMALLEST_DOT = 1 / 350  # of the plan's longer side


def rectangles(mask: Array) -> Array:
    """Covers a mask with rows (x0, y0, x1, y1): runs of cells, joined upwards where they match."""
    y, x = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    runs = np.stack([x[::2], x[1::2], y[::2]], axis=1)
    runs = runs[np.lexsort(runs.T[::-1])]
    begins = np.any(np.diff(runs, axis=0, prepend=-2) != (0, 0, 1), axis=1)
    first, last = runs[begins], runs[np.roll(begins, -1)]
    return np.stack([first[:, 0], first[:, 2], last[:, 1], last[:, 2] + 1], axis=1)


def fill(ax: Axes, scene: Scene, mask: Array, colour: str, alpha: float = 1,
         zorder: float = 1) -> Any:
    boxes = rectangles(mask)
    if len(boxes) > MOST_RECTANGLES:
        block = -(-max(mask.shape) // IMAGE_SIDE)
        share = block_means(mask, block)
        image = np.empty((*share.shape, 4), np.float32)
        image[...] = to_rgba(colour)
        image[..., 3] = alpha * share
        return ax.imshow(image, origin="lower", extent=scene.extent(block), zorder=zorder)
    corners = boxes[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2) * scene.cell_size + scene.origin
    shape = Path.make_compound_path_from_polys(corners)
    return ax.add_artist(PathPatch(shape, fc=colour, lw=0, alpha=alpha, zorder=zorder))


def draw_floor(ax: Axes, scene: Scene) -> None:
    """Walls and exits, on axes in metres. Fields and areas go beneath them, at zorder 1."""
    fill(ax, scene, scene.kinds == WALL, style.WALL_COLOUR, zorder=2)
    fill(ax, scene, scene.kinds == EXIT, style.GREEN, zorder=2)
    if len(thin := scene.thin_walls()):
        ax.add_collection(LineCollection(
            thin * scene.cell_size + scene.origin, colors=style.WALL_COLOUR, capstyle="projecting",
            linewidths=np.clip(120 / max(scene.kinds.shape), 0.3, 1.5), zorder=2,
            rasterized=len(thin) > MOST_RECTANGLES))
    west, east, south, north = scene.extent()
    # Not every plan has wall cells round it.
    edges = [[(west, y), (east, y)] for y in (south, north)]
    if scene.settings.get("plan.periodic") != "true":
        edges += [[(x, south), (x, north)] for x in (west, east)]
    ax.add_collection(LineCollection(edges, colors=style.WALL_COLOUR, linewidths=2.5, zorder=1.5))
    ax.set(xlim=(west, east), ylim=(south, north), aspect="equal", xlabel="x (m)", ylabel="y (m)",
           facecolor=style.FLOOR_COLOUR)


def draw_field(ax: Axes, scene: Scene, values: Array, block: int, **colouring: Any) -> Any:
    limits = ax.get_xlim(), ax.get_ylim()
    image = ax.imshow(values, origin="lower", extent=scene.extent(block), interpolation="nearest",
                      zorder=1, **colouring)
    ax.set(xlim=limits[0], ylim=limits[1])
    return image


def draw_incidents(ax: Axes, scene: Scene) -> list[list[Any]]:
    """The artists of each incident: its place, and the ring in which people stop to look."""
    drawn = []
    for incident in scene.incidents:
        x, y = scene.centres(incident.cell)
        rings = [ax.add_artist(Circle((x, y), radius * scene.cell_size, fill=False, lw=0.9,
                                      ec=style.ORANGE, ls="--", zorder=3))
                 for radius in (incident.inner_radius, incident.outer_radius)]
        drawn.append([*rings, ax.add_artist(incident_marker([x], [y]))])
    return drawn


def incident_marker(x: Any = (), y: Any = ()) -> Line2D:
    return Line2D(x, y, ls="", marker="*", ms=11, mfc=style.YELLOW, mec=style.INK, mew=0.7,
                  zorder=5, label="incident")


def dot_diameter(scene: Scene) -> float:
    """In cells. On a large plan people are drawn larger than life, or they would vanish."""
    return float(max(0.84, SMALLEST_DOT * max(scene.kinds.shape)))


@dataclass(frozen=True)
class Shading:
    """The colours of a field, which are the same in every frame."""

    colours: list[str]
    low: float
    high: float
    power: float = 1

    @classmethod
    def of(cls, name: str, frames: Array) -> "Shading":
        """The floor's colour is 0, or the value nearest to it."""
        if np.isnan(frames).all():
            return cls(style.POSITIVE_COLOURS, 0, 1)
        low, high = float(np.nanmin(frames)), float(np.nanmax(frames))
        if name == "trace":
            return cls(style.TRACE_COLOURS, 0, high or 1, power=0.5)
        if low < 0 < high:
            reach = max(-low, high)
            return cls(style.NEGATIVE_COLOURS + style.POSITIVE_COLOURS[1:], -reach, reach)
        if low < 0:
            return cls(style.NEGATIVE_COLOURS, low, high if high > low else 0)
        return cls(style.POSITIVE_COLOURS, low if low < high else 0, high or 1)

    def shares(self, values: Array) -> Array:
        """From 0 to 1, or NaN."""
        return np.asarray(((values - self.low) / (self.high - self.low)) ** self.power)


def crowd_colours(scene: Scene) -> dict[str, str]:
    return dict(zip((region.name for region in scene.regions_of("crowd")),
                    itertools.cycle(style.CROWD_COLOURS)))


class FilmView:
    """Shows one frame of a film at a time."""

    def __init__(self, ax: Axes, film: Film, field: str | None = None) -> None:
        self.film, self.field = film, field
        scene = film.scene
        draw_floor(ax, scene)
        if field == "static":
            self._draw_static_field(ax)
        elif field is not None:
            self._draw_changing_field(ax, field)
        self.incidents = draw_incidents(ax, scene)
        self.doors = [(door, fill(ax, scene, scene.mask(door.cells), style.SHUT_COLOUR, zorder=3))
                      for door in scene.regions_of("door")]
        size = dot_diameter(scene) * scene.cell_size
        self.dots = EllipseCollection(size, size, 0, units="xy", offsets=np.empty((0, 2)),
                                      offset_transform=ax.transData, linewidths=0, zorder=4)
        ax.add_collection(self.dots, autolim=False)
        self.by_crowd = film.is_counterflow()
        self.colours = to_rgba_array(list(crowd_colours(scene).values()) if self.by_crowd
                                     else style.ACTIVITY_COLOURS)
        self.crosses = LineCollection([], colors=style.INK, zorder=3.5,
                                      linewidths=np.clip(70 / max(scene.kinds.shape), 0.5, 1.5))
        ax.add_collection(self.crosses, autolim=False)

    def _draw_changing_field(self, ax: Axes, name: str) -> None:
        film = self.film
        if name in film.unfilmed_fields:
            raise InputError(f"the film has no room for the field {name!r}; name the `steps` of "
                             "Result.film")
        if name not in film.fields:
            raise InputError(f"this model has no field {name!r}; choose from "
                             + ", ".join(["static", *film.fields]))
        self.shading = Shading.of(name, film.fields[name])
        self.image = draw_field(ax, film.scene, film.fields[name][0], film.scene.block, vmin=0,
                                vmax=1,
                                cmap=LinearSegmentedColormap.from_list(name, self.shading.colours))

    def _draw_static_field(self, ax: Axes) -> None:
        scene = self.film.scene
        if not scene.static_fields:
            raise InputError("without exits there is no static field; choose another, or none")
        draw_field(ax, scene, next(iter(scene.static_fields.values())), scene.block,
                   cmap=LinearSegmentedColormap.from_list("static", style.STATIC_COLOURS, 16))

    def show(self, frame: int) -> None:
        step, people = int(self.film.steps[frame]), self.film.people(frame)
        self.dots.set_offsets(np.stack(self.film.scene.centres(people["cell"]), axis=1))
        self.dots.set_facecolor(self.colours[people["crowd" if self.by_crowd else "activity"]])
        if self.field in self.film.fields:
            self.image.set_data(self.shading.shares(self.film.fields[self.field][frame]))
        self._show_removals(step)
        for door, shape in self.doors:
            shape.set_visible(door.shut_at(step))
        for incident, artists in zip(self.film.scene.incidents, self.incidents):
            for artist in artists:
                artist.set_visible(incident.start <= step < incident.end)

    def _show_removals(self, step: int) -> None:
        scene, removals = self.film.scene, self.film.removals
        centres = np.stack(scene.centres(removals["cell"][removals["step"] <= step]), axis=1)
        strokes = np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]])
        arm = 0.4 * dot_diameter(scene) * scene.cell_size
        self.crosses.set_segments((centres[:, None, None] + arm * strokes).reshape(-1, 2, 2))

    def caption(self, frame: int) -> str:
        film = self.film
        step = film.steps[frame]
        return (f"{step * film.scene.time_step:.1f} s, step {step}, {film.inside[frame]:,} inside"
                + f", {film.removed[frame]:,} removed" * bool(film.removed[frame]))

    def legend_handles(self) -> list[Any]:
        film = self.film
        colours = crowd_colours(film.scene) if self.by_crowd else {
            film.activities[seen]: style.ACTIVITY_COLOURS[seen] for seen in film.seen_activities()}
        handles = [Line2D([], [], ls="", marker="o", ms=6, color=colour, label=style.plain(name))
                   for name, colour in colours.items()]
        if film.removed.any():
            handles.append(Line2D([], [], ls="", marker="x", color=style.INK, label="removed"))
        if film.scene.incidents:
            handles.append(incident_marker())
        if film.scene.regions_of("exit"):
            handles.append(Patch(color=style.GREEN, label="exit"))
        if self.doors:
            handles.append(Patch(color=style.SHUT_COLOUR, label="shut"))
        if self.field == "trace":
            handles.append(Patch(color=style.TRACE_COLOURS[-1], label="trace"))
        elif self.field in film.fields:
            shading = self.shading
            handles += [Patch(fc=colour, ec=style.GREY, lw=0.4,
                              label=style.plain(f"{self.field} {value:.3g}"))
                        for colour, value in ((shading.colours[0], shading.low),
                                              (shading.colours[-1], shading.high))]
        if self.field == "static":
            handles += [Patch(color=style.STATIC_COLOURS[0], label="near"),
                        Patch(color=style.STATIC_COLOURS[-1], label="far")]
        if film.one_in > 1:
            handles.append(Patch(visible=False, label=f"1 person in {film.one_in} shown"))
        return handles
