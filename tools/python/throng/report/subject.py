"""Decides what a report is about: which metric leads, and which points are shown."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimates import Estimate, Quantity, Statistics
from ..figures.answers import objectives, pareto_rows
from ..film import Film
from ..result import Result, open_file, thinned
from ..scene import Scene
from ..wording import percent, point_text, settings_text
from . import metrics
from .decision import Decision

MOST_SURVEYED = 3000
MOST_COMPARED = 6
MOST_ASKED_AT_ONCE = 800  # metrics over all points
POPULATION = 1000  # runs that a replay of a rare event repeats
MOST_REPLAYED_AGENT_STEPS = 5e8  # some ten seconds


class Subject:
    """`designs` are the points that a reader can switch between, and `point` is the first of them.
    If `pooled`, each stands for the sampled design that it begins."""

    def __init__(self, result: Result, metric: str | None, point: int | None) -> None:
        self.result, self._asked_point = result, point
        self.first_scene = result.scene(int(np.argmax(result.run_counts > 0)))
        self.has_exits = bool(self.first_scene.regions_of("exit"))
        self.wishes: dict[str, Any] = self.first_scene.report
        self.chosen = [name for name in self.wishes["metrics"] if name in result.metrics]
        self.metric = result.metric(metric or next(iter(self.chosen), None))
        if self.metric.name not in result.metrics:
            raise InputError(f"--metric: {metric} is not one number for each run. Choose from: "
                             + ", ".join(result.metrics))
        if point is not None and result.run_counts[point] == 0:
            raise InputError(f"--point: point {point} has no runs yet. Choose another, or "
                             "continue the study")
        with open_file(result.path) as file:  # any option would make a search's points plain ones
            self.analysis = (Statistics("analyze", result.path, []) if "search" in file
                             else result.analysis(self.metric.name))
        self.search: dict[str, Any] | None = self.analysis.facts.get("search")
        judged = "require" in self.analysis.facts and not self.search
        self.decision = Decision(result, self.analysis, self.wishes["leanest"],
                                 point) if judged else None
        self.pooled = result.design is not None and point is None and not judged
        self.interval = f"{percent(result.facts['confidence'])} interval"
        self._films: dict[tuple[int, str], Film | str] = {}

    @cached_property
    def designs(self) -> dict[int, str]:
        """Each with the reason why it matters."""
        result, cells = self.result, self.first_scene.kinds.size
        roles = {} if self._asked_point is None else {self._asked_point: ""}
        for point, role in self._telling_points():
            if self.runs_at(point) and not roles.get(point):
                roles[point] = role
        most = 4 if cells < 10_000 else 3 if cells < 100_000 else 2
        every = range(0, len(result.run_counts), result.design_size if self.pooled else 1)
        if len(every) <= most and not self.search:
            roles |= {point: "" for point in every if point not in roles and self.runs_at(point)}
        return dict(list(roles.items())[:most]) or {int(np.argmax(result.run_counts)): ""}

    def _telling_points(self) -> list[tuple[int, str]]:
        if self.search and self.search["method"] == "rare-event":
            return [(0, ""), *((point, "") for point in self._late_points[-1:])]
        if self.search:
            most = 1 if self.search["method"] == "calibrate" else 3
            return [(point, "") for point in thinned(self.search["points"], most)]
        if self.decision:
            return list(self.decision.telling.items())
        result = self.result
        if self.front and not result.design:
            return [(point, "in the Pareto set") for point in thinned(self.front, 3)]
        means = {point: mean.value for point, mean in self.means.items()}
        ends = [(pick(means, key=means.__getitem__), f"{word} {self.metric.long_name}")
                for pick, word in ((min, "least"), (max, "greatest"))
                if len(set(means.values())) > 1]
        return [(result.moved(result.middle_point(), {}), ""), *ends]

    @cached_property
    def _late_points(self) -> list[int]:
        """Where each row stands for a population of runs, and has the results of a late one."""
        return [own["point"] for own in (self.search or {}).get("candidates", [])
                if own["phase"] == "split" and own["runs"]]

    @property
    def point(self) -> int:
        return next(iter(self.designs))

    @cached_property
    def combinations(self) -> list[int]:
        """The first point of each combination of the sweep; of a vast sweep, an even grid."""
        if self.search:
            return [self.point]
        result, most = self.result, max(self.result.shape, default=1)
        while math.prod(min(size, most) for size in result.shape) > MOST_SURVEYED and most > 2:
            most = max(2, int(most * 0.9))
        grid = itertools.product(*(thinned(range(size), most) for size in result.shape))
        return [result.moved(0, dict(zip(result.sweep, place)))
                for place in itertools.islice(grid, MOST_SURVEYED)]

    @cached_property
    def survey(self) -> Statistics:
        """The leading metric at `combinations`."""
        return self.result.summary(self.combinations, [self.metric.name],
                                   pooled=self.result.design is not None)

    @cached_property
    def means(self) -> dict[int, Estimate]:
        """Those of `survey` that have a value."""
        return {point: mean for point in self.combinations
                if (mean := self.survey.estimate(point, self.metric.name, "mean")).known}

    @cached_property
    def front(self) -> list[int]:
        """The Pareto set, along its first metric."""
        if not (names := objectives(self.analysis)):
            return []
        rows = [row for row in pareto_rows(self.analysis) if row["member"]]
        return [row["point"] for row in sorted(rows, key=lambda row: float(row[names[0]]))]

    @cached_property
    def details(self) -> Statistics:
        """Every metric at `designs`, each as a single point."""
        return self.result.summary(map(self.begun, self.designs), self.result.metrics)

    @cached_property
    def statistics(self) -> Statistics:
        """Every metric at `designs`, pooled if they are."""
        return self.result.summary(self.designs, self.result.metrics,
                                   pooled=True) if self.pooled else self.details

    def ask_ahead(self) -> None:
        """Each question costs a start of the program, so these few serve most of the page."""
        result = self.result
        if len(result.run_counts) * len(result.metrics) <= MOST_ASKED_AT_ONCE:
            result.summary(range(len(result.run_counts)), result.metrics)
        names = [self.metric.name, result.metric(None).name]
        result.summary([*map(self.begun, self.designs), *self.compared], names, curves=True)
        for point in self.designs:  # a film brings its scene
            self.film(point, "median")

    @cached_property
    def compared(self) -> list[int]:
        """A few points along the chief swept setting, through `point`."""
        if not self.result.swept_keys or self.result.design and not self.pooled:
            return [self.point]
        line = self.result.along(self.result.swept_keys[0], self.point, MOST_COMPARED)
        return [point for point in line if self.runs_at(point)] or [self.point]

    def runs_at(self, point: int) -> int:
        size = self.result.design_size if self.pooled else 1
        return int(self.result.run_counts[point:point + size].sum())

    def begun(self, point: int) -> int:
        """The first point with runs, from this one on."""
        return point + int(np.argmax(self.result.run_counts[point:] > 0))

    def scene(self, point: int) -> Scene:
        """That of one of `designs`."""
        return self.result.scene(self.begun(point))

    @cached_property
    def judged_metrics(self) -> list[str]:
        return [require["metric"] for require in self.analysis.facts.get("requirements", [])]

    @cached_property
    def _asked(self) -> list[str]:
        return [*self.judged_metrics, *objectives(self.analysis)]

    @cached_property
    def listed_metrics(self) -> list[Quantity]:
        """Those of [report], or all that mean something here. The leading one comes first."""
        names = self.chosen or metrics.in_order(metrics.meaningful(self.result, self.has_exits),
                                                self._asked)
        return [self.result.metrics[name] for name in dict.fromkeys([self.metric.name, *names])]

    @cached_property
    def other_metrics(self) -> list[Quantity]:
        """The listed ones after the first; unless the user chose them, only those that vary."""
        others = self.listed_metrics[1:]
        if self.chosen or not others:
            return others
        points = {*thinned(self.combinations, 40), *self.compared}
        statistics = self.result.summary(points, [metric.name for metric in others],
                                         pooled=self.result.design is not None)
        names = [own.name for own in others if metrics.tells_something(statistics, own.name)]
        return [self.result.metrics[name] for name in metrics.in_order(names, self._asked)]

    def film(self, point: int, rank: str) -> Film | str:
        """The "median" or "p95" run of one of `designs`, or why there is none."""
        if (point, rank) not in self._films:
            self._films[point, rank] = self._replay(point, rank)
        return self._films[point, rank]

    def _replay(self, point: int, rank: str) -> Film | str:
        result, whole = self.result, self.pooled and not self.result.swept_keys
        first = int(result.run_counts[:point].sum())
        lengths = result.stored("agent_steps", slice(first, first + self.runs_at(point)))
        lengths = lengths * (POPULATION if point in self._late_points else 1)
        if np.mean(lengths > MOST_REPLAYED_AGENT_STEPS / len(self.designs)) > 0.05:
            return "These runs are too long to repeat for a page."
        try:
            return result.film(rank, point=None if whole else self.begun(point),
                               metric=self.metric.name)
        except InputError as error:
            return f"There is no replay. {error}"

    def name(self, point: int) -> str:
        """One of `designs` in words; empty if the study has no other."""
        if self._late_points:
            return "late runs only" if point in self._late_points else "the usual runs"
        if self.pooled:
            return self.where(point).removeprefix(" at ")
        return point_text(self.result, self.details, point)

    def where(self, point: int, *, varying: Sequence[str] = ()) -> str:
        """Such as " at friction 0.3": the point's swept settings but for those that vary."""
        settings = {key: value for key, value in self.result.swept_values(point).items()
                    if key not in varying}
        ran_as = self.survey.ran_as(point) or self.details.ran_as(point)
        text = settings_text(self.result, settings, ran_as)
        return f" at {text}" if text else ""

    def at(self, point: int) -> str:
        """As `where`, for the single point that stands for one of `designs`."""
        if self._late_points:
            return f" among {self.name(point)}"
        text = point_text(self.result, self.details, self.begun(point))
        return f" at {text}" if text else ""

    def over(self, point: int) -> str:
        """What the statistics of one of `designs` cover."""
        return " over the whole design" + self.where(point) if self.pooled else self.at(point)
