"""What people spent their time on, and where and for how long it was dense."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..figures import places, times
from ..film import Film
from ..scene import WALL, Array, Scene
from ..wording import capitalised, counted, listed, value_text
from .exhibit import Exhibits, plan_width
from .markup import gallery, note, table, tag
from .subject import Subject
from .tables import cells

LEAST_SECONDS = 1  # for which a place must be dense to be listed
MOST_PLACES = 6
MOST_AREAS = 30
NEAR = 4  # metres within which a place is named after an exit or an area


@dataclass(frozen=True)
class DensePlace:
    cell: int  # the one that was dense for longest
    seconds: float
    cells: list[int]


def dense_places(scene: Scene, time_above: Array) -> list[DensePlace]:
    """Connected cells that were dense, the longest first. A storey's part of a stair is one."""
    width, seconds = time_above.shape[1], np.nan_to_num(time_above).ravel()
    dense = np.flatnonzero(seconds >= LEAST_SECONDS)
    unseen = set(dense.tolist())
    found: dict[Any, DensePlace] = {}
    for start in dense[np.argsort(-seconds[dense], kind="stable")].tolist():
        if start not in unseen:
            continue
        unseen.remove(start)
        reached = [start]
        for cell in reached:
            beside = unseen & {cell + across + up for up in (-width, 0, width)
                               for across in (-1, 0, 1) if 0 <= cell % width + across < width}
            unseen -= beside
            reached += beside
        key: Any = start
        if (building := scene.building) and building.stair_of.flat[start] >= 0:
            key = building.stair_of.flat[start], building.storey_of.flat[start]
        found.setdefault(key, DensePlace(start, float(seconds[start]), [])).cells.extend(reached)
    return list(found.values())


def whereabouts(scene: Scene, cell: int) -> str:
    """Such as "by exit east, at x 22.6, y 2.6 m"."""
    (place,), (x, y) = scene.places(np.array([cell])), scene.centres(cell)
    distances = {}
    for region in [*scene.regions_of("exit"), *scene.regions_of("area")]:
        own, building = region.cells, scene.building
        if building:  # what lies beside it on the grid may be another storey
            own = own[building.storey_of.flat[own] == building.storey_of.flat[cell]]
        gap = np.hypot(*np.subtract(scene.centres(own), [[x], [y]])).min(initial=np.inf)
        inside = gap == 0 and region.kind == "area"
        distances[f"{'in' if inside else 'by'} {region.kind} {region.name}"] = gap
    words = [name for name in sorted(distances, key=distances.__getitem__)[:1]
             if distances[name] <= NEAR]
    if scene.building:
        stair = scene.building.stair_of.flat[cell]
        words = [f"on storey {place['storey']}", *words] if stair < 0 else [
            f"on stair {scene.building.stairs[stair]} at storey {place['storey']}"]
    return ", ".join([*words, f"at x {place['x']:.1f}, y {place['y']:.1f} m"])


@dataclass(frozen=True)
class Crowding:
    """Over all runs if the study recorded it, and otherwise in the median run."""

    scene: Scene
    time_above: Array
    peak_density: Array | None
    source: str

    @classmethod
    def at(cls, subject: Subject, point: int) -> "Crowding | None":
        result, begun = subject.result, subject.begun(point)
        if "time_above" in (recorded := result.names("map")):
            return cls(result.scene(begun), result.stored("time_above", begun),
                       result.stored("peak_density", begun) if "peak_density" in recorded else None,
                       f"on average over {counted(int(result.run_counts[begun]), 'run')}")
        film = subject.film(point, "median")
        return cls(film.scene, film.maps["time_above"], film.maps["peak_density"],
                   "in the median run") if isinstance(film, Film) and film.maps else None

    @property
    def dense(self) -> str:
        return f"{self.scene.congestion_density:g} people per m² or more"


def is_of_buildings(subject: Subject) -> bool:
    """A study in cells and steps is about a model, and no one will ask where its queues are."""
    return (subject.first_scene.settings["units"] == "metric"
            or "time_above" in subject.result.names("map"))


def opening(subject: Subject, text: str) -> str:
    where = subject.over(subject.point).strip()
    return capitalised(f"{where}, {text}" if where else text)


def congestion_sentence(subject: Subject) -> list[Any]:
    if not is_of_buildings(subject) or not (crowding := Crowding.at(subject, subject.point)):
        return []
    found = dense_places(crowding.scene, crowding.time_above)
    if not found:
        return [opening(subject, f"no place was dense ({crowding.dense}) {crowding.source}.")]
    return [opening(subject, f"it was dense ({crowding.dense}) in {counted(len(found), 'place')}"),
            f". The longest {crowding.source} was ", tag("b", f"{found[0].seconds:,.0f} s"),
            f" {whereabouts(crowding.scene, found[0].cell)}."]


def split_sentence(subject: Subject) -> list[Any]:
    parts = {label: subject.statistics.estimate(subject.point, name, "mean")
             for name, (label, _) in times.PARTS.items()}
    if not all(mean.known for mean in parts.values()):
        return []
    seconds = subject.result.quantity("mean_travel_time")
    return [opening(subject, "the average person's time divides into "), listed(
        [f"{value_text(mean, seconds, 'at least ')} of {label}" for label, mean in parts.items()]),
        "."]


def split_part(subject: Subject, exhibits: Exhibits) -> list[Any]:
    if not split_sentence(subject):
        return [note("To divide the time into pre-movement, walking and queueing, run the study "
                     "with record.time_split = true.")]
    names = {point: subject.name(point) or "all runs" for point in sorted(subject.designs)}
    return [gallery(exhibits.show(
        partial(times.time_split, statistics=subject.statistics, names=names),
        "What the average person's time goes on. Walking is the time that their moves take at "
        "their free speed, and queueing is the rest. The parts add up to the mean travel time, "
        "which is shorter than the evacuation time: that is when the last person is out.",
        "full", 40))]


def place_table(crowding: Crowding) -> Any:
    scene, peak = crowding.scene, crowding.peak_density
    if not (found := dense_places(scene, crowding.time_above)):
        return tag("p", f"No place was dense for {LEAST_SECONDS} s or more.")
    rows = [[whereabouts(scene, place.cell), f"{place.seconds:,.0f}",
             f"{len(place.cells) * scene.cell_size ** 2:,.1f}",
             "" if peak is None else f"{peak.flat[place.cells].max():.1f}"]
            for place in found[:MOST_PLACES]]
    return [table(["place", "dense for up to (s)", "extent (m²)", "peak density (per m²)"], rows),
            note(f"And {counted(len(found) - MOST_PLACES, 'place')} for a shorter time.")
            if len(found) > MOST_PLACES else None]


def area_table(subject: Subject, point: int, scene: Scene) -> Any:
    rows = [[area.name, scene.settings.get(f"areas.{area.name}.density_limit", ""),
             *(text for name in ("time_above", "peak_density") for text in cells(
                 subject.statistics.estimate(point, f"areas.{area.name}.{name}", "mean")))]
            for area in scene.regions_of("area")[:MOST_AREAS]
            if f"areas.{area.name}.time_above" in subject.result.metrics]
    return [table(["measuring area", "its limit (per m²)", "mean time at or above it (s)",
                   subject.interval, "mean peak density (per m²)", subject.interval], rows),
            note("An area's density is its head count over its whole floor, so it is lower than at "
                 "its densest place.")] if rows else None


def density_part(subject: Subject, exhibits: Exhibits, point: int) -> list[Any]:
    areas = area_table(subject, point, subject.scene(point))
    if not (crowding := Crowding.at(subject, point)):
        return [areas, note('To see where it was dense, add "time_above" to record.maps.')]
    scene, label = crowding.scene, f"time at {crowding.dense} (s)"
    every = [own for other in subject.designs if (own := Crowding.at(subject, other))]
    top = max(float(np.nanmax(own.time_above[own.scene.kinds != WALL], initial=0)) for own in every)
    return [tag("h3", f"Where it was dense{subject.at(point)}"),
            tag("p", f"Dense means {crowding.dense} on a cell and its neighbours, as a mean over "
                f"{scene.density_interval:.3g} s. People who have not yet set off count. This "
                f"is how it was {crowding.source}."),
            place_table(crowding), areas,
            gallery(exhibits.show(
                partial(places.draw_map, scene=scene, values=crowding.time_above, name="time_above",
                        label=label, top=top),
                f"How long each place was dense{subject.at(point)}, {crowding.source}.",
                plan_width(scene))) if top else None]


def congestion_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    if not is_of_buildings(subject) and not split_sentence(subject):
        return []
    return [split_part(subject, exhibits),
            exhibits.switched(partial(density_part, subject, exhibits))]
