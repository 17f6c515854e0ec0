"""Reads what tests/validation/observe.cpp writes."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]

WALL, FLOOR, EXIT = range(3)
WALKING, LOOKING, LEAVING = range(3)

SIGHTING = np.dtype([("frame", "u4"), ("id", "u4"), ("cell", "u4"), ("crowd", "u1"),
                     ("mode", "u1"), ("delayed", "?"), ("left", "?")])
MOMENT = np.dtype([(name, "f8") for name in
                   "time step entered evacuated moves contests follows swaps".split()])


class StudyFailed(Exception):
    """A study could not be run. The program has said why."""


def blocks(command: Sequence[str]) -> Iterator[tuple[str, bytes]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        while header := process.stdout.readline():
            size, name = header.decode().rstrip("\n").split(" ", 1)
            yield name, process.stdout.read(int(size))
    if process.returncode != 0:
        raise StudyFailed(f"{' '.join(command)} ended with status {process.returncode}")


class Plan:
    """The grid. Each array has one value for each cell; `shape` folds it into rows, south first."""

    def __init__(self, grid: Array, kinds: Array) -> None:
        width, self.cell_size, origin_x, origin_y, self.time_step = grid.tolist()
        self.kinds = kinds
        self.shape = (len(kinds) // int(width), int(width))
        rows, columns = np.divmod(np.arange(len(kinds)), int(width))
        # Centres in metres, and the cells' numbers as a study in grid units gives them.
        self.x = origin_x + (columns + 0.5) * self.cell_size
        self.y = origin_y + (rows + 0.5) * self.cell_size
        self.column = np.floor(self.x / self.cell_size + 1e-9).astype(int)
        self.row = np.floor(self.y / self.cell_size + 1e-9).astype(int)


@dataclass
class Run:
    """One run. Frame 0 is the start, and then there is one after each step or tick."""

    plan: Plan
    outputs: dict[str, Any]  # as in a result file: metres and seconds
    moments: Array  # a MOMENT for each frame; the counts are since the start
    sightings: Array  # by frame, then id; with `left` set, the cell from which someone left

    @cached_property
    def inside(self) -> Array:
        return self.sightings[~self.sightings["left"]]

    def frame(self, number: int) -> Array:
        """The sightings of those who are inside in one frame."""
        first, last = np.searchsorted(self.sightings["frame"], [number, number + 1])
        people = self.sightings[first:last]
        return people[~people["left"]]

    def tracks(self) -> Array:
        """Each person's cell in each frame, as (frame, id); -1 before entering and after leaving.

        The frame in which someone leaves still has the exit cell.
        """
        cells = np.full((len(self.moments), int(self.outputs["entered"])), -1)
        cells[self.sightings["frame"], self.sightings["id"]] = self.sightings["cell"]
        return cells

    def first_moves(self) -> Array:
        """The time at which each of those who are there from the start first changes cell."""
        tracks = self.tracks()
        return self.moments["time"][np.argmax(tracks != tracks[0], axis=0)]
