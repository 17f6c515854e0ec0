"""Turns a study, as a Python program gives it, into what the library reads."""

import io
import json
import operator
import os
import re
import warnings
from collections.abc import Mapping
from typing import Any

from .compiled import core
from .errors import InputError
from .program import PathLike

StudyLike = PathLike | Mapping[str, Any]
SURROGATE = re.compile("[\ud800-\udfff]")


def whole_number(name: str, value: Any, least: int = 0, most: int = 2**64 - 1) -> int:
    try:
        if least <= operator.index(value) <= most:
            return operator.index(value)
    except TypeError:
        pass
    limits = f"from {least} to {most}" if most < 2**32 else f"of {least} or more, within 64 bits"
    raise InputError.about(name, f"{value!r} is out of range", f"Give a whole number {limits}.")


class Source:
    """A file's `path` or a dictionary's `text`, its `overrides`, and arrays as .npy `files`."""

    def __init__(self, study: StudyLike, overrides: Mapping[str, Any] | None) -> None:
        self.files: dict[str, bytes] = {}
        self.path = "" if isinstance(study, Mapping) else os.fspath(study)
        self.text = "\n".join(self.entries("", study)) if isinstance(study, Mapping) else None
        self.overrides = [f"{key}={self.value(key, value)}"
                          for key, value in (overrides or {}).items()]

    def load(self) -> Any:
        """The library's study. Its warnings are blamed on whoever called our caller."""
        study = core().Study(self.text, os.fsencode(self.path), self.overrides, self.files)
        for message in study.warnings():
            warnings.warn(message, stacklevel=3)
        return study

    def entries(self, path: str, table: Mapping[str, Any]) -> list[str]:
        return [f"{quoted(str(key))} = {self.value(f'{path}.{key}' if path else str(key), value)}"
                for key, value in table.items()]

    def value(self, key: str, value: Any) -> str:
        if hasattr(value, "__array__") and getattr(value, "ndim", 0) > 0:
            import numpy

            value = numpy.asarray(value)
            if key.endswith((".file", "_file")) and value.dtype.kind in "biuf":
                return self.array(value.astype("u1") if value.dtype.kind == "b" else value)
        if hasattr(value, "tolist"):  # NumPy's numbers, and arrays that stand for lists
            value = value.tolist()
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int) and not -2**63 <= value < 2**63:
            raise InputError.about(key, f"{value} is too large", "Stay within 64 bits.")
        if isinstance(value, (int, float)):
            return repr(value)
        if isinstance(value, (str, os.PathLike)):
            if SURROGATE.search(os.fspath(value)):
                raise InputError.about(key, "the text is not valid Unicode", "A study is UTF-8.")
            return quoted(os.fspath(value))
        if isinstance(value, Mapping):
            return "{ " + ", ".join(self.entries(key, value)) + " }"
        if isinstance(value, (list, tuple, range)):
            return "[" + ", ".join(self.value(key, item) for item in value) + "]"
        raise InputError.about(key, f"{value!r} cannot stand in a study", "Use numbers, text, "
                               "lists and dictionaries, and leave out a key that has no value.")

    def array(self, values: Any) -> str:
        import numpy

        stream = io.BytesIO()
        numpy.save(stream, numpy.ascontiguousarray(values))
        name = f"array {len(self.files) + 1}"
        self.files[name] = stream.getvalue()
        return quoted(name)


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
