"""The sections that look closely at one design: its plan, spread, series, maps and players."""

import shlex
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError
from ..estimates import Estimate
from ..figures import places, spread, style
from ..figures.chart import Chart, Line
from ..film import Film
from ..scene import Scene
from ..wording import capitalised, counted, listed, value_text
from .exhibit import Exhibits, plan_width, small_width
from .markup import Markup, folded, gallery, note, table, tag
from .metrics import OF_ARRIVING, in_order
from .player import player
from .subject import Subject
from .tables import statistics_cells, statistics_header

MOST_PLANS = 12
MOST_SERIES = 8
MOST_HISTOGRAMS = 9
FEWEST_FOR_HISTOGRAM = 5


def look_of(scene: Scene) -> int:
    """The same for scenes that would be drawn alike."""
    regions = [(own.kind, own.name, own.cells.tobytes(), str(own.shut_from))
               for own in scene.regions]
    widths = [scene.settings.get(f"exits.{own.name}.width") for own in scene.regions_of("exit")]
    return hash((scene.kinds.shape, scene.kinds.tobytes(), scene.passable.tobytes(), *regions,
                 str([scene.cell_size, widths, scene.lines, scene.gates, scene.incidents])))


def plan_figure(subject: Subject, exhibits: Exhibits, point: int, where: str) -> Markup:
    scene = subject.result.scene(point)
    size = (counted(len(scene.building.storeys), "storey") + ", in cells" if scene.building
            else f"{scene.width:,} × {scene.height:,} cells")
    return exhibits.show(partial(places.plan, result=subject.result, point=point),
                         f"The grid{where}: {size} of {scene.cell_size:g} m."
                         + " The flights of stairs below a storey are drawn beside it." * bool(
                             scene.building), plan_width(scene))


def plan_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    """Each distinct plan once: those of variants side by side, and others by design."""
    result = subject.result
    variants: dict[int, list[int]] = {}
    if "variant" in result.sweep:
        for point in result.along("variant", subject.point, MOST_PLANS):
            variants.setdefault(look_of(result.scene(point)), []).append(point)
    if len(variants) > 1:
        shown = []
        for points in variants.values():
            names = [f"“{result.swept_values(point)['variant']}”" for point in points]
            shown.append(plan_figure(subject, exhibits, points[0], f" of {listed(names)}"
                                     + subject.where(points[0], varying=["variant"])))
        more = len(result.sweep["variant"]) - MOST_PLANS
        return [gallery(shown),
                note(f"Not drawn: {counted(more, 'variant')}.") if more > 0 else None]
    if len({look_of(subject.scene(point)) for point in subject.designs}) == 1:
        return [gallery(plan_figure(subject, exhibits, subject.begun(subject.point), ""))]
    return [exhibits.switched(lambda point: gallery(
        plan_figure(subject, exhibits, subject.begun(point), subject.at(point))))]


def comparison(subject: Subject, exhibits: Exhibits) -> Markup | None:
    """Rows of histograms, unless they lie so far apart that each would be a sliver."""
    result, metric = subject.result, subject.metric
    statistics = result.summary(subject.compared, [metric.name], curves=True, pooled=subject.pooled)
    ends = np.array([(curve["left"][0], curve["right"][-1]) for point in subject.compared
                     if (curve := statistics.curve("histogram", point, metric.name))])
    if (len(ends) < 2 or subject.runs_at(subject.point) < FEWEST_FOR_HISTOGRAM
            or np.median(np.diff(ends)) <= 0.15 * np.ptp(ends)):
        return None
    where = subject.where(subject.point, varying=result.swept_keys[:1])
    return gallery(exhibits.show(partial(spread.distribution, result=result, metric=metric.name,
                                         points=subject.compared, pooled=subject.pooled),
                                 f"How the runs spread{where}, side by side.", "full"))


def histograms(subject: Subject, exhibits: Exhibits, point: int, names: list[str],
               width: str) -> list[Markup]:
    result, pooled = subject.result, subject.pooled
    if subject.runs_at(point) < FEWEST_FOR_HISTOGRAM or not names:
        return []
    statistics = result.summary([point], names, curves=True, pooled=pooled)
    return [exhibits.show(
        partial(spread.distribution, result=result, metric=name, points=point, pooled=pooled),
        f"How {result.metrics[name].long_name} spreads from run to run{subject.over(point)}.",
        width, 170 if width == "third" else 220)
        for name in names if statistics.curve("histogram", point, name)]


def spread_part(subject: Subject, exhibits: Exhibits, point: int) -> list[Any]:
    result, metric, pooled = subject.result, subject.metric, subject.pooled
    shown = histograms(subject, exhibits, point, [metric.name], "half")
    if result.run_counts[point] >= (10 if pooled else 3) and result.summary(
            [point], [metric.name], curves=True).curve("convergence", point, metric.name):
        shown.append(exhibits.show(
            partial(spread.convergence, result=result, metric=metric.name, point=point),
            f"How the mean settles as seeds are added{subject.at(point)}.", height=220))
    if 1 < len(subject.scene(point).regions_of("exit")) <= 30:
        shown.append(exhibits.show(
            partial(spread.exit_counts, result=result, point=point, pooled=pooled),
            f"Use of the exits{subject.over(point)}: means with {subject.interval}s.", height=80))
    others = [] if result.swept_keys or len(subject.designs) > 1 else [
        other.name for other in subject.other_metrics
        if not other.name.startswith("exit_count.")][:MOST_HISTOGRAMS]
    return [gallery(shown),
            gallery(histograms(subject, exhibits, point, others, small_width(len(others)))),
            metric_table(subject, point)]


def metric_table(subject: Subject, point: int) -> list[Any]:
    statistics = subject.statistics
    rows = [[metric.label, *statistics_cells(subject, statistics, point, metric.name)]
            for metric in subject.listed_metrics
            for mean in [statistics.estimate(point, metric.name, "mean")]
            if (mean.known or statistics.reason(point, metric.name))
            and (mean.value != 0 or metric.name not in OF_ARRIVING or subject.chosen)]
    heading = ("The chosen metrics" if subject.chosen else "Every metric") + subject.over(point)
    listing = table(["metric", *statistics_header(subject)], rows)
    return [tag("h3", heading), listing] if len(rows) <= 16 else [folded(heading, listing)]


def spread_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    return [exhibits.switched(partial(spread_part, subject, exhibits)),
            comparison(subject, exhibits)]


def curve_among_others(chart: Chart, subject: Subject, name: str, point: int) -> style.Rows:
    result, kind = subject.result, "evacuation" if name == "exit_time" else "series"
    curves = dict(spread.curves_at(result, list(map(subject.begun, subject.designs)), kind, name))
    for other, curve in curves.items():
        if other != point:
            x, y = spread.curve_places(curve, "median")
            chart.add(Line(x, y, style.GREY, 0.8, label="the other designs"))
    return spread.draw_curves(chart, result, spread.curves_at(result, point, kind, name), name)


def series_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result = subject.result
    recorded = in_order(result.names("series"), ["inside", "onlookers"])
    names = ["exit_time"] * ("exit_time" in result.names("by_person")) + recorded[:MOST_SERIES]
    if not names:
        return []

    def figure(point: int, name: str) -> Markup:
        what = "The evacuation curve" if name == "exit_time" else result.quantity(name).long_name
        try:
            return exhibits.show(
                partial(curve_among_others, subject=subject, name=name, point=subject.begun(point)),
                f"{capitalised(what)}{subject.at(point)}.", "full" if len(names) == 1 else "half")
        except InputError as error:
            return note(str(error))

    more = len(recorded) - MOST_SERIES
    return [tag("p", "Lines are medians over the seeds. Bands reach from the 5th to the 95th "
                "percentile, so they hold nine runs in ten."),
            exhibits.switched(lambda point: gallery([figure(point, name) for name in names])),
            note(f"The result file has {more} more series.") if more > 0 else None]


def map_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    result = subject.result
    # The time above a density has a section of its own.
    tops = {name: max(float(np.nanmax(result.stored(name, subject.begun(point)), initial=0))
                      for point in subject.designs)
            for name in result.names("map") if name != "time_above"}

    def figure(point: int, name: str) -> Markup:
        begun = subject.begun(point)
        return exhibits.show(
            partial(places.ensemble_map, result=result, name=name, point=begun, top=tops[name]),
            f"{capitalised(result.quantity(name).long_name)}{subject.at(point)}, over "
            f"{counted(int(result.run_counts[begun]), 'run')}.", plan_width(result.scene(begun)))

    return [exhibits.switched(lambda point: gallery([figure(point, name) for name in tops]))
            ] if tops else []


def replay_command(subject: Subject, point: int, replicate: int) -> Markup:
    return tag("code", shlex.join(["throng", "replay", subject.result.path.name, "--point",
                                   str(point), "--replicate", str(replicate)]))


def player_part(subject: Subject, point: int) -> list[Any]:
    metric, whole = subject.metric, subject.pooled and not subject.result.swept_keys
    runs = subject.runs_at(point) if whole else int(subject.result.run_counts[subject.begun(point)])
    ranks = {"median": "The median run" if runs > 1 else "The only run"}
    if runs > 1 and point == subject.point:
        ranks["p95"] = "The 95th-percentile run"
    players = []
    for rank, heading in ranks.items():
        film = subject.film(point, rank)
        if not isinstance(film, Film):
            return [note([film, " To watch a run: ", replay_command(subject, point, 0)])]
        caption = [f"Run {film.run}", run_value(subject, film, point == subject.point), ". ",
                   replay_command(subject, film.point, film.replicate)]
        players.append(player(film, heading, caption, plan_width(film.scene),
                              2 / (len(subject.designs) + 1)))
    among = "all runs of the study" if whole else counted(runs, "run") + subject.at(point)
    chosen = f"Chosen by {metric.long_name} from {among}. " if runs > 1 else ""
    return [tag("p", f"{chosen}{'Each' if len(players) > 1 else 'It'} was simulated again for this "
                "page, and gave its stored result bit for bit."), gallery(players)]


def player_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    return [exhibits.switched(partial(player_part, subject))]


def run_value(subject: Subject, film: Film, leads: bool) -> str:
    """Only the program can tell a censored value, and it is asked only for the first design."""
    result, metric = subject.result, subject.metric
    known = film.point in map(subject.begun, subject.designs)
    if known and metric.name in result.names("scalar") and not subject.details.reason(
            film.point, metric.name):
        found = Estimate(float(result.stored(metric.name, film.run)))
    elif leads:
        found = result.run_value(metric.name, film.point, film.run)
    else:
        return ""
    if not np.isfinite(found.value):
        return f": {metric.long_name} unknown, since people were still inside at the end"
    return f": {metric.long_name} {value_text(found, metric, '')}" + " (censored)" * found.bound
