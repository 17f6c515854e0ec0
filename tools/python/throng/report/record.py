"""The section that lets a reader repeat the study."""

import shlex
from typing import Any

from ..result import open_file, read, thinned
from ..wording import counted, setting_text
from .exhibit import Exhibits
from .markup import Markup, data_url, note, table, tag
from .subject import Subject

MOST_TEXT = 100_000  # letters of a study file that are shown; a link saves all of it
MOST_SAVED_BYTES = 400_000
MOST_SETTINGS = 1000


def setting_list(settings: dict[str, str]) -> Markup:
    return tag("dl", [tag("div", tag("dt", tag("code", key)),
                          tag("dd", value if len(value) <= 200 else value[:200] + "…"))
                      for key, value in list(settings.items())[:MOST_SETTINGS]], class_="settings")


def folded(summary: str, *content: Any) -> Markup:
    return tag("details", tag("summary", summary), *content, class_="printed")


def launch_table(provenance: Any) -> Markup:
    columns = [read(provenance[name]) for name in ("started", "command", "runs", "wall_seconds")]
    return table(["started (UTC)", "command", "runs", "wall time (s)"],
                 [[started[:16].replace("T", " "), tag("code", command), f"{runs:,}",
                   f"{seconds:,.1f}"]
                  for started, command, runs, seconds in thinned(list(zip(*columns)), 20)], 2)


def input_links(inputs: Any) -> list[Any]:
    """The resolved settings and the files that they name, as far as the page can carry them."""
    files = {"study.toml": read(inputs["settings"]).encode()}
    files |= {item.attrs["path"]: item[()].tobytes() for name, item in inputs.items()
              if name.startswith("file_")}
    links: list[Any] = []
    room = MOST_SAVED_BYTES
    for name, content in files.items():
        fits = len(content) <= room
        room -= len(content) * fits
        links += [(" with " if len(links) == 2 else ", ") if links else None,
                  tag("a", name, download=name.rpartition("/")[2],
                      href=data_url("application/octet-stream", content)) if fits
                  else f"{name} (too large for this page; it is in the result file's /inputs)"]
    return links


def record_section(subject: Subject, _: Exhibits) -> list[Any]:
    result, attributes = subject.result, subject.result.attributes
    settings = result.scene(subject.point).settings
    model = {key: value for key, value in settings.items() if key.startswith("model.")}
    varied = {key: ", ".join(map(setting_text, values)) for key, values in result.sweep.items()}
    at = f" at point {subject.point}" if len(result.run_counts) > 1 else ""
    with open_file(result.path) as file:
        provenance = file.get("provenance")  # some strip it before they publish a file
        return [
            tag("p", f"Throng {attributes['throng_version']} made these runs, under rules version "
                f"{attributes['rules_version']}. Under the same rules, the same settings give the "
                "same results bit for bit, on any machine."),
            tag("p", "With every default and override spelled out, the study is ",
                input_links(file["inputs"]), ". To repeat it:"),
            tag("pre", shlex.join(["throng", "run", "study.toml", "-o", result.path.name])),
            [launch_table(provenance), note(f"Built with {provenance.attrs['build']}."),
             folded("The study file as given", tag("pre", read(provenance["study"])[:MOST_TEXT]))
             ] if provenance else None,
            folded(f"The sweep: {counted(len(varied), 'setting')}", setting_list(varied))
            if varied else None,
            folded(f"The model and its conventions{at}", setting_list(model)),
            folded(f"All other settings{at}", setting_list(
                {key: value for key, value in settings.items() if key not in model}))]
