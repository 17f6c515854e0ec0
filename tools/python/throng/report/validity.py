"""The model, and how far it has been tested. tools/validate --record writes what is quoted here."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

from ..scene import Scene
from ..wording import capitalised, counted, listed
from .markup import badge, folded, note, reason_cell, table, tag
from .subject import Subject

GUIDELINES = ("RiMEA", "IMO", "NIST")
GOOD = ("passes", "met", "holds")
OWN_TABLES = {"terms": "term", "rules": "rule", "fields": "field", "state": "state of a person",
              "constants": "constant", "metrics": "metric"}
OF_THE_GRID = ("plan.cell_size", "run.time_step")


@cache
def records() -> list[dict[str, Any]]:
    folder = files(__package__) / "validation"
    return [json.loads(file.read_bytes()) for file in sorted(folder.iterdir(), key=str)
            if file.name.endswith(".json")]


def claims_on(preset: str) -> list[dict[str, Any]]:
    """The misses first, and then in the order of the tests' numbers."""
    def rank(claim: dict[str, Any]) -> tuple[bool, list[str]]:
        test = re.split(r"(\d+)", claim["statement"].partition(":")[0])
        return claim["verdict"] in GOOD, [part.zfill(4) for part in test]

    return sorted((claim for record in records() for claim in record["claims"]
                   if preset in claim["presets"]), key=rank)


def guideline_of(claim: dict[str, Any]) -> str | None:
    return next((name for name in GUIDELINES if claim["statement"].startswith(name)), None)


def tally(claims: list[dict[str, Any]]) -> str:
    """Such as "12 of 14 RiMEA tests and 1 of 2 IMO tests"."""
    groups = {name: [claim["verdict"] in GOOD for claim in claims if guideline_of(claim) == name]
              for name in GUIDELINES}
    return listed([f"{sum(good)} of {counted(len(good), name + ' test')}"
                   for name, good in groups.items() if good])


def departures(subject: Subject, scene: Scene) -> list[list[str]]:
    """Each setting of the model that is not the preset's: its key, and both values."""
    varied = set(subject.result.varied_keys) - {"model.preset"}
    return [[key, usual, "varied" if key in varied else scene.settings[key]] for key in scene.given
            if key in OF_THE_GRID or re.match(r"(crowds\..*\.)?model\.(?!preset)", key)
            for usual in [scene.preset["values"].get(key[max(key.rfind("model."), 0):], "")]
            if key in varied or usual != scene.settings[key]]


def has_own_rules(scene: Scene) -> bool:
    return any(key.startswith(("terms.", "rules.")) for key in scene.settings)


def standing(subject: Subject, scene: Scene) -> str:
    """In a sentence, what is known of how the model fits real crowds."""
    preset = scene.settings["model.preset"]
    if not (tests := tally(claims_on(preset))):
        return (f"No RiMEA, IMO or NIST test of the {preset} preset is on record, so these results "
                "are no basis for judging a real building.")
    changed = departures(subject, scene) or has_own_rules(scene)
    return f"The {preset} preset passes {tests}." + (
        " This study changes the model, so those tests may not hold for it." if changed else "")


def claim_table(claims: list[dict[str, Any]]) -> Any:
    def remarks(claim: dict[str, Any]) -> str:
        missed = [f"{capitalised(measure)}: {ours} (wanted: {reference})."
                  for measure, ours, reference in claim["missed"][:3]]
        return " ".join(filter(None, [*(claim["reasons"] or missed), claim["remark"]]))

    return table(["outcome", "test", "note"], [
        [badge("pass" if claim["verdict"] in GOOD else "fail", capitalised(claim["verdict"])),
         claim["statement"], reason_cell(remarks(claim))] for claim in claims], 2)


def test_part(preset: str) -> list[Any]:
    fitted = [text for record in records() if (text := record["fitted_to"].get(preset))]
    if not (claims := claims_on(preset)):
        return [tag("p", fitted or "No fit to measurements of real crowds is on record for it.")]
    untried = [name for name in GUIDELINES if name not in map(guideline_of, claims)]
    limits = [claim for claim in claims if claim["verdict"] not in GOOD or claim["reasons"]]
    others = [claim for claim in claims if claim not in limits]
    return [tag("p", tag("b", "What it was fitted to. "), " ".join(fitted)) if fitted else None,
            tag("h4", "Tests that it fails, and its known misses") if limits else None,
            claim_table(limits) if limits else None,
            folded(f"The {counted(len(others), 'other test')}, all passed", claim_table(others))
            if others else None,
            note("These outcomes are the output of this release's tools/validate. They are the "
                 "authors' own runs against criteria that are partly second-hand or their own, "
                 "and no certificate."
                 + f" No test of {listed(untried)} is on record for it." * bool(untried))]


def formula_part(subject: Subject, scene: Scene) -> list[Any]:
    """Each of the study's own definitions on one line."""
    definitions: dict[tuple[str, str], list[str]] = {}
    varied = subject.result.varied_keys
    for key in scene.given:
        kind, _, rest = key.partition(".")
        if kind in OWN_TABLES:
            name, _, part = rest.partition(".")
            value = scene.settings[key] + " (varied)" * (key in varied)
            definitions.setdefault((kind, name), []).append(f"{part} = {value}" if part else value)
    if not definitions:
        return []
    terms = " + ".join(name for kind, name in definitions if kind == "terms")
    rows = [[OWN_TABLES[kind], tag("code", name + (": " if kind in ("fields", "state", "metrics")
                                                   else " = ") + "; ".join(parts))]
            for table_name in OWN_TABLES for (kind, name), parts in definitions.items()
            if kind == table_name]
    return [tag("h3", "The study's own formulas"),
            tag("p", "The utility of a move is ", tag("code", f"U = U(preset) + {terms}"), ".")
            if terms else None, table(["kind", "definition"], rows, 2)]


def model_part(subject: Subject, scene: Scene) -> list[Any]:
    preset, attributes = scene.settings["model.preset"], subject.result.attributes
    changed = departures(subject, scene)
    return [
        tag("h3", "The model"),
        tag("p", f"Throng {attributes['throng_version']} (rules version "
            f"{attributes['rules_version']}) moves each person on a grid of {scene.cell_size:g} m, "
            f"in steps of {scene.time_step:g} s. The preset is ", tag("b", preset),
            f": {scene.preset['meaning']} It knows nothing of smoke, heat, lifts or the pressure "
            "in a crowd" + ", beyond the study's own formulas." * has_own_rules(scene)
            + "." * (not has_own_rules(scene))),
        tag("p", standing(subject, scene)),
        table(["changed setting", "in the preset", "in this study"],
              [[tag("code", key), *values] for key, *values in changed]) if changed else None,
        test_part(preset), formula_part(subject, scene)]
