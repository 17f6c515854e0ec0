"""A result file as the figures see it: its shape from HDF5, and its statistics from the program."""

import csv
import io
import math
import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .errors import InputError
from .estimates import Estimate, Quantity, Statistics
from .film import Film
from .program import PathLike, call
from .scene import Array, Scene

FORMAT_VERSION = 1
MOST_ANALYSED_POINTS = 2000


def open_anywhere(path: PathLike) -> h5py.File:
    """Some storage has no locks. A result is never written in place, so it can do without."""
    try:
        return h5py.File(path, "r")
    except OSError:
        return h5py.File(path, "r", locking=False)


def open_file(path: PathLike) -> h5py.File:
    if not os.path.isfile(path):
        raise InputError(f"{os.fspath(path)}: there is no such file. If its study is under way, "
                         "`throng merge` collects the runs so far")
    try:
        file = open_anywhere(path)
    except OSError as error:
        raise InputError(f"{os.fspath(path)} is no readable HDF5 file: {error}") from error
    if file.attrs.get("format") != "throng-results":
        fault = "is no result of `throng run`"
    elif file.attrs["format_version"] > FORMAT_VERSION:
        fault = "has a newer format than this package reads; install the newer release"
    else:
        return file
    file.close()
    raise InputError(f"{os.fspath(path)} {fault}")


def read(dataset: h5py.Dataset) -> Any:
    return (dataset.asstr() if h5py.check_string_dtype(dataset.dtype) else dataset)[()]


def describe(file: h5py.File, name: str) -> Quantity:
    """Shortens "exit width (door)" to "exit width" if there is no other exit to tell it from."""
    long_name = file[name].attrs["long_name"]
    if match := re.fullmatch(r"(.*?) \((.*)\)", long_name):
        dimension = {"exits": "exit", "crowds": "crowd"}.get(name.partition(".")[0])
        long_name = match[1] if dimension and len(file[dimension]) == 1 else " of ".join(
            match.groups())
    return Quantity(name, file[name].attrs["units"], long_name)


def thinned(items: Sequence[Any], most: int) -> list[Any]:
    """At most so many, evenly spread, with the first and the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[round(place)] for place in places]


class Result:
    """What the figures draw from. It remembers the program's answers, so make one for each file.

    Points are numbered as in the file: the sweep's combinations, last key fastest, each followed
    by the rows of the design if there is one. In a design, the statistics of a combination are
    pooled over its rows and filed under the first.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()
        with open_file(path) as file:
            self.attributes: dict[str, Any] = dict(file.attrs)
            self.sweep: dict[str, list[Any]] = {
                key: (read(values) != 0 if "boolean" in values.attrs else read(values)).tolist()
                for key, values in file["inputs/sweep"].items()}
            self.design: str | None = file["inputs"].attrs.get("design")
            self.run_counts: Array = file["run_count"][()]
        self.shape = tuple(map(len, self.sweep.values()))
        self.design_size = len(self.run_counts) // math.prod(self.shape)
        self._replies: dict[tuple[str, ...], Statistics] = {}
        self._scenes: dict[int, Scene] = {}

    @cached_property
    def _stored(self) -> dict[str, tuple[str, Quantity]]:
        with open_file(self.path) as file:
            return {name: (item.attrs["kind"], describe(file, name))
                    for name, item in file.items() if "kind" in item.attrs}

    def names(self, kind: str) -> list[str]:
        """Of the stored quantities of one kind, such as "series" or "map"."""
        return [name for name, (own, _) in self._stored.items() if own == kind]

    def quantity(self, name: str) -> Quantity:
        if name in self._stored:
            return self._stored[name][1]
        if name in self.metrics:
            return self.metrics[name]
        raise InputError(f"{self.path.name} has nothing called {name!r}. Its metrics are: "
                         + ", ".join(self.metrics))

    @cached_property
    def facts(self) -> dict[str, Any]:
        return dict(self._ask("summary", "--point=0", "--metric=steps").facts)

    @cached_property
    def metrics(self) -> dict[str, Quantity]:
        return {metric["name"]: Quantity(**metric) for metric in self.facts["metrics"]}

    def metric(self, name: str | None) -> Quantity:
        """By default, the one that the study asks about."""
        return self.quantity(name or self.facts["main_metric"])

    @property
    def factors(self) -> list[str]:
        swept = {*self.sweep, *self.facts["followers"]}
        return [key["key"] for key in self.facts["varied"] if key["key"] not in swept]

    @property
    def varied_keys(self) -> list[str]:
        """All with several values: swept, swept together with another, or factors of a design."""
        followers = self.facts["followers"]
        return [*self.swept_keys, *(key for key in followers if self.varies(self.leader_of(key))),
                *self.factors]

    def leader_of(self, key: str) -> str:
        """The first key of its group in `together`, which is the dimension; else the key itself."""
        keys = [own["key"] for own in self.facts["varied"]]
        while key in self.facts["followers"]:
            key = keys[keys.index(key) - 1]
        return key

    def varies(self, key: str) -> bool:
        """False for a setting that is swept over a single value."""
        return key not in self.sweep or len(self.sweep[key]) > 1

    @property
    def swept_keys(self) -> list[str]:
        """Those with several values; first the best for an x axis: numbers, and many of them."""
        return sorted(filter(self.varies, self.sweep),
                      key=lambda key: (isinstance(self.sweep[key][0], (str, bool)),
                                       -len(self.sweep[key])))

    def place(self, point: int) -> dict[str, int]:
        """For each swept key, which of its values the point has."""
        if not 0 <= point < len(self.run_counts):
            raise InputError(f"there is no point {point}; the last is {len(self.run_counts) - 1}")
        indices = np.unravel_index(point // self.design_size, self.shape) if self.shape else ()
        return dict(zip(self.sweep, map(int, indices)))

    def moved(self, point: int, place: dict[str, int]) -> int:
        """The first point of the combination that differs from the point's as `place` says."""
        indices = tuple({**self.place(point), **place}.values())
        return int(np.ravel_multi_index((*indices, 0), (*self.shape, self.design_size)))

    def along(self, key: str, point: int, most: int) -> list[int]:
        if key not in self.sweep:
            raise InputError(f"{key!r} is not swept. These are: {', '.join(self.sweep) or 'none'}")
        return [self.moved(point, {key: index})
                for index in thinned(range(len(self.sweep[key])), most)]

    def swept_values(self, point: int) -> dict[str, Any]:
        return {key: self.sweep[key][index] for key, index in self.place(point).items()}

    def middle_point(self) -> int:
        """The sweep's middle, or the nearest point to it that has runs."""
        middle = self.moved(0, {key: len(values) // 2 for key, values in self.sweep.items()})
        begun = np.flatnonzero(self.run_counts)
        return int(begun[np.argmin(abs(begun - middle))]) if len(begun) else middle

    def summary(self, points: Iterable[int], metrics: Iterable[str], *, curves: bool = False,
                pooled: bool = False) -> Statistics:
        """Holds at least these points and metrics. A pooled one holds every design."""
        chosen = ["--pooled"] if pooled else [f"--point={point}" for point in sorted(set(points))]
        options = [*chosen, *(f"--metric={name}" for name in metrics), *["--curves"] * curves]
        for (command, *asked), reply in self._replies.items():
            if command == "summary" and set(options) <= set(asked):
                return reply
        return self._ask("summary", *options)

    def analysis(self, metric: str | None = None) -> Statistics:
        """`metric` is the one whose sensitivity is wanted."""
        return self._ask("analyze", f"--most={MOST_ANALYSED_POINTS}",
                         f"--metric={self.metric(metric).name}")

    def _ask(self, command: str, *options: str) -> Statistics:
        if (command, *options) not in self._replies:
            self._replies[(command, *options)] = Statistics(command, self.path, options)
        return self._replies[(command, *options)]

    def stored(self, name: str, where: Any = ()) -> Array:
        with open_file(self.path) as file:
            return np.asarray(file[name][where])

    def run_value(self, metric: str, point: int, run: int) -> Estimate:
        """One run's value, which is a bound if the program counts the run as censored."""
        reply = call(["summary", self.path, "--runs", f"--point={point}", f"--metric={metric}"])
        *_, value, censored = next(row for row in csv.reader(io.StringIO(reply.output))
                                   if row[0] == str(run))
        return Estimate(float(value or "nan"), bound=bool(censored))

    def scene(self, point: int) -> Scene:
        if point not in self._scenes:
            with tempfile.TemporaryDirectory(prefix="throng-") as scratch:
                folder = Path(scratch, "point.scene")
                call(["replay", self.path, f"--point={point}", "-o", folder])
                self._scenes[point] = Scene(folder)
        return self._scenes[point]

    def film(self, run: int | str = "median", *, point: int | None = None,
             metric: str | None = None, steps: Iterable[int | str] | None = None) -> Film:
        """Replays a run, as `throng replay` does, and keeps `steps` or up to a thousand frames."""
        chosen = {"run": run, "point": point, "metric": metric,
                  "steps": None if steps is None else ",".join(map(str, steps))}
        options = [f"--{name}={value}" for name, value in chosen.items() if value is not None]
        with tempfile.TemporaryDirectory(prefix="throng-") as scratch:
            folder = Path(scratch, "run.film")
            call(["replay", self.path, *options, "-o", folder])
            film = Film(folder)
        self._scenes.setdefault(film.point, film.scene)
        return film
