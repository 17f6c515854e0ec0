"""Runs the studies in configs/ for the suites."""

from __future__ import annotations

import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from stream import MOMENT, SIGHTING, Array, Plan, Run, StudyFailed, blocks

ROOT = Path(__file__).resolve().parents[2]

Where = Mapping[str, Any]  # varied keys, each with a number, a word or a truth value
Measure = Callable[[Run], Mapping[str, Any]]


@dataclass
class Runs:
    """The runs of one point. Indexing gives an output or a measure, with one row for each run."""

    plan: Plan
    records: list[dict[str, Any]] = field(default_factory=list)

    def __getitem__(self, name: str) -> Array:
        values = [record[name] for record in self.records]
        if np.ndim(values[0]) != 1:
            return np.array(values, dtype=float)
        padded = np.full((len(values), max(map(len, values))), np.nan)
        for row, value in zip(padded, values):
            row[:len(value)] = value
        return padded

    def steps(self, name: str) -> Array:
        """An output that is in seconds, in steps."""
        return self[name] / self.plan.time_step


def is_same(given: float | str | bool, text: str) -> bool:
    if isinstance(given, (str, bool)):
        return text == (given if isinstance(given, str) else str(given).lower())
    return abs(float(text) - given) < 1e-9


@dataclass
class Lab:
    programs: Path  # the folder of throng and throng-observe
    scratch: Path
    quick: bool = False
    _listings: dict[Any, tuple[int, list[dict[str, str]]]] = field(default_factory=dict)
    _runs: dict[Any, Runs] = field(default_factory=dict)

    def runs(self, study: str, where: Where | None = None, measure: Measure | None = None, *,
             seeds: int | None = None, quick_seeds: int = 20, every_tick: bool = False,
             settings: Sequence[str] = ()) -> Runs:
        """Runs the one point of configs/STUDY.toml whose varied keys are as in `where`.

        `measure` sees each run's frames and adds its own values to the outputs. There are as many
        runs as the study or `seeds` says, and at most `quick_seeds` with --quick. `settings` are
        KEY=VALUE, as for --set. Asking again costs nothing.
        """
        planned, points = self._listing(study, settings)
        found = [number for number, point in enumerate(points)
                 if all(is_same(value, point[key]) for key, value in (where or {}).items())]
        if len(found) != 1:
            raise StudyFailed(f"{study} has {len(found)} points with {where}")
        count = min(seeds or planned, quick_seeds) if self.quick else seeds or planned
        frames = "none" if measure is None else "ticks" if every_tick else "steps"
        command = (*self._command(study, settings), str(found[0]), str(count), frames)
        if (command, measure) not in self._runs:
            self._runs[command, measure] = read_runs(command, measure)
        return self._runs[command, measure]

    def points(self, study: str, settings: Sequence[str] = ()) -> list[dict[str, str]]:
        """The varied keys of each point, with their values as text."""
        return self._listing(study, settings)[1]

    def throng(self, *words: str | Path, program: str = "throng") -> str:
        """Runs the program in the scratch folder, and returns what it prints.

        Hundreds of studies would repeat their warnings, so only a failure shows them.
        """
        done = subprocess.run([self.programs / program, *words], cwd=self.scratch, text=True,
                              capture_output=True, check=False)
        if done.returncode != 0:
            raise StudyFailed(f"{program} {words[0]} ended with status {done.returncode}:\n"
                              + done.stderr)
        return done.stdout

    def without_search(self, study: str, more: str = "") -> Path:
        """Writes the study as an ordinary one, with `more` in place of its search."""
        path, text = self.scratch / "plain.toml", study_path(study).read_text(encoding="utf-8")
        path.write_text(text.partition("[search]")[0] + more, encoding="utf-8")
        return path

    def _command(self, study: str, settings: Sequence[str]) -> tuple[str, ...]:
        return (str(self.programs / "throng-observe"), str(study_path(study)), *settings)

    def _listing(self, study: str, settings: Sequence[str]) -> tuple[int, list[dict[str, str]]]:
        command = self._command(study, settings)
        if command not in self._listings:
            (_, seeds), *rest = blocks(command)
            points: list[dict[str, str]] = []
            for name, text in rest:
                if name == "point":
                    points.append({})
                else:
                    points[-1][name] = text.decode()
            self._listings[command] = int(seeds), points
        return self._listings[command]


def study_path(study: str) -> Path:
    return ROOT / "configs" / f"{study}.toml"


def read_runs(command: Sequence[str], measure: Measure | None) -> Runs:
    stream = blocks(command)
    runs = Runs(Plan(np.frombuffer(next(stream)[1]), np.frombuffer(next(stream)[1], "u1")))
    record: dict[str, Any] = {}
    for title, data in stream:
        kind, _, name = title.partition(" ")
        if kind == "scalar":
            record[name] = np.frombuffer(data).item()
        elif kind == "array":
            record[name] = np.frombuffer(data)
        elif kind == "moments":
            moments = np.frombuffer(data, MOMENT)
        elif kind == "sightings":  # the last block of a run
            if measure:
                record.update(measure(Run(runs.plan, record, moments,
                                          np.frombuffer(data, SIGHTING))))
            runs.records.append(record)
            record = {}
    return runs
