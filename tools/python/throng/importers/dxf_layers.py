"""The entities of a DXF drawing, by the role of their layer and in metres."""

import io
import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ezdxf.path
from ezdxf import recover
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.validator import is_binary_dxf_file

from ..errors import InputError
from .layout import Notes, plain
from .shapes import XY, require_finite

Entity = Any

# A layer has a role if its name begins with the role's stem, after an optional "jps-".
STEMS = {"walkable": "walkable", "obstacles": "obstacle", "exits": "exit",
         "distributions": "distribution", "waypoints": "waypoint", "journeys": "journey",
         "parameters": "parameter"}
UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
DECLARED_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
CURVES = {"LWPOLYLINE", "POLYLINE", "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "HATCH"}
# The longer side of a believable plan, in metres.
SMALLEST_PLAN, LARGEST_PLAN = 3.0, 3000.0
MOST_BLOCK_ENTITIES, DEEPEST_BLOCK = 200_000, 16


@dataclass
class Curve:
    points: list[XY]
    closed: bool
    label: str


@dataclass
class Drawing:
    curves: dict[str, list[Curve]] = field(default_factory=lambda: defaultdict(list))
    texts: list[tuple[XY, str]] = field(default_factory=list)


def open_document(path: Path, notes: Notes) -> Any:
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    data = path.read_bytes()
    if b"EOF" not in data.rstrip(b"\0\x1a \t\r\n")[-40:].replace(b"\0", b""):
        raise InputError(f"{path} is truncated: it lacks the closing EOF\n  save or copy it again")
    if is_binary_dxf_file(str(path)):
        return readfile(str(path))
    lines = (line.rstrip() + b"\n" for line in data.splitlines())
    document, auditor = recover.read(io.BytesIO(b"".join(lines)))
    faults = [*auditor.errors, *auditor.fixes]
    if faults:
        notes.repaired.append(f"faults in the file's structure ({len(faults)}), such as: "
                              f"{faults[0].message}")
    return document


def roles_of_layers(names: set[str], mappings: list[str]) -> dict[str, str]:
    """By the layer's name in lower case, as DXF compares them."""
    roles = {name.lower(): role for name in names for role, stem in STEMS.items()
             if re.sub(r"^jps|[-_ ]", "", name.lower()).startswith(stem)}
    for mapping in mappings:
        name, _, word = mapping.rpartition("=")
        given = [role for role, stem in {**STEMS, "ignore": "ignore"}.items()
                 if word.lower().startswith(stem)]
        if not name or not given:
            raise InputError(f"--layer {mapping} gives no layer a role\n"
                             f"  write NAME=ROLE, with one of {', '.join(STEMS)} or ignore")
        if name.lower() not in {each.lower() for each in names}:
            raise InputError(f"--layer {mapping}: nothing is drawn on that layer\n"
                             f"  the layers are {plain(', '.join(sorted(names)))}")
        roles[name.lower()] = given[0]
    return roles


def exploded(insert: Entity, budget: Iterator[int], depth: int = 0) -> Iterator[Entity]:
    for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
        for entity in copy.virtual_entities():
            if next(budget, None) is None or depth > DEEPEST_BLOCK:
                raise ValueError("its blocks nest too deeply, or hold too much")
            if entity.dxftype() == "INSERT":
                yield from exploded(entity, budget, depth + 1)
            else:
                yield entity


def curves_of(entity: Entity, layer: str) -> Iterator[Curve]:
    kind = entity.dxftype()
    paths = ezdxf.path.from_hatch(entity) if kind == "HATCH" else [ezdxf.path.make_path(entity)]
    for path in paths:
        corners = [(vertex.x, vertex.y) for vertex in path.control_vertices()]
        require_finite(corners)
        if len(set(corners)) < 2:
            continue
        size = max(max(values) - min(values) for values in zip(*corners))
        points = [(vertex.x, vertex.y) for vertex in path.flattening(size / 2000)]
        closed = abs(path.start - path.end) <= size * 1e-9
        yield Curve(points[:-1] if closed else points, closed,
                    f"the {kind} at ({points[0][0]:.2f}, {points[0][1]:.2f}) on the layer {layer}")


def is_curve(entity: Entity) -> bool:
    if entity.dxftype() == "POLYLINE":
        return not (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    return entity.dxftype() in CURVES


def sort_entities(document: Any, roles: dict[str, str], notes: Notes) -> Drawing:
    """Blocks count only as obstacles. Elsewhere they are symbols, such as drains and signs."""
    drawing = Drawing()
    left_out: dict[str, Counter[str]] = defaultdict(Counter)
    budget = iter(range(MOST_BLOCK_ENTITIES))
    for drawn in document.modelspace():
        layer = drawn.dxf.get("layer", "0") if drawn.dxf.is_supported("layer") else "0"
        role = roles.get(layer.lower(), "ignore")
        is_block = drawn.dxftype() == "INSERT" and role == "obstacles"
        for entity in exploded(drawn, budget) if is_block else [drawn]:
            kind = entity.dxftype()
            if role == "parameters" and kind in ("TEXT", "MTEXT"):
                at = entity.dxf.insert
                drawing.texts.append(((at.x, at.y), entity.plain_text()))
            elif role not in ("ignore", "parameters") and is_curve(entity):
                drawing.curves[role] += curves_of(entity, layer)
            else:
                left_out[layer][kind] += 1
    for layer, kinds in left_out.items():
        text = ", ".join(f"{count} {kind}" for kind, count in kinds.items())
        notes.ignored.append(f"{text} on the layer {layer}")
        if layer.lower() not in roles and CURVES & set(kinds):
            notes.doubts.append(f"the layer {layer} has no role. If it holds walls or barriers, "
                                f"import again with --layer '{layer}=obstacles'")
    for layer in document.layers:
        hidden = layer.is_frozen() or layer.is_off()
        if hidden and roles.get(layer.dxf.name.lower(), "ignore") != "ignore":
            notes.assumed.append(f"the layer {layer.dxf.name} counts although it is hidden")
    return drawing


def metres_per_unit(path: Path, code: int, given: str | None, outline: list[Curve],
                    notes: Notes) -> float:
    xs, ys = zip(*(point for curve in outline for point in curve.points))
    width, height = max(xs) - min(xs), max(ys) - min(ys)

    def size(unit: str) -> str:
        return f"{width * UNITS[unit]:.5g} x {height * UNITS[unit]:.5g} m"

    believable = [unit for unit, metres in UNITS.items()
                  if SMALLEST_PLAN <= max(width, height) * metres <= LARGEST_PLAN]
    unit = given or DECLARED_UNITS.get(code)
    if unit in believable or given:
        if unit not in believable:
            notes.doubts.append(f"in {unit}, the plan is {size(str(unit))}. Is that right?")
        return UNITS[str(unit)]
    claim = (f"the drawing's unit is {unit}, which makes it {size(unit)}" if unit
             else "the drawing names no unit that we know")
    if "m" in believable:
        notes.doubts.append(f"{claim}. It was read in metres, as {size('m')}; if that is wrong, "
                            "import again with --unit")
        return 1.0
    choices = ", ".join(f"--unit {each} ({size(each)})" for each in believable or UNITS)
    raise InputError(f"{path}: {claim}\n  say which is meant: {choices}")


def load_drawing(path: Path, mappings: list[str], unit: str | None, notes: Notes) -> Drawing:
    if unit is not None and unit not in UNITS:
        raise InputError(f"--unit {unit} is no unit that we know\n  use {', '.join(UNITS)}")
    try:
        document = open_document(path, notes)
        names = {entity.dxf.get("layer", "0") for entity in document.modelspace()
                 if entity.dxf.is_supported("layer")}
        drawing = sort_entities(document, roles_of_layers(names, mappings), notes)
    except (DXFError, LookupError, ValueError, TypeError, ArithmeticError, AssertionError,
            AttributeError, StopIteration) as error:
        raise InputError(f"{path} is a damaged DXF drawing: {plain(str(error))}\n"
                         "  export it again") from error
    if not drawing.curves["walkable"]:
        raise InputError(f"{path} has no outline on a layer named walkablearea\n"
                         "  name its layer with --layer NAME=walkable; the layers are "
                         + plain(", ".join(sorted(names)) or "all empty"))
    scale = metres_per_unit(path, document.units, unit, drawing.curves["walkable"], notes)
    for curves in drawing.curves.values():
        for curve in curves:
            curve.points = [(x * scale, y * scale) for x, y in curve.points]
    drawing.texts = [((x * scale, y * scale), text) for (x, y), text in drawing.texts]
    return drawing
