"""What the papers' figures share. Pictures of the floor are drawn by the Python package."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from claims import Estimate
from lab import Lab, study_path
from throng.figures import floor, style
from throng.result import Result

Figures = Iterator[tuple[str, str, Figure]]


def panels(rows: int, columns: int, height: float, **shared: Any) -> tuple[Figure, list[Axes]]:
    matplotlib.rcParams.update(style.HOUSE_STYLE)
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def result_of(lab: Lab, study: str, *options: str) -> Result:
    os.environ["THRONG_PROGRAM"] = str(lab.programs / "throng")
    path = lab.scratch / f"{study.replace('/', '-')}.h5"
    lab.throng("run", study_path(study), "-o", path, "--quiet", "--overwrite", *options)
    return Result(path)


def crowds(result: Result, views: Sequence[tuple[int, int, str]], columns: int,
           height: float) -> Figure:
    """A panel for each view, which is a run, a step and a title."""
    figure, axes = panels(len(views) // columns, columns, height, sharex=True, sharey=True)
    handles: dict[str, Any] = {}
    for ax, (run, step, title) in zip(axes, views):
        view = floor.FilmView(ax, result.film(run, steps=[step]))
        view.show(0)
        ax.set_title(f"{title}: step {step}, {view.film.inside[0]} inside")
        ax.label_outer()
        handles |= {handle.get_label(): handle for handle in view.legend_handles()}
    figure.suptitle(" ", size=14)  # room for the legend
    figure.legend(handles=list(handles.values()), ncol=len(handles), loc="upper center")
    return figure


def curves(ax: Axes, lines: Mapping[str, Mapping[float, Estimate]], x: str, y: str) -> None:
    """Means with bars of two standard errors, which the markers often hide."""
    for (name, line), colour, marker in zip(lines.items(), style.CATEGORY_COLOURS, style.MARKERS):
        ax.errorbar(list(line), [mean.value for mean in line.values()],
                    [2 * mean.error for mean in line.values()], color=colour, marker=marker,
                    label=name)
    ax.set(xlabel=x, ylabel=y)
    ax.set_ylim(bottom=0)
    ax.grid(axis="y")
    style.legend_above(ax)


def save_small(figure: Figure, path: Path) -> None:
    """With a palette, which takes a third of the space."""
    figure.savefig(path, dpi=100)
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
    small.save(path, optimize=True)
