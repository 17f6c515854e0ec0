"""Writes the page of `throng report`."""

import argparse
import base64
import hashlib
import warnings
from importlib.resources import files
from pathlib import Path

import matplotlib.style

from ..figures.style import HOUSE_STYLE
from ..result import Result
from ..wording import counted
from . import crowd, findings, record
from .answer import answer
from .exhibit import Exhibits
from .markup import Markup, tag
from .subject import Subject

# Each returns nothing for a study that it does not concern.
SECTIONS = {
    "Plan": crowd.plan_section,
    "Verdict": findings.verdict_section,
    "Sensitivity": findings.sensitivity_section,
    "Effects": findings.effect_section,
    "Pareto set": findings.pareto_section,
    "Sweep": findings.sweep_section,
    "Spread": crowd.spread_section,
    "Over time": crowd.series_section,
    "Maps": crowd.map_section,
    "Replays": crowd.player_section,
    "Repeat it": record.record_section,
}
DESIGNS = {"sobol": "Sobol design", "morris": "Morris design", "lhs": "Latin hypercube",
           "random": "random sample", "table": "table"}


def overview(subject: Subject) -> str:
    result = subject.result
    settings = result.scene(subject.point).settings
    facts = [counted(result.facts["runs"], "run"), counted(len(result.run_counts), "point")]
    if result.design:
        facts.append(f"{DESIGNS[result.design]} of {counted(len(result.factors), 'factor')}")
    if not {"model.preset", "variant"} & {key["key"] for key in result.facts["varied"]}:
        own = any(key.startswith(("terms.", "rules.")) for key in settings)
        facts.append(f"{settings['model.preset']} model" + " with the study's own formulas" * own)
    if not result.stored("status").any():
        facts.append("no unfinished runs")
    return " · ".join([*facts, result.path.name])


def head(title: str, mark: str, script: str) -> Markup:
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # The browser itself then keeps the page offline, and runs no script but ours.
    policy = ("default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
              f"script-src 'sha256-{digest}'")
    return tag("head", tag("meta", charset="utf-8"), tag("meta", name="generator", content=mark),
               tag("meta", http_equiv="Content-Security-Policy", content=policy),
               tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
               tag("link", rel="icon", href="data:,"), tag("title", title),
               tag("style", asset("report.css")))


def asset(name: str) -> Markup:
    return Markup((files(__name__) / name).read_text(encoding="utf-8"))


def page(subject: Subject, mark: str) -> str:
    result = subject.result
    title = result.facts["title"] or result.path.stem
    exhibits = Exhibits(result.path.stem)
    links, sections = [], []
    for heading, write in SECTIONS.items():
        if content := write(subject, exhibits):
            anchor = heading.lower().replace(" ", "-")
            links.append(tag("a", heading, href=f"#{anchor}"))
            sections.append(tag("section", tag("h2", heading), content, id=anchor))
    script = asset("report.js")
    body = tag("body",
               tag("header", tag("div", "Throng report", class_="brand"), tag("h1", title),
                   tag("div", overview(subject), class_="facts"), answer(subject),
                   tag("nav", links)),
               tag("main", sections), tag("script", script))
    return "<!DOCTYPE html>\n" + tag("html", head(title, mark, script), body, lang="en") + "\n"


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("python -m throng report", description=__doc__)
    parser.add_argument("result")
    parser.add_argument("page", type=Path)
    parser.add_argument("mark", help="the comment by which the program knows its own files")
    parser.add_argument("--metric")
    parser.add_argument("--point", type=int)
    options = parser.parse_args(arguments)
    warnings.filterwarnings("ignore", "Glyph .* missing")
    with matplotlib.style.context(["default", HOUSE_STYLE]):
        text = page(Subject(Result(options.result), options.metric, options.point), options.mark)
    options.page.write_text(text, encoding="utf-8", errors="replace")
    return 0
