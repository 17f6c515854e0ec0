"""Adds a metric of the user's own to a finished result."""

import os
from typing import Any

import numpy as np

from .compiled import FILES_LOCK, core
from .errors import InputError
from .program import PathLike
from .result import open_file


def add_metric(path: PathLike, name: str, values: Any, *, units: str = "1", long_name: str = "",
               overwrite: bool = False) -> None:
    """Stores one value for each run as `metrics.NAME`, for `summary`, `analyze` and the report.

    `values` is a DataArray computed from `throng.open(path)`, or numbers in the order of the file's
    runs. NaN means no value. If the study is extended, its new runs have none.
    """
    name = name.removeprefix("metrics.")
    in_order = in_file_order(path, f"metrics.{name}", values).tolist()
    with FILES_LOCK:
        core().add_metric(os.fsencode(path), name, in_order, units, long_name, bool(overwrite))


def in_file_order(path: PathLike, key: str, values: Any) -> Any:
    remedy = ("Give a DataArray that has the dimensions and coordinates of `evacuation_time`, or a "
              "list in the order of the file's runs.")
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise InputError.about(key, "the values are not numbers", remedy) from error
    coordinates = getattr(values, "coords", {})
    if "run" not in coordinates:
        if numbers.ndim != 1:
            raise InputError.about(key, "the values do not say of which runs they are", remedy)
        return numbers

    def beside_values(name: str) -> Any:
        return coordinates[name].broadcast_like(values).transpose(*values.dims).values

    with open_file(path) as file:
        seeds = file["seed"][()]
    stored = ~np.isnan(beside_values("run"))  # points that stop at a precision leave gaps
    runs = beside_values("run")[stored]
    order = np.argsort(runs)
    if not np.array_equal(runs[order], np.arange(len(seeds))) or (
            "seed" in coordinates
            and not np.array_equal(beside_values("seed")[stored][order], seeds)):
        raise InputError.about(key, f"the values are not one for each of the {len(seeds)} runs "
                               "that the file has now", remedy)
    return numbers[stored][order]
