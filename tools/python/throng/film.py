"""Chosen frames of a replayed run."""

import copy
import json
from pathlib import Path

import numpy as np

from .scene import Array, Scene

PERSON = np.dtype([("id", "u4"), ("cell", "u4"), ("activity", "u1"), ("crowd", "u1"),
                   ("profile", "u2")])
COLUMNS = {"state": "activity", "crowd": "crowd", "profile": "profile"}  # for each colouring
REMOVAL = np.dtype([("step", "i8"), ("cell", "i8")])


class Film:
    """`steps`, `inside`, `evacuated`, `removed` and each of `fields` have an entry for a frame."""

    def __init__(self, folder: Path) -> None:
        facts = json.loads((folder / "film.json").read_bytes())
        self.scene = Scene(folder)
        self.run: int = facts["run"]
        self.point: int = facts["point"]
        self.replicate: int = facts["replicate"]
        self.seed: int = facts["seed"]
        self.activities: list[str] = facts["activities"]
        self.profiles: list[str] = ["no profile", *facts["profiles"]]
        self.one_in: int = facts["one_in"]  # of a very large crowd, every n-th person is filmed
        self.steps, self.filmed, self.inside, self.evacuated, self.removed = np.array(
            facts["frames"]).T
        self.rows = np.fromfile(folder / "people", PERSON)
        self.removals = np.fromfile(folder / "removals", REMOVAL)  # by a rule, in order of time
        grids, names = self.scene.read_fields(folder / "fields"), facts["fields"]
        self.fields: dict[str, Array] = {name: grids[index::len(names)]
                                         for index, name in enumerate(names)}
        self.unfilmed_fields: list[str] = [name for name in facts["all_fields"]
                                           if name not in names]
        # Of this run alone, in a metric study that records no time_above.
        self.maps = {name: np.fromfile(folder / name, np.float32).reshape(self.scene.kinds.shape)
                     for name in ("time_above", "peak_density") if (folder / name).exists()}
        self.hazard: str = facts["hazard"]  # the field that removes people, if any
        self.trace = self.fields.get("trace", grids[:0])  # programs of release 1 may read it
        self._ends = np.cumsum(self.filmed)

    def on(self, scene: Scene) -> "Film":
        """The same run on a sheet that was made from its scene."""
        if scene is self.scene:
            return self

        def moved(rows: Array) -> tuple[Array, Array]:
            cells = scene.cells_of(rows["cell"])
            kept = rows[cells >= 0]
            kept["cell"] = cells[cells >= 0]
            return kept, np.append(0, np.cumsum(cells >= 0))

        film = copy.copy(self)
        film.scene, (film.removals, _) = scene, moved(self.removals)
        film.rows, before = moved(self.rows)
        film._ends = before[self._ends]
        film.filmed = np.diff(film._ends, prepend=0)
        film.fields = {name: scene.shown(grids, scene.block) for name, grids in self.fields.items()}
        return film

    def __len__(self) -> int:
        return len(self.steps)

    def people(self, frame: int) -> Array:
        """Those inside, by id, with the fields id, cell, activity, crowd and profile."""
        return self.rows[self._ends[frame] - self.filmed[frame]:self._ends[frame]]

    def is_counterflow(self) -> bool:
        """Then a person's crowd tells more than their activity."""
        scene = self.scene
        return (scene.settings.get("plan.periodic") == "true" and not scene.incidents
                and len(scene.regions_of("crowd")) > 1)

    def seen_activities(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.rows["activity"])).tolist()
