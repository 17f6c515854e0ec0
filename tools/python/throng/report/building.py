"""The section on a building's storeys and stairs."""

from functools import partial
from typing import Any

import numpy as np

from ..figures import stairs, times
from ..film import Film
from .exhibit import Exhibits, small_width
from .markup import gallery, note
from .subject import Subject

MOST_STAIRS = 9


def stair_figures(subject: Subject, exhibits: Exhibits, point: int, film: Film) -> list[Any]:
    assert film.scene.building
    counts, names = stairs.on_stairs(film), film.scene.building.stairs
    fullest = int(np.argmax(counts.sum(axis=(1, 2))))
    busiest = sorted(np.argsort(-counts.sum(axis=(0, 2)), kind="stable")[:MOST_STAIRS].tolist())
    return [exhibits.show(
        partial(stairs.section, film=film, frame=fullest),
        f"A section through the median run{subject.at(point)}, after "
        f"{film.steps[fullest] * film.scene.time_step:,.0f} s, when the stairs are fullest: "
        f"{counts[fullest].sum():,} people are on them. Its player below shows every moment.",
        height=260),
        [exhibits.show(partial(stairs.filling, film=film, counts=counts, stair=stair),
                       f"How stair {names[stair]} fills and empties in that run.",
                       small_width(len(busiest)), 170) for stair in busiest]]


def building_part(subject: Subject, exhibits: Exhibits, point: int) -> list[Any]:
    building = subject.scene(point).building
    if not building:
        return []
    clearance = exhibits.show(
        partial(times.clearance, statistics=subject.statistics, point=point,
                storeys=list(building.storeys)),
        f"Clearance by storey{subject.over(point)}: means with {subject.interval}s.", height=260)
    film = subject.film(point, "median")
    if not isinstance(film, Film):
        return [gallery(clearance), note(f"The section needs a replay. {film}")]
    return [gallery([clearance, stair_figures(subject, exhibits, point, film)])]


def building_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    content = exhibits.switched(partial(building_part, subject, exhibits))
    return [content] if content else []
