"""The section that lets a reader repeat the study."""

import json
import re
import shlex
from pathlib import PurePosixPath
from typing import Any

from ..result import open_file, read, thinned
from ..wording import counted, setting_text
from .exhibit import Exhibits
from .markup import Markup, download, folded, note, table, tag
from .subject import Subject

MOST_TEXT = 100_000  # letters of a study file that are shown; a link saves all of it
MOST_SAVED_BYTES = 2_000_000  # as the page holds them
MOST_PLAIN_BYTES = 200_000
MOST_SETTINGS = 1000
MEDIA_TYPE = "application/octet-stream"


def setting_list(settings: dict[str, str]) -> Markup:
    return tag("dl", [tag("div", tag("dt", tag("code", key)),
                          tag("dd", value if len(value) <= 200 else value[:200] + "…"))
                      for key, value in list(settings.items())[:MOST_SETTINGS]], class_="settings")


def launch_table(provenance: Any) -> Markup:
    columns = [read(provenance[name]) for name in ("started", "command", "runs", "wall_seconds")]
    return table(["started (UTC)", "command", "runs", "wall time (s)"],
                 [[started[:16].replace("T", " "), tag("code", command), f"{runs:,}",
                   f"{seconds:,.1f}"]
                  for started, command, runs, seconds in thinned(list(zip(*columns)), 20)], 2)


def saved_names(paths: list[str]) -> dict[str, str]:
    """Names that any browser saves as they are, and that differ even where case does not count."""
    names: dict[str, str] = {}
    taken = {"study.toml"}
    for path in paths:
        own = PurePosixPath(re.sub(r"[^\w./-]", "_", path, flags=re.ASCII))
        stem = own.stem.strip(".-")[:80] or "file"
        name, copies = stem + own.suffix, 1
        while name.lower() in taken:
            copies += 1
            name = f"{stem}-{copies}{own.suffix}"
        taken.add(name.lower())
        names[path] = name
    return names


def with_names(settings: str, names: dict[str, str]) -> str:
    """The stored study, naming its files as they are saved. Only their content decides a run."""
    quoted = {json.dumps(path, ensure_ascii=False): f'"{name}"' for path, name in names.items()}

    def renamed(match: re.Match[str]) -> str:
        return quoted.get(match[0], match[0])

    def in_value(match: re.Match[str]) -> str:
        return match[1] + re.sub(r'"(?:[^"\\]|\\.)*"', renamed, match[2])

    return re.sub(r"(?m)^(.*? = )(.*)", in_value, settings)


def input_links(inputs: Any) -> list[Any]:
    """The resolved settings and the files that they name, as far as the page can carry them."""
    stored = {item.attrs["path"]: item for name, item in inputs.items() if name.startswith("file_")}
    names = saved_names(list(stored))
    settings = with_names(read(inputs["settings"]), names).encode()
    links: list[Any] = [
        download("study.toml", "study.toml", MEDIA_TYPE, settings, MOST_PLAIN_BYTES)]
    room = MOST_SAVED_BYTES
    for path, item in stored.items():
        name = names[path]
        link = download(name, name, MEDIA_TYPE, item[()].tobytes(), MOST_PLAIN_BYTES)
        fits = len(link) <= room
        room -= len(link) * fits
        links += [", " if len(links) > 1 else " with ", link if fits else
                  f"{name} (too large for this page: copy {path}, or the bytes of {item.name} in "
                  "the result file)"]
    return links


def record_section(subject: Subject, _: Exhibits) -> list[Any]:
    result, attributes = subject.result, subject.result.attributes
    settings = subject.scene(subject.point).settings
    model = {key: value for key, value in settings.items() if key.startswith("model.")}
    varied = {key: ", ".join(map(setting_text, values)) for key, values in result.sweep.items()}
    at = subject.at(subject.point)
    with open_file(result.path) as file:
        provenance = file.get("provenance")  # some strip it before they publish a file
        return [
            tag("p", f"Throng {attributes['throng_version']} made these runs, under rules version "
                f"{attributes['rules_version']}. Under the same rules, the same settings give the "
                "same results bit for bit, on any machine."),
            tag("p", "With every default and override spelled out, the study is ",
                input_links(file["inputs"]), ". Save what is linked into an empty folder, and run "
                "there:"),
            tag("pre", shlex.join(["throng", "run", "study.toml", "-o", result.path.name])),
            [launch_table(provenance), note(f"Built with {provenance.attrs['build']}."),
             folded("The study file as given", tag("pre", read(provenance["study"])[:MOST_TEXT]))
             ] if provenance else None,
            folded(f"The sweep: {counted(len(varied), 'setting')}", setting_list(varied))
            if varied else None,
            folded(f"The model and its conventions{at}", setting_list(model)),
            folded(f"All other settings{at}", setting_list(
                {key: value for key, value in settings.items() if key not in model}))]
