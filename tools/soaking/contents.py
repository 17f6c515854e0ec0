"""Compares result files bit for bit, in all but /provenance."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import h5py
import numpy

# They hold addresses within the file.
REFERENCES = ("DIMENSION_LIST", "REFERENCE_LIST")


def exact(value: Any) -> tuple[Any, ...]:
    array = numpy.asarray(value)
    data = array.tolist() if array.dtype == object else array.tobytes()
    return array.dtype.str, array.shape, data


def contents(path: Path) -> dict[str, Any]:
    found: dict[str, Any] = {}

    def add(name: str, item: Any) -> None:
        if name.split("/")[0] == "provenance":
            return
        found[name] = exact(item[()]) if isinstance(item, h5py.Dataset) else None
        for key in item.attrs:
            if key not in REFERENCES:
                found[f"{name}@{key}"] = exact(item.attrs[key])

    with h5py.File(path, "r") as file:
        add("", file)
        file.visititems(add)
    return found


def differences(first: Path, second: Path) -> list[str]:
    """The names of the datasets, groups and attributes that differ, or that one file lacks."""
    a, b = contents(first), contents(second)
    return sorted(name for name in a.keys() | b.keys() if a.get(name, 0) != b.get(name, 0))
