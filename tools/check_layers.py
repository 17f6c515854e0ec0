"""Checks that each module includes only what its CMakeLists.txt declares.

A module may use the modules it names, which must be lower, and whatever those use. An outside
library may appear only in a module that links it, and never in a header that others include.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "src"

# How a library's headers begin, and the word by which a CMakeLists.txt names it.
LIBRARIES = {
    "boost/": "Boost",
    "geos": "GEOS",
    "hdf5": "HDF5",
    "H5": "HDF5",
    "hwy/": "hwy",
    "mpi.h": "MPI",
    "nlohmann/": "nlohmann_json",
    "omp.h": "OpenMP",
    "libdeflate.h": "deflate",
    "png.h": "PNG",
    "toml++/": "tomlplusplus",
    "zlib.h": "ZLIB",
}


def layers() -> list[str]:
    match = re.search(r"foreach\(module ([^)]*)\)", (SOURCE / "CMakeLists.txt").read_text())
    assert match
    return match[1].split()


def declaration(module: str) -> str:
    return (SOURCE / module / "CMakeLists.txt").read_text()


def direct_uses(module: str) -> set[str]:
    lists = re.findall(r"USES\b(.*?)(?:LIBRARIES|\))", declaration(module), re.DOTALL)
    return set(re.findall(r"\w+", " ".join(lists))) & set(layers())


def reachable(module: str) -> set[str]:
    lower = direct_uses(module) & set(layers()[:layers().index(module)])
    return {module}.union(*map(reachable, lower))


def includes(file: Path, opening: str) -> list[str]:
    return re.findall(rf'^\s*#\s*include {opening}([^">]+)', file.read_text(), re.MULTILINE)


def libraries_in(file: Path) -> set[str]:
    return {library for header in includes(file, '[<"]')
            for start, library in LIBRARIES.items() if header.startswith(start)}


def faults_of(module: str) -> Iterator[str]:
    allowed = reachable(module)
    for used in sorted(direct_uses(module) - allowed):
        yield f"src/{module}/CMakeLists.txt: {used} is a higher layer"
    for file in sorted((SOURCE / module).rglob("*.[ch]*")):
        name = file.relative_to(ROOT)
        for library in libraries_in(file):
            if library.lower() not in declaration(module).lower():
                yield f"{name}: {module} does not link {library}"
        for header in includes(file, '"'):
            owner = header.split("/")[0]
            if owner == module or not (SOURCE / header).exists():
                continue
            if owner not in allowed:
                yield f"{name}: {module} may not use {header}"
            for library in libraries_in(SOURCE / header):
                yield f"{name}: {header} brings {library} out of {owner}"


def public_faults() -> Iterator[str]:
    for file in sorted((ROOT / "include").rglob("*.h")):
        for header in includes(file, '[<"]'):
            if "." in header and not header.startswith("throng/"):
                yield f"{file.relative_to(ROOT)}: a public header may not include {header}"


def main() -> int:
    faults = [fault for module in layers() for fault in faults_of(module)] + list(public_faults())
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
