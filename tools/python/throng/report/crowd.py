"""The sections that look closely at a few points: the plan, the spread, series, maps, players."""

import shlex
from functools import partial
from typing import Any

import numpy as np

from .. import figures
from ..errors import InputError
from ..film import Film
from ..result import thinned
from ..scene import Scene
from ..wording import counted, value_text
from .exhibit import Exhibits, plan_layout, small_layout
from .findings import MOST_TABLE_ROWS, statistics_cells, statistics_header
from .markup import Markup, gallery, note, table, tag
from .player import player
from .record import setting_list
from .subject import Subject

MOST_REPLAYED_AGENT_STEPS = 5e8  # some ten seconds
MOST_MAPS = 12
OWN_MODEL = ("constants.", "fields.", "state.", "terms.", "rules.", "metrics.")
FEWEST_FOR_HISTOGRAM = 5
PANELS = ("half", "third")  # widths of one among several long plans, and of other plans


def begun_point(subject: Subject, point: int) -> int:
    """The first point with runs, from this one on."""
    return point + int(np.argmax(subject.result.run_counts[point:] > 0))


def plan_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result = subject.result
    points = [subject.point]
    if "variant" in result.sweep:
        variants = [result.scene(point) for point in result.along("variant", subject.point, 6)]
        if len({str(layout_settings(scene)) for scene in variants}) > 1:
            points = result.along("variant", subject.point, 6)
    shown = []
    for point in points:
        scene = result.scene(point)
        width, height = plan_layout(scene, ("full", "half") if len(points) == 1 else PANELS)
        shown.append(exhibits.show(
            partial(figures.plan, result=result, point=point),
            f"The grid{subject.at(point)}: {scene.width:,} × {scene.height:,} cells of "
            f"{scene.cell_size:g} m.", width, height))
    if len(points) == 1 and width == "half" and len(layout_settings(scene)) <= 18:
        shown.append(tag("div", setting_list(layout_settings(scene)), class_="half"))
    return [gallery(shown), audit_part(subject)]


def audit_part(subject: Subject) -> list[Any]:
    audit = subject.result.facts["audit"]
    if audit is None:
        return [note(["This file keeps no audit of its grid. ", tag("code", "throng check"),
                      " on its study gives one."])]
    changed = [size for size in audit if size["changed"]]
    if not changed:
        return [note("The audited widths and floor area are within 1% of the drawing.")]
    more = f"{MOST_TABLE_ROWS} of {len(changed):,} rows. throng summary --format json has them all."
    return [tag("h3", "What the grid did to the plan"),
            table(["where", "what", "size"], [[size["points"], size["name"], size["text"]]
                                              for size in changed[:MOST_TABLE_ROWS]], 3),
            note(more) if len(changed) > MOST_TABLE_ROWS else None]


def layout_settings(scene: Scene) -> dict[str, str]:
    others = ("title", "model.", "run.", "record.", "design.", "analysis.", *OWN_MODEL)
    return {key: value for key, value in scene.settings.items() if not key.startswith(others)}


def distribution_figure(subject: Subject, exhibits: Exhibits) -> Markup | None:
    """Rows of histograms, unless they lie so far apart that each would be a sliver."""
    result, metric = subject.result, subject.metric
    statistics = result.summary(subject.compared, [metric.name], curves=True, pooled=subject.pooled)
    ends = np.array([(curve["left"][0], curve["right"][-1]) for point in subject.compared
                     if (curve := statistics.curve("histogram", point, metric.name))])
    if not len(ends) or subject.runs_at(subject.point) < FEWEST_FOR_HISTOGRAM:
        return None
    if len(ends) > 1 and np.median(np.diff(ends)) > 0.15 * np.ptp(ends):
        points = subject.compared
        where = subject.where(subject.point, varying=result.swept_keys[:1])
    else:
        points, where = [subject.point], scope(subject)
    return exhibits.show(partial(figures.distribution, result=result, metric=metric.name,
                                 points=points, pooled=subject.pooled),
                         f"How the runs spread{where}.")


def scope(subject: Subject) -> str:
    if subject.pooled:
        return " over the whole design" + subject.where(subject.point)
    return subject.at(subject.point)


def spread_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, metric, point, pooled = subject.result, subject.metric, subject.point, subject.pooled
    shown = [distribution_figure(subject, exhibits)]
    if result.run_counts[point] >= (10 if pooled else 3) and result.summary(
            [point], [metric.name], curves=True).curve("convergence", point, metric.name):
        shown.append(exhibits.show(
            partial(figures.convergence, result=result, metric=metric.name, point=point),
            f"How the mean settles as seeds are added{subject.at(point)}."))
    if 1 < len(result.scene(point).regions_of("exit")) <= 30:
        shown.append(exhibits.show(
            partial(figures.exit_counts, result=result, point=point, pooled=pooled),
            f"Use of the exits{scope(subject)}: means with {subject.interval}s."))
    return [gallery(shown), None if result.swept_keys else other_distributions(subject, exhibits),
            tag("h3", f"Every metric{scope(subject)}"), metric_table(subject)]


def other_distributions(subject: Subject, exhibits: Exhibits) -> Markup:
    result, point, pooled = subject.result, subject.point, subject.pooled
    names = [other.name for other in subject.other_metrics
             if not other.name.startswith("exit_count.")][:9]
    if subject.runs_at(point) < FEWEST_FOR_HISTOGRAM:
        names = []
    if names:  # one question for all the figures
        statistics = result.summary([point], names, curves=True, pooled=pooled)
        names = [name for name in names if statistics.curve("histogram", point, name)]
    width, height = small_layout(len(names))
    return gallery([exhibits.show(partial(figures.distribution, result=result, metric=name,
                                          points=point, pooled=pooled), name, width, height)
                    for name in names])


def metric_table(subject: Subject) -> Markup:
    result = subject.result
    statistics = result.summary([subject.point], result.metrics, pooled=subject.pooled)
    return table(["metric", *statistics_header(subject)],
                 [[metric.label, *statistics_cells(statistics, subject.point, name)]
                  for name, metric in result.metrics.items()
                  if statistics.estimate(subject.point, name, "mean").known
                  or statistics.reason(subject.point, name)])


def series_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result = subject.result
    points = [begun_point(subject, point) for point in subject.compared]
    draws = {name: partial(figures.series, name=name) for name in result.names("series")[:12]}
    if "exit_time" in result.names("by_person"):
        draws["The evacuation curve"] = partial(figures.evacuation_curve)
    if not draws:
        return []
    where = (f" at point {', '.join(map(str, points))} of the design" if result.design
             else subject.where(subject.point, varying=result.swept_keys[:1]))
    shown = []
    for caption, draw in draws.items():
        try:
            shown.append(exhibits.show(partial(draw, result=result, points=points), caption,
                                       "full" if len(draws) == 1 else "half"))
        except InputError as error:
            shown.append(note(str(error)))
    return [tag("p", f"Lines are medians over the seeds{where}. Bands reach from the 5th to the "
                "95th percentile, so they hold nine runs in ten."), gallery(shown)]


def map_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result, names = subject.result, subject.result.names("map")
    if not names:
        return []
    most = min(MOST_MAPS // len(names), 6 if result.scene(subject.point).kinds.size < 5000 else 2)
    points = [begun_point(subject, point) for point in thinned(subject.compared, most)]
    widths = ("full", "half") if len(points) == 1 else PANELS
    galleries = []
    for name in names:
        top = max(float(np.nanmax(result.stored(name, point), initial=0)) for point in points)
        galleries.append(gallery([exhibits.show(
            partial(figures.ensemble_map, result=result, name=name, point=point, top=top),
            f"{name}{subject.at(point)}, over "
            f"{counted(int(result.run_counts[point]), 'run')}.",
            *plan_layout(result.scene(point), widths)) for point in points]))
    return galleries


def replay_command(subject: Subject, point: int, replicate: int) -> str:
    return shlex.join(["throng", "replay", subject.result.path.name, "--point", str(point),
                       "--replicate", str(replicate)])


def player_section(subject: Subject, _: Exhibits) -> list[Any]:
    result, metric = subject.result, subject.metric
    point = None if subject.pooled else subject.point
    first = 0 if point is None else int(result.run_counts[:point].sum())
    runs = int(result.run_counts.sum() if point is None else result.run_counts[point])
    lengths = result.stored("agent_steps", slice(first, first + runs))
    if np.mean(lengths > MOST_REPLAYED_AGENT_STEPS) > 0.05:
        return [note(["These runs are too long to repeat for a page. To watch one: ",
                      tag("code", replay_command(subject, subject.point, 0))])]
    players = []
    ranks = {"median": "The median run", "p95": "The 95th-percentile run"}
    for rank, heading in ranks.items() if runs > 1 else [("median", "The only run")]:
        try:
            film = result.film(rank, point=point, metric=metric.name)
        except InputError as error:
            return [note(f"There is no replay. {error}")]
        caption = [f"Run {film.run}: {metric.long_name} ", run_value(subject, film), ". ",
                   tag("code", replay_command(subject, film.point, film.replicate))]
        players.append(player(film, heading, caption, plan_layout(film.scene, ("full", "half"))[0]))
    among = "all runs of the study" if point is None else (
        counted(runs, "run") + subject.at(point))
    chosen = f"Chosen by {metric.long_name} from {among}. Each" if runs > 1 else "It"
    return [tag("p", f"{chosen} was simulated again for this page, and gave its stored result bit "
                "for bit."), gallery(players)]


def run_value(subject: Subject, film: Film) -> str:
    found = subject.result.run_value(subject.metric.name, film.point, film.run)
    if not np.isfinite(found.value):
        return "unknown, since people were still inside at the end"
    return value_text(found, subject.metric, "") + " (censored)" * found.bound
