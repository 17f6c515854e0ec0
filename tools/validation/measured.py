"""The measurements that the presets are set against. They are not part of the project."""

from __future__ import annotations

import csv
import os
from pathlib import Path

import numpy as np

from lab import ROOT

FREE_SPEED = 1.34  # m/s; Weidmann 1993
# People per metre and second: the line through the origin that fits the bottleneck series of Kretz,
# Müller, Nagai, Daamen and others, as JuPedSim collected them.
SPECIFIC_FLOW = 2.141

ABSENT = "skipped: THRONG_SHARED_DIR has no data/experiments"


def shared_path(name: str) -> Path:
    return Path(os.environ.get("THRONG_SHARED_DIR", ROOT.parent / "shared"), name).resolve()


def table(name: str, folder: str = "experiments") -> list[dict[str, str]]:
    """Empty if the data are absent."""
    path = shared_path(f"data/{folder}/{name}.csv")
    if not path.is_file():
        return []
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def bottleneck_flows() -> list[tuple[float, float]]:
    """Width and flow."""
    return [(float(row["width_m"]), float(row["flow_per_s"]))
            for row in table("bottleneck_flow_vs_width")]


def corridor_speeds() -> dict[float, float]:
    """By density, in the nine runs of Zhang et al. 2011."""
    return {float(row["density_per_m2"]): float(row["speed_m_s"])
            for row in table("fd_zhang2011_computed")}


def two_way_speeds() -> dict[str, float]:
    """The mean of each run, by its name."""
    speeds: dict[str, list[float]] = {}
    for row in table("fd_corridor_points"):
        if row["series"].startswith("bidirectional"):
            speeds.setdefault(row["run"], []).append(float(row["speed_m_s"]))
    return {run: float(np.mean(values)) for run, values in speeds.items()}
