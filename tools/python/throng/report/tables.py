"""Tables of estimates, as several sections have them."""

from typing import Any

from ..estimates import Estimate, Statistics
from ..result import Result
from ..wording import decimals, interval_text, ran_as_text, setting_text, value_text
from .markup import folded, note, reason_cell, table, tag
from .subject import Subject

MOST_TABLE_ROWS = 100


def cells(estimate: Estimate, places: int | None = None) -> list[str]:
    return [value_text(estimate, places=places), interval_text(estimate, places)]


def setting_cell(statistics: Statistics, point: int, key: str) -> list[Any]:
    ran_as = ran_as_text(statistics.ran_as(point), key)
    return [setting_text(statistics.settings(point)[key]),
            tag("span", ran_as, class_="ran-as") if ran_as else None]


def point_table(result: Result, statistics: Statistics, header: list[str],
                rows: dict[int, list[Any]], total: int, leading: int = 0) -> list[Any]:
    """The point's settings follow the `leading` columns. A long table is folded."""
    keys = list(filter(result.varies, statistics.settings(next(iter(rows)))))
    shown = list(rows.items())[:MOST_TABLE_ROWS]
    listing = table(
        [*header[:leading], *(result.quantity(key).label for key in keys), "point",
         *header[leading:]],
        [[*row[:leading], *(setting_cell(statistics, point, key) for key in keys), point,
          *row[leading:]] for point, row in shown], text_columns=leading + len(keys))
    more = note(f"{len(shown)} of {total:,} rows. With --format csv, throng summary and "
                "throng analyze write them all.") if total > len(shown) else None
    if len(shown) <= 16:
        return [listing, more]
    return [folded(f"Table of {len(shown)} points", listing, more)]


def statistics_cells(subject: Subject, statistics: Statistics, point: int,
                     metric: str) -> list[str]:
    mean, deviation, median, high, runs, unfinished = (
        statistics.estimate(point, metric, name)
        for name in ("mean", "sd", "median", "p95", "n", "unfinished"))
    # A number has one interval on the page, and that of a criterion's quantile is in its verdict.
    if deviation.value == 0 and not mean.bound or metric in subject.judged_metrics:
        high = Estimate(high.value, bound=high.bound, partial=high.partial)
    places = decimals(mean)
    return [value_text(runs), value_text(unfinished) if unfinished.value else "", *cells(mean),
            *(value_text(estimate, places=places) for estimate in (deviation, median)),
            *cells(high, places), reason_cell(statistics.reason(point, metric))]


def statistics_header(subject: Subject) -> list[str]:
    return ["runs", "unfinished", "mean", subject.interval, "standard deviation", "median",
            "95th percentile", subject.interval, "note"]
