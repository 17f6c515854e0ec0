"""Chosen frames of a replayed run."""

import json
from pathlib import Path

import numpy as np

from .scene import Array, Scene

PERSON = np.dtype([("id", "u4"), ("cell", "u4"), ("activity", "u2"), ("crowd", "u2")])


class Film:
    """`steps`, `inside`, `evacuated` and `trace` have one entry for each frame."""

    def __init__(self, folder: Path) -> None:
        facts = json.loads((folder / "film.json").read_bytes())
        self.scene = Scene(folder)
        self.run: int = facts["run"]
        self.point: int = facts["point"]
        self.replicate: int = facts["replicate"]
        self.seed: int = facts["seed"]
        self.activities: list[str] = facts["activities"]
        self.one_in: int = facts["one_in"]  # of a very large crowd, every n-th person is filmed
        self.steps, self.filmed, self.inside, self.evacuated = np.array(facts["frames"]).T
        self.rows = np.fromfile(folder / "people", PERSON)
        self.trace = self.scene.read_fields(folder / "trace")  # empty if there is none
        self._ends = np.cumsum(self.filmed)

    def __len__(self) -> int:
        return len(self.steps)

    def people(self, frame: int) -> Array:
        """Those inside, by id, with the fields id, cell, activity and crowd."""
        return self.rows[self._ends[frame] - self.filmed[frame]:self._ends[frame]]

    def seen_activities(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.rows["activity"])).tolist()
