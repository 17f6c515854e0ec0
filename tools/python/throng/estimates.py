"""The answers of `throng summary` and `throng analyze`. Nothing is computed here."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .program import PathLike, call


@dataclass(frozen=True)
class Quantity:
    """A metric, a series, a map or a varied setting."""

    name: str
    units: str
    long_name: str

    @property
    def label(self) -> str:
        return self.long_name if self.units == "1" else f"{self.long_name} ({self.spoken_units})"

    @property
    def spoken_units(self) -> str:
        return re.sub("^1/", "per ", self.units).replace("^2", "²")


@dataclass(frozen=True)
class Estimate:
    """NaN stands for a value that does not apply, and for an end that the runs cannot limit."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan
    bound: bool = False  # censored runs may put the true value higher
    partial: bool = False  # with `bound`: or lower

    @classmethod
    def of(cls, row: Mapping[str, Any], bound: bool = False, partial: bool = False) -> "Estimate":
        """From the program's JSON, which has null for NaN."""
        value, low, high = (math.nan if row[key] is None else row[key]
                            for key in ("value", "low", "high"))
        return cls(value, low, high, bound, partial)

    @property
    def known(self) -> bool:
        return not math.isnan(self.value)


class Statistics:
    """One reply of the program. `facts` is its JSON."""

    def __init__(self, command: str, path: PathLike, options: Sequence[str]) -> None:
        self.facts = json.loads(call([command, path, "--format=json", *options]).output)
        self.warnings: list[str] = self.facts["warnings"]
        self._rows = {(row["point"], row["metric"], row["statistic"], row["factor"]): row
                      for row in self.facts["rows"]}
        self._reasons: dict[tuple[int, str], list[str]] = {}
        for row in self.rows("reason"):
            self._reasons.setdefault((row["point"], row["metric"]), []).append(row["factor"])
        self._row_at = {row["point"]: row for row in self.facts["rows"]}

    def rows(self, statistic: str, metric: str | None = None,
             point: int | None = None) -> list[dict[str, Any]]:
        return [row for row in self._rows.values() if row["statistic"] == statistic
                and metric in (None, row["metric"]) and point in (None, row["point"])]

    def estimate(self, point: int, metric: str, statistic: str,
                 factor: str | None = None) -> Estimate:
        row = self._rows.get((point, metric, statistic, factor))
        if row is None:
            return Estimate()
        return Estimate.of(row, row["bound"], row.get("partial", False))

    def reason(self, point: int, metric: str) -> str:
        """Why the statistics do not cover every person and every run; empty if they do."""
        return "; ".join(self._reasons.get((point, metric), []))

    def word(self, point: int, metric: str, statistic: str, factor: str | None = None) -> str:
        return str(self._rows[point, metric, statistic, factor]["value"])

    def ran_as(self, point: int) -> dict[str, float]:
        """The point's varied settings that the grid or the clock changed, as they were run."""
        return {key["key"]: found.value for key in self.facts["varied"]
                if (found := self.estimate(point, key["key"], "effective")).known}

    def settings(self, point: int) -> dict[str, Any]:
        """The varied settings that have one value in this point's rows."""
        row = self._row_at[point]
        return {key["key"]: row[key["key"]] for key in self.facts["varied"]
                if row[key["key"]] is not None}

    def curve(self, kind: str, point: int, metric: str,
              factor: str | None = None) -> dict[str, list[Any]]:
        """Its columns, or none if the point has no such curve."""
        for curve in self.facts["curves"]:
            if (curve["kind"], curve["point"], curve["metric"], curve["factor"] or None) == (
                    kind, point, metric, factor):
                return dict(curve["columns"])
        return {}
