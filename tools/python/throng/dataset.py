"""Runs studies, and opens their results as xarray datasets."""

from __future__ import annotations

import json
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .program import PathLike, call

if TYPE_CHECKING:
    import xarray


def open(path: PathLike, *, reshape: bool = True) -> xarray.Dataset:
    """Reads a result file.

    The `run` dimension becomes one dimension for each swept setting, then `sample` for the rows of
    a design, then `replicate`. Runs that the file lacks are NaN. With `reshape=False` the dataset
    is the file as it stands, read lazily.
    """
    import xarray

    from .reshape import reshaped
    from .result import Result

    result = Result(path)
    read = partial(xarray.open_dataset, engine="h5netcdf", decode_timedelta=False)
    try:
        flat = read(os.fspath(path))
    except OSError:
        # The storage has no locks. HDF5 asks for none on a stream.
        stream = Path(path).open("rb")
        flat = read(stream)
        flat.set_close(stream.close)
    if not reshape:
        return flat
    with flat:
        return reshaped(flat, result)


def run(study: PathLike | Mapping[str, Any], output: PathLike | None = None, *,
        set: Mapping[str, Any] | None = None, seeds: int | None = None,
        threads: int | None = None, overwrite: bool = False) -> xarray.Dataset:
    """Runs or continues a study, and returns what `open` does.

    `study` is a file, or a dictionary with a study file's tables, whose paths are relative to the
    working directory. `set` maps dotted keys to values that replace the study's. Without `output`
    no file is kept.
    """
    options = ["--quiet"]
    for key, value in (set or {}).items():
        options.append(f"--set={key}={toml_value(value)}")
    options += [f"--{name}={value}" for name, value in (("seeds", seeds), ("threads", threads))
                if value is not None]
    if overwrite:
        options.append("--overwrite")
    with tempfile.TemporaryDirectory(prefix="throng-") as scratch, study_file(study) as file:
        result = os.path.abspath(output or Path(scratch, "result.h5"))
        for message in call(["run", os.path.abspath(file), "-o", result, *options]).warnings:
            warnings.warn(message, stacklevel=2)
        return open(result)


@contextmanager
def study_file(study: PathLike | Mapping[str, Any]) -> Iterator[PathLike]:
    if not isinstance(study, Mapping):
        yield study
        return
    # A study's paths are relative to its file, so the file has to be in the working directory.
    folder = "." if os.access(".", os.W_OK) else None
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=folder, prefix=".study-",
                                     suffix=".toml") as file:
        file.write(toml_text(study))
        file.flush()
        yield file.name


def toml_text(study: Mapping[str, Any]) -> str:
    """One key to a line, so that a message's line number means something."""
    tables = {name: value for name, value in study.items() if isinstance(value, Mapping)}
    lines = [toml_entry(key, value) for key, value in study.items() if key not in tables]
    for name, table in tables.items():
        lines += [f"[{toml_value(name)}]", *(toml_entry(*entry) for entry in table.items())]
    return "\n".join(lines) + "\n"


def toml_entry(key: str, value: Any) -> str:
    return f"{toml_value(str(key))} = {toml_value(value)}"


def toml_value(value: Any) -> str:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Mapping):
        return "{ " + ", ".join(toml_entry(*entry) for entry in value.items()) + " }"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    raise InputError(f"{value!r} cannot stand in a study. Use numbers, text, lists and "
                     "dictionaries, and leave out a key that has no value")
