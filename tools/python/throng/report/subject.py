"""Decides what a report is about: which metric leads, and which points are shown."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property

from ..errors import InputError
from ..estimates import Quantity, Statistics
from ..figures.answers import verdict_rows
from ..result import Result, thinned
from ..wording import percent, settings_text

MOST_SURVEYED = 3000
MOST_COMPARED = 6
BOOKKEEPING = ("status", "stalled", "steps", "agent_steps", "end_time")
HEAD_COUNTS = ("entered", "evacuated")  # unless chance moves them, they only echo the settings


class Subject:
    """`point` is the one shown in detail. If `pooled`, it stands for the design that it begins."""

    def __init__(self, result: Result, metric: str | None, point: int | None) -> None:
        self.result = result
        self.metric = result.metric(metric)
        if self.metric.name not in result.metrics:
            raise InputError(f"--metric: {metric} is not one number for each run. Choose from: "
                             + ", ".join(result.metrics))
        self.analysis = result.analysis(self.metric.name)
        self.pooled = result.design is not None and point is None
        self.point = self._telling_point() if point is None else point
        if not self.pooled and result.run_counts[self.point] == 0:
            raise InputError(f"--point: point {self.point} has no runs yet. Choose another, or "
                             "continue the study")
        self.interval = f"{percent(result.facts['confidence'])} interval"

    def _telling_point(self) -> int:
        judged = [row["point"] for row in verdict_rows(self.analysis)
                  if self.result.run_counts[row["point"]]]
        point = judged[0] if judged else self.result.middle_point()
        return self.result.moved(point, {})

    @cached_property
    def combinations(self) -> list[int]:
        """The first point of each combination of the sweep; of a vast sweep, an even grid."""
        result, most = self.result, max(self.result.shape, default=1)
        while math.prod(min(size, most) for size in result.shape) > MOST_SURVEYED and most > 2:
            most = max(2, int(most * 0.9))
        grid = itertools.product(*(thinned(range(size), most) for size in result.shape))
        points = [result.moved(0, dict(zip(result.sweep, place)))
                  for place in itertools.islice(grid, MOST_SURVEYED)]
        return sorted({*points, result.moved(self.point, {})})

    @cached_property
    def survey(self) -> Statistics:
        """The leading metric at `combinations`."""
        return self.result.summary(self.combinations, [self.metric.name],
                                   pooled=self.result.design is not None)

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

    @cached_property
    def other_metrics(self) -> list[Quantity]:
        """Those that vary, and do not merely repeat another."""
        result = self.result
        alone = tuple(kind for kind in ("exit_count.", "crowd_evacuation_time.")
                      if sum(name.startswith(kind) for name in result.metrics) == 1)
        names = [name for name in result.metrics
                 if name not in (*BOOKKEEPING, self.metric.name) and not name.startswith(alone)]
        # What the study defines or asks for by name comes first.
        names.sort(key=lambda name: (not name.startswith(("metrics.", "removed")),
                                     not name.startswith(("lines.", "areas."))))
        points = {*thinned(self.combinations, 40), *self.compared}
        statistics = result.summary(points, names, pooled=result.design is not None)

        def tells_something(name: str) -> bool:
            if any(row["value"] for row in statistics.rows("sd", name)):
                return True
            means = {row["value"] for row in statistics.rows("mean", name)} - {None}
            return len(means) > 1 and name not in HEAD_COUNTS

        return [result.metrics[name] for name in names if tells_something(name)]

    def where(self, point: int, *, varying: Sequence[str] = ()) -> str:
        """Such as " at friction 0.3": the point's swept settings but for those that vary."""
        settings = {key: value for key, value in self.result.swept_values(point).items()
                    if key not in varying}
        text = settings_text(self.result, settings, self.survey.ran_as(point))
        return f" at {text}" if text else ""

    def at(self, point: int) -> str:
        """As `where`, but for one point even of a design."""
        return f" at point {point} of the design" if self.result.design else self.where(point)
