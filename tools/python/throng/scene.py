"""The plan of one point and what lies on it, as the program lays it out for drawing."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import ThrongError

Array = NDArray[Any]

FILM_VERSION = 2
WALL, FLOOR, EXIT = range(3)
EAST, NORTH = 1 << 0, 1 << 2  # bits of `Scene.passable`


@dataclass(frozen=True)
class Region:
    kind: str  # exit, crowd, waypoint, zone, area or door
    name: str
    cells: Array
    shut_from: Sequence[tuple[int, bool]] = ()  # a door's state from each of these steps on

    def shut_at(self, step: int) -> bool:
        return next((shut for since, shut in reversed(self.shut_from) if since <= step), False)


@dataclass(frozen=True)
class Incident:
    name: str
    cell: int
    inner_radius: float  # cells
    outer_radius: float
    start: int
    end: int


@dataclass(frozen=True)
class Line:
    name: str
    start: list[float]  # metres
    end: list[float]


class Scene:
    """Grids are indexed [y, x] from the south-west; a cell's number is y * width + x."""

    def __init__(self, folder: Path) -> None:
        facts = json.loads((folder / "scene.json").read_bytes())
        if facts["version"] != FILM_VERSION:
            raise ThrongError("the throng program and this package are of different releases; "
                              "install the package that came with the program")
        self.title: str = facts["title"]
        self.settings: dict[str, str] = facts["settings"]
        self.width: int = facts["width"]
        self.height: int = facts["height"]
        self.cell_size: float = facts["cell_size"]
        self.origin: list[float] = facts["origin"]
        self.time_step: float = facts["time_step"]
        self.kinds = np.fromfile(folder / "kinds", np.uint8).reshape(self.height, self.width)
        self.passable = np.fromfile(folder / "passable", np.uint8).reshape(self.kinds.shape)
        self.incidents = [Incident(**incident) for incident in facts["incidents"]]
        self.lines = [Line(**line) for line in facts["lines"]]

        ends = np.cumsum([region.pop("size") for region in facts["regions"]], dtype=np.int64)
        cells = np.split(np.fromfile(folder / "regions", np.uint32), ends)
        self.regions = [Region(cells=own, **region) for region, own in zip(facts["regions"], cells)]

        self.block: int = facts["block"]  # cells to the side of a field's pixel
        self.static_fields = dict(
            zip(facts["static_fields"], self.read_fields(folder / "static_fields")))

    def read_fields(self, file: Path) -> Array:
        shape = -(-self.height // self.block), -(-self.width // self.block)
        return np.fromfile(file, np.float32).reshape(-1, *shape)

    def regions_of(self, kind: str) -> list[Region]:
        return [region for region in self.regions if region.kind == kind]

    def centres(self, cells: Any) -> tuple[Array, Array]:
        """x and y in metres."""
        y, x = np.divmod(cells, self.width)
        return (self.origin[0] + (x + 0.5) * self.cell_size,
                self.origin[1] + (y + 0.5) * self.cell_size)

    def extent(self, block: int = 1) -> tuple[float, float, float, float]:
        """West, east, south and north edges of the grid, rounded up to whole blocks."""
        x, y = self.origin
        side = block * self.cell_size
        return x, x - -self.width // block * side, y, y - -self.height // block * side

    def mask(self, cells: Array) -> Array:
        grid = np.zeros(self.kinds.shape, bool)
        grid.flat[cells] = True
        return grid

    def thin_walls(self) -> Array:
        """Walls between two walkable cells, as [wall, end, (x, y)] in cells."""
        walkable = self.kinds != WALL
        y, x = np.nonzero(walkable[:, :-1] & walkable[:, 1:] & (self.passable[:, :-1] & EAST == 0))
        upright = np.stack([x + 1, y, x + 1, y + 1], axis=1)
        y, x = np.nonzero(walkable[:-1] & walkable[1:] & (self.passable[:-1] & NORTH == 0))
        level = np.stack([x, y + 1, x + 1, y + 1], axis=1)
        return np.concatenate([upright, level]).reshape(-1, 2, 2)


def block_means(grid: Array, block: int) -> Array:
    """Averages over squares of `block` cells, leaving out NaN."""
    if block == 1:
        return grid.astype(np.float32)

    def block_sums(values: Array) -> Array:
        rows = np.add.reduceat(values, range(0, grid.shape[0], block), axis=0, dtype=np.float32)
        return np.asarray(np.add.reduceat(rows, range(0, grid.shape[1], block), axis=1))

    known = ~np.isnan(grid)
    with np.errstate(invalid="ignore"):
        return np.asarray(block_sums(np.where(known, grid, False)) / block_sums(known))
