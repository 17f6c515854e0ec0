"""Corner model (a reconstruction).

[The model and its open points](../models/corner.md). The references come from an independent
implementation of this reconstruction; none can be compared with the paper's own figures. *T* is the
evacuation time in steps, and *path* is the shortest-path field that serves as a baseline. Of the
time that people spend in the corner block, the *far share* is the part spent more than half a
corridor's width from the inner corner, and *unevenness* is its standard deviation over its mean, by
cell.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from claims import Claim, Estimate, compare_each, mean, rising, verdict
from drawing import Figures, panels, result_of
from lab import Lab, Runs
from stream import Run
from throng.figures import ensemble_map

ORDER = 50
DENSITIES = (0.05, 0.3, 0.6)
FIELDS = {"blocks": "corner", "path": "path-8"}


def measure_corner(run: Run) -> dict[str, Any]:
    plan = run.plan
    x, y = plan.column - 40, plan.row - 20
    block = (x >= 0) & (x < 10) & (y >= 0) & (y < 10)
    if plan.column.max() > 50:  # a T has an inner corner on each side
        x = np.minimum(x, 9 - x)
    far = np.hypot(x + 0.5, y + 0.5)[block] > 5
    steps = np.bincount(run.inside["cell"], minlength=len(block))[block]
    return {"far share": steps[far].sum() / steps.sum(), "unevenness": steps.std() / steps.mean(),
            "T": run.outputs["steps"]}


def junction(lab: Lab, shape: str, field: str, density: float) -> Runs:
    crowd = {"L": "inlet", "T": "inlets"}[shape]
    where = {"model.static_field": FIELDS[field], f"crowds.{crowd}.density": density}
    return lab.runs(f"papers/corner-{shape.lower()}", where, measure_corner, quick_seeds=40)


def by_density(lab: Lab, measure: str, shape: str, field: str) -> dict[float, Estimate]:
    return {density: mean(junction(lab, shape, field, density)[measure]) for density in DENSITIES}


def far_side(lab: Lab, shape: str, of_blocks: str, of_path: str) -> Claim:
    blocks, path = (by_density(lab, "far share", shape, field) for field in FIELDS)
    return Claim(f"Congestion sends people to the far side of the {shape}", [
        *compare_each("far share, density {}", blocks, of_blocks),
        *compare_each("path: far share, density {}", path, of_path, runs=100),
    ], verdict(rising(blocks.values()), blocks[0.6].exceeds(path[0.6])),
        "The buffer's length was chosen to show this." if shape == "L" else "")


def faster(lab: Lab, shape: str, of_blocks: str, of_path: str) -> Claim:
    blocks, path = (by_density(lab, "T", shape, field) for field in FIELDS)
    return Claim(f"The {shape} empties sooner", [
        *compare_each("T, density {}", blocks, of_blocks),
        *compare_each("path: T, density {}", path, of_path),
    ], verdict(*(path[density].exceeds(blocks[density]) for density in DENSITIES)),
        "Only under congestion.")


def open_points(lab: Lab) -> Claim:
    references = {
        "ranked": "138.6 ± 0.7", "no-buffer": "110.9 ± 0.4", "half-buffer": "124.5 ± 0.4",
        "double-buffer": "187.3 ± 0.9", "tilt-60": "184.4 ± 0.8", "tilt-80": "293.5 ± 1.2",
        "may-stay": "160.4 ± 0.6", "path-may-stay": "239.1 ± 0.6", "friction": "159.8 ± 0.6",
        "path-friction": "222.2 ± 0.8", "k-s-1": "305.5", "k-s-2": "193.3", "k-s-10": "133.2",
        "path-k-s-1": "355.6", "path-k-s-2": "241.7", "path-k-s-10": "167.7",
        "path-of-4-neighbours": "249.2 ± 1.0"}
    study = "papers/corner-options"
    times = {name: mean(lab.runs(study, {"variant": name})["steps"]) for name in references}
    sparse = lab.runs(study, {"variant": "no-buffer-sparse"}, measure_corner)
    return Claim("Open points, in the L at density 0.6", [
        *compare_each("T, {}", times, ",".join(references.values()), runs=100),
        *compare_each("far share, {}", {"no-buffer-sparse": mean(sparse["far share"])}, "0.76",
                      runs=100)])


def claims(lab: Lab) -> Iterator[Claim]:
    yield far_side(lab, "L", "0.16 ± 0.02, 0.480 ± 0.005, 0.560 ± 0.001",
                   "0.000, 0.074 ± 0.003, 0.156 ± 0.003")
    yield far_side(lab, "T", "0.16 ± 0.01, 0.394 ± 0.004, 0.476 ± 0.003",
                   "0.002 ± 0.001, 0.083 ± 0.002, 0.155 ± 0.002")
    blocks, path = ({shape: by_density(lab, "unevenness", shape, field)[0.6] for shape in "LT"}
                    for field in FIELDS)
    yield Claim("People spread more evenly", [
        *compare_each("unevenness of the {}, density 0.6", blocks, "0.808 ± 0.002, 0.517 ± 0.005"),
        *compare_each("path: unevenness of the {}", path, "2.100 ± 0.009, 1.305 ± 0.005"),
    ], verdict(*(path[shape].exceeds(blocks[shape]) for shape in "LT")))
    yield faster(lab, "L", "69.7 ± 0.4, 101.0 ± 0.5, 145.0 ± 0.6",
                 "68.1 ± 0.3, 120.5 ± 0.6, 187.4 ± 0.6")
    yield faster(lab, "T", "71.2 ± 0.3, 106.5 ± 0.5, 153.9 ± 0.5",
                 "69.6 ± 0.3, 124.8 ± 0.5, 192.4 ± 0.5")
    yield open_points(lab)


def figures(lab: Lab) -> Figures:
    figure, axes = panels(2, 3, 5.2, sharey=True)
    for row, (shape, window) in enumerate((("L", (8.4, 20.4)), ("T", (12, 24)))):
        result = result_of(lab, f"papers/corner-{shape.lower()}")
        for ax, (point, name) in zip(axes[3 * row:], ((0, "blocks, sparse"), (2, "blocks, dense"),
                                                      (5, "shortest path, dense"))):
            ensemble_map(ax, result, point=point)
            ax.set(title=f"{shape}: {name}", xlim=window, ylim=(3, 12.4))
    figure.suptitle("Share of the time that a cell is occupied (reconstruction)")
    yield "corner-occupancy", "Occupancy round the corner", figure
