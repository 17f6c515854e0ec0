"""The section on what the results rest on: the model, the occupants and the openings."""

import math
from typing import Any

from ..estimates import Estimate
from ..film import Film
from ..scene import Scene
from ..wording import counted, interval_text, value_text
from .exhibit import Exhibits
from .flows import Moves
from .markup import folded, note, reason_cell, table, tag
from .occupants import distribution_words, occupant_part
from .subject import Subject
from .validity import model_part

MOST_OPENINGS = 100
FEWEST_PASSAGES, MOST_PASSAGES = 4, 12


def span(least: float, most: float) -> str:
    return " to ".join(dict.fromkeys([f"{least:,.2f}", f"{most:,.2f}"]))


def gate_words(scene: Scene, opening: str) -> list[str]:
    table_key = opening.replace("gate ", "gates.", 1)
    if not (service := scene.settings.get(f"{table_key}.service")):
        return []
    unit = "s" if scene.settings["units"] == "metric" else "steps"
    return [f"{scene.settings[f'{table_key}.lanes']} lanes, whose service time is "
            + distribution_words(service, unit)
            + ", so a short spell can pass the capacity" * ("{" in service)]


def audited_sizes(subject: Subject, point: int) -> list[dict[str, Any]]:
    """Those of the point's grid. The program lists the grids in order, each ending on its floor."""
    grid, sizes = int(subject.result.stored("audit/grid_of_point", point)), []
    for size in subject.result.facts["audit"]:
        sizes += [size] * (grid == 0)
        grid -= size["name"] == "floor"
    return sizes


def flow_reached(subject: Subject, point: int, moves: Moves | None,
                 opening: str) -> tuple[Estimate, str]:
    """With where it comes from, unless that is the exit's own result."""
    kind, _, name = opening.partition(" ")
    if kind == "exit" and f"exit_flow.{name}" in subject.result.metrics:
        return subject.statistics.estimate(point, f"exit_flow.{name}", "mean"), ""
    if moves is None or kind == "exit":
        return Estimate(), ""
    flows = [moves.flow_on_stair(name)] if kind == "stair" else [
        moves.flow_across(own) for own in moves.film.scene.openings if own["name"] == opening]
    flow = max((flow for flow in flows if flow > 0), default=math.nan)
    return Estimate(round(flow, 2)), "in the median run"


def opening_row(subject: Subject, point: int, moves: Moves | None,
                size: dict[str, Any]) -> list[Any]:
    least, most, modelled = size["least_drawn"], size["most_drawn"], size["modelled"]
    change = max((modelled / drawn - 1 for drawn in (least, most) if drawn), key=abs, default=0)
    flow, source = flow_reached(subject, point, moves, size["name"])
    scene = subject.scene(point)
    # The audit gives the range over all points that share the grid.
    capacities = [own["capacity"] for own in scene.openings if own["name"] == size["name"]] or [
        size[key] for key in ("least_capacity", "most_capacity") if size[key] is not None]
    notes = [source] * flow.known + gate_words(scene, size["name"])
    return [size["name"].replace(") m", ")\u00a0m"), span(least, most), span(modelled, modelled),
            f"{change:+.0%}".replace("-", "−") if abs(change) >= 0.005 else "",
            span(min(capacities), max(capacities)) if capacities else "",
            value_text(flow) if flow.known else "", interval_text(flow),
            reason_cell("; ".join(notes))]


def opening_part(subject: Subject, point: int) -> list[Any]:
    heading = tag("h3", "Widths, capacities and flows")
    if subject.result.facts["audit"] is None or not (sizes := audited_sizes(
            subject, subject.begun(point))):
        return [heading, note(["This file keeps no audit of this grid. ",
                               tag("code", "throng check"), " on its study gives one."])]
    *widths, floor = sizes
    passages = [size for size in widths if size["name"].startswith("passage ")]
    shown = [size for size in widths if size not in passages][:MOST_OPENINGS]
    film = subject.film(point, "median")
    inner = not all(size["name"].startswith("exit ") for size in widths)
    moves = Moves(film) if inner and isinstance(film, Film) else None
    rows = [opening_row(subject, point, moves, size) for size in shown]
    # Of the narrowest passages, first those that people use or that the grid changed.
    narrowest = [opening_row(subject, point, moves, size) for size in passages[:4 * MOST_PASSAGES]]
    narrowest.sort(key=lambda row: not (row[3] or row[5]))
    telling = sum(bool(row[3] or row[5]) for row in narrowest)
    rows += narrowest[:min(max(telling, FEWEST_PASSAGES), MOST_PASSAGES)]
    listing = table(["opening", "drawn (m)", "modelled (m)", "difference", "capacity (1/s)",
                     "flow reached (1/s)", subject.interval, "note"], rows) if rows else None
    notes = ["A capacity is an input, and holds whatever the grid makes of the width."
             if any(row[4] for row in rows) else
             "No opening has a set capacity, so its flow follows from its width on the grid.",
             "The flow reached is the highest that half of an opening's users kept up, and for an "
             "exit it is the mean over the runs. With few users it can lie above the capacity."
             if "exit_flow" in subject.result.names("by_exit") else
             "To measure the flow at the exits, run the study with record.exit_flows = true."]
    if "to" in {word for row in rows for word in row[1].split()}:
        notes.append("A range of drawn widths covers all the points that share this grid.")
    if more := len(widths) - len(rows):
        notes.append(f"throng summary --format json has {counted(more, 'more opening')}.")
    return [heading, tag("p", f"The floor is {floor['text']}."),
            listing if len(rows) <= 24 else folded(f"Table of {len(rows)} openings", listing),
            note(" ".join(notes)) if rows else None]


def basis_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    def held(point: int) -> Any:
        where = subject.at(point)
        return where and tag("p", f"These are the assumptions{where}.")

    parts = [held, lambda point: occupant_part(subject.scene(point)),
             lambda point: opening_part(subject, point),
             lambda point: model_part(subject, subject.scene(point))]
    return [exhibits.switched(part) for part in parts]
