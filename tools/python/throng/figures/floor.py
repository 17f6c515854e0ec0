"""Draws a scene, and the people and fields on it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm, to_rgba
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


def trace_ceiling(film: Film) -> float:
    return float(np.nanmax(film.trace, initial=0)) or 1.0


class FilmView:
    """Shows one frame of a film at a time."""

    def __init__(self, ax: Axes, film: Film, field: str | None = None) -> None:
        self.film, self.field = film, field
        scene = film.scene
        draw_floor(ax, scene)
        self.trace = None
        if field == "trace":
            self.trace = self._draw_trace(ax)
        elif field == "static":
            self._draw_static_field(ax)
        elif field is not None:
            raise InputError(f"there is no field {field!r}; choose static or trace")
        self.incidents = draw_incidents(ax, scene)
        self.doors = [(door, fill(ax, scene, scene.mask(door.cells), style.SHUT_COLOUR, zorder=3))
                      for door in scene.regions_of("door")]
        size = dot_diameter(scene) * scene.cell_size
        self.dots = EllipseCollection(size, size, 0, units="xy", offsets=np.empty((0, 2)),
                                      offset_transform=ax.transData, linewidths=0, zorder=4)
        ax.add_collection(self.dots, autolim=False)
        self.colours = np.array([to_rgba(colour) for colour in style.ACTIVITY_COLOURS])

    def _draw_trace(self, ax: Axes) -> Any:
        if not len(self.film.trace):
            raise InputError("this model leaves no trace; choose the static field, or none")
        return draw_field(ax, self.film.scene, self.film.trace[0], self.film.scene.block,
                          cmap=LinearSegmentedColormap.from_list("trace", style.TRACE_COLOURS),
                          norm=PowerNorm(0.5, 0, trace_ceiling(self.film)))

    def _draw_static_field(self, ax: Axes) -> None:
        scene = self.film.scene
        if not scene.static_fields:
            raise InputError("without exits there is no static field; choose the trace, or none")
        draw_field(ax, scene, next(iter(scene.static_fields.values())), scene.block,
                   cmap=LinearSegmentedColormap.from_list("static", style.STATIC_COLOURS, 16))

    def show(self, frame: int) -> None:
        step, people = int(self.film.steps[frame]), self.film.people(frame)
        self.dots.set_offsets(np.stack(self.film.scene.centres(people["cell"]), axis=1))
        self.dots.set_facecolor(self.colours[people["activity"]])
        if self.trace is not None:
            self.trace.set_data(self.film.trace[frame])
        for door, shape in self.doors:
            shape.set_visible(door.shut_at(step))
        for incident, artists in zip(self.film.scene.incidents, self.incidents):
            for artist in artists:
                artist.set_visible(incident.start <= step < incident.end)

    def caption(self, frame: int) -> str:
        film = self.film
        step = film.steps[frame]
        return f"{step * film.scene.time_step:.1f} s, step {step}, {film.inside[frame]:,} inside"

    def legend_handles(self) -> list[Any]:
        film = self.film
        handles = [Line2D([], [], ls="", marker="o", ms=6, color=style.ACTIVITY_COLOURS[activity],
                          label=film.activities[activity]) for activity in film.seen_activities()]
        if film.scene.incidents:
            handles.append(incident_marker())
        if film.scene.regions_of("exit"):
            handles.append(Patch(color=style.GREEN, label="exit"))
        if self.doors:
            handles.append(Patch(color=style.SHUT_COLOUR, label="shut"))
        if self.field == "trace":
            handles.append(Patch(color=style.TRACE_COLOURS[-1], label="trace"))
        if self.field == "static":
            handles += [Patch(color=style.STATIC_COLOURS[0], label="near"),
                        Patch(color=style.STATIC_COLOURS[-1], label="far")]
        if film.one_in > 1:
            handles.append(Patch(visible=False, label=f"1 person in {film.one_in} shown"))
        return handles
