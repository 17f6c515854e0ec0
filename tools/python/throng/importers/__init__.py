"""`throng import`: turns another program's plan into a study that can be edited."""

import argparse
import sys
from pathlib import Path

from ..errors import InputError
from .fitting import fit_to_grid
from .layout import Layout, plain
from .study_writer import PLAN_NAME, STUDY_NAME, floor_text, study_text

MAX_BYTES = 1 << 30


def read_layout(path: Path, layers: list[str], unit: str | None) -> Layout:
    """Chooses the reader by the contents, since extensions are often lost or changed."""
    if not path.is_file():
        raise InputError(f"{path} is not a file\n  check the path")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is beyond the limit of 1 GiB\n  export only the floor plan")
    with path.open("rb") as stream:
        head = stream.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not head:
        raise InputError(f"{path} is empty\n  save or copy it again")
    if head.startswith(b"{"):
        if layers or unit:
            raise InputError("--layer and --unit are for DXF files\n  leave them out")
        from .vadere import read_scenario
        return read_scenario(path)
    if b"SECTION" in head or head.startswith(b"999"):
        from .dxf import read_drawing
        return read_drawing(path, layers, unit)
    if head.startswith(b"AC10"):
        raise InputError(f"{path} is a DWG drawing\n  export it as DXF")
    raise InputError(f"{path} is neither a DXF drawing nor a Vadere scenario\n"
                     "  WKT, PNG, text maps and .npy need no import: name them in [plan] file")


def require_free(folder: Path, overwrite: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder\n  give -o a folder for the study")
    for name in (STUDY_NAME, PLAN_NAME):
        if (folder / name).exists() and not overwrite:
            raise InputError(f"{folder / name} exists\n  choose another folder, or add --overwrite")


def print_account(layout: Layout, study: Path) -> None:
    for heading, notes in layout.notes.by_heading():
        print(f"{heading}:")
        for note in notes:
            print(f"  {plain(note)}")
    people = sum(crowd.count + len(crowd.positions) for crowd in layout.crowds)
    print(f"Wrote {study}. Floor: {layout.floor.area:.1f} m2; exits: {len(layout.exits)}; "
          f"crowds: {len(layout.crowds)}; people at the start: {people}.")
    for doubt in layout.notes.doubts:
        print(f"throng: warning: {plain(doubt)}", file=sys.stderr)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="throng import", description=__doc__)
    parser.add_argument("plan", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--layer", action="append", default=[], metavar="NAME=ROLE")
    parser.add_argument("--unit")
    parser.add_argument("--overwrite", action="store_true")
    options = parser.parse_args(arguments)

    require_free(options.output, options.overwrite)
    layout = read_layout(options.plan, options.layer, options.unit)
    fit_to_grid(layout)
    files = {PLAN_NAME: floor_text(layout), STUDY_NAME: study_text(layout)}
    options.output.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (options.output / name).write_text(text, encoding="utf-8")
    print_account(layout, options.output / STUDY_NAME)
    return 0
