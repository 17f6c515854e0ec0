"""Which points pass the study's criteria, and which of those is the leanest."""

import math
import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from ..estimates import Statistics
from ..figures.answers import verdict_rows
from ..result import Result, thinned
from ..scene import Array, Scene
from ..wording import listed

MOST_LISTED = 100
MOST_RANKED_VARIANTS = 24
OPENING = r"(exits|doors|stairs)\..*"
WIDTHS, LANES = OPENING + r"\.(width|area\.width|area\.height)", r"gates\..*\.lanes"
# What a design spends or yields, by the ends of its keys, and whether less is leaner.
LEANNESS = [(WIDTHS, 1), (LANES, 1), (r"(exits|doors)\..*\.flow", 1),
            (r"crowds\..*\.(count|density|rate)", -1), (r"crowds\..*\.area_per_person", 1)]


def levels(result: Result, key: str) -> Array:
    """A varied setting at every point. Words count by their order in the study."""
    if key not in result.sweep:
        column = result.stored(key)
        column = column[np.minimum(np.cumsum(result.run_counts), len(column)) - 1]
        return np.asarray(np.unique(column, return_inverse=True)[1] if column.dtype.kind in "OS"
                          else column, float)
    values = result.sweep[key]
    places = np.unravel_index(np.arange(len(result.run_counts)) // result.design_size, result.shape)
    numbers = np.arange(len(values)) if isinstance(values[0], str) else np.array(values)
    return np.asarray(numbers[places[list(result.sweep).index(key)]], float)


def drawn_openings(scene: Scene) -> dict[str, str]:
    """Those that have a shape and no stated width."""
    return {key: shape for key, shape in scene.settings.items()
            if re.fullmatch(OPENING + r"\.(area|treads)", key)
            and key.rpartition(".")[0] + ".width" not in scene.settings}


def openings_of_variants(result: Result) -> Array | None:
    """At every point, the widths and lanes that its variant gives; None if they tell nothing."""
    if not 1 < len(result.sweep.get("variant", ())) <= MOST_RANKED_VARIANTS:
        return None
    scenes = [result.scene(point) for point in result.along("variant", 0, MOST_RANKED_VARIANTS)]
    widths_tell = all(drawn_openings(scene) == drawn_openings(scenes[0]) for scene in scenes)
    for pattern in [WIDTHS] * widths_tell + [LANES]:
        totals = [round(sum(float(value) for key, value in scene.settings.items()
                            if re.fullmatch(pattern, key)), 9) for scene in scenes]
        if len(set(totals)) > 1 and min(totals) > 0:
            return np.asarray(np.array(totals)[levels(result, "variant").astype(int)])
    return None


def ranking(result: Result, wanted: list[str]) -> tuple[list[str], list[Array], str]:
    """The keys that make a design lean, the costs to minimise in turn, and that rule in words."""
    if wanted:
        keys = [key.removeprefix("max:") for key in wanted]
        return (keys, [levels(result, key) * (1 if key == given else -1)
                       for key, given in zip(keys, wanted)],
                ", then by ".join(result.quantity(key).long_name for key in keys))
    for pattern, sign in LEANNESS:
        if keys := [key for key in result.varied_keys if re.fullmatch(pattern, key)]:
            names = listed([result.quantity(key).long_name for key in keys])
            return (keys, [np.round(sign * sum(levels(result, key) for key in keys), 9)],
                    "the sum of " * (len(keys) > 1) + names)
    if (totals := openings_of_variants(result)) is not None:
        return ["variant"], [totals], "the sum of its openings"
    return [], [], ""


class Decision:
    """`lead` is the leanest point that passes, or else the one that comes nearest to passing."""

    def __init__(self, result: Result, analysis: Statistics, leanest: list[str],
                 point: int | None) -> None:
        self.result, self._analysis, self._asked_point = result, analysis, point
        self.requirements: list[dict[str, Any]] = analysis.facts["requirements"]
        self.counts: dict[str, int] = analysis.facts["verdicts"]
        self.passes = np.zeros(len(result.run_counts), bool)
        for first, last in analysis.facts["passing"]:
            self.passes[first:last + 1] = True
        self.keys, self._costs, self.rule = ranking(result, leanest)
        self._dimensions = list(dict.fromkeys(map(result.leader_of, self.keys)))
        self.passing = self._by_leanness(np.flatnonzero(self.passes))
        self.noun = "design" if self.keys or "variant" in result.swept_keys else "point"

        self._worst = [row["point"] for row in verdict_rows(analysis)]
        ties = self.passing[np.all([np.ones(len(self.passing), bool), *(
            cost[self.passing] == cost[self.passing[:1]] for cost in self._costs)], axis=0)]
        if len(ties):
            margins = self._margins(self._ask(thinned(ties.tolist(), 1000)))
            self.lead = min(thinned(ties.tolist(), 1000), key=margins.__getitem__)
        else:
            # Of a vast study, the analysis lists only the worst.
            margins = self._margins(self._ask(thinned(range(len(self.passes)), 2000)))
            self.lead = max(margins, key=lambda point: (result.run_counts[point] > 0,
                                                        margins[point]))

    def _by_leanness(self, points: Array) -> Array:
        order = np.lexsort([points, *(cost[points] for cost in reversed(self._costs))])
        return np.asarray(points[order])

    def _ask(self, points: Iterable[int]) -> Statistics:
        if len(self._worst) == len(self.passes):
            return self._analysis
        return Statistics("analyze", self.result.path, [
            "--resamples=100", "--metric=steps", *(f"--point={point}" for point in set(points))])

    def _margins(self, statistics: Statistics) -> dict[int, float]:
        """What each point has to spare at its tightest criterion, as a share of the limit."""
        margins: dict[int, float] = {}
        for index, require in enumerate(self.requirements):
            for row in verdict_rows(statistics, index):
                spare = (require["below"] - row["value"]) / (abs(require["below"]) or 1)
                margins[row["point"]] = min(margins.get(row["point"], math.inf),
                                            -math.inf if math.isnan(spare) else spare)
        return margins

    @cached_property
    def next_leaner(self) -> int | None:
        """The nearest leaner point that differs from `lead` in one key. It does not pass."""
        if not self.passes[self.lead] or self.result.design:
            return None
        cost = self._costs[0] if self._costs else np.zeros(len(self.passes))
        leaner = [point for key in self._dimensions
                  for point in self.result.along(key, self.lead, 10_000)
                  if cost[point] < cost[self.lead] and self.result.run_counts[point]]
        return max(leaner, key=lambda point: float(cost[point])) if leaner else None

    @cached_property
    def safe_throughout(self) -> tuple[list[str], int | None]:
        """The other swept keys, and the leanest point that passes whatever their values are."""
        result = self.result
        others = [key for key in result.swept_keys if key not in self._dimensions]
        if not others or not self.keys or result.design:
            return [], None
        axes = tuple(list(result.sweep).index(key) for key in others)
        always = self.passes.reshape(result.shape).all(axis=axes, keepdims=True)
        points = self._by_leanness(np.flatnonzero(np.broadcast_to(always, result.shape)))
        if not len(points):
            return others, None
        held = result.place(self.lead)
        return others, (self.lead if self.lead in points else
                        result.moved(int(points[0]), {key: held[key] for key in others}))

    @cached_property
    def statistics(self) -> Statistics:
        """The verdicts of all that the page names or lists."""
        named = [self.lead, self.next_leaner, self.safe_throughout[1], self._asked_point]
        return self._ask([*(point for point in named if point is not None),
                          *self.passing[:MOST_LISTED].tolist(), *self._worst[:MOST_LISTED]])

    @cached_property
    def telling(self) -> dict[int, str]:
        """The points that matter most, with the reason."""
        margins = self._margins(self.statistics)
        begun = [point for point in margins if self.result.run_counts[point]]
        worst = next((point for point in self._worst if self.result.run_counts[point]), None)
        lead = ("nearest to passing" if not self.passes[self.lead]
                else "leanest that passes" if self.keys else "passes with least to spare")
        roles: dict[int, str] = {}
        for point, role in ((self.lead, lead), (self.next_leaner, "next leaner"),
                            (self.safe_throughout[1], "leanest that always passes"),
                            (worst, "worst"), (max(begun, key=margins.__getitem__), "best")):
            if point is not None:
                roles.setdefault(point, role)
        return roles

    def listed(self, most: int) -> list[int]:
        """Passing points from the leanest on, then the others from the nearest miss on."""
        margins = self._margins(self.statistics)
        passing = list(dict.fromkeys([*[self.lead] * bool(self.passes[self.lead]),
                                      *self.passing[:MOST_LISTED].tolist()]))
        others = sorted((point for point in margins if not self.passes[point]),
                        key=lambda point: -margins[point])
        room = min(len(passing), max(most // 2, most - len(others)))
        kept = set(list(dict.fromkeys([*self.telling, *passing[:room], *others]))[:most])
        order = dict.fromkeys([*passing, *filter(self.passes.__getitem__, self.telling), *others])
        return [point for point in order if point in kept]

    def rows(self, points: list[int], criterion: int | None = None) -> list[dict[str, Any]]:
        found = {row["point"]: row for row in verdict_rows(self.statistics, criterion)}
        return [found[point] for point in points]
