"""The section on how a search came to its answer."""

import re
from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from ..estimates import Estimate, Quantity
from ..figures import searches
from ..figures.searches import Search, factor_of
from ..wording import capitalised, counted, setting_text
from .exhibit import Exhibits, small_width
from .markup import gallery, note, table, tag
from .subject import Subject
from .tables import cells

MOST_FIGURES = 12


def search_sentences(subject: Subject) -> list[str]:
    """The program's answer and its notes, with words in the place of keys."""
    if not subject.search:
        return []
    result, search = subject.result, subject.search
    keys = sorted([*result.factors, *(name for name in result.metrics if not name.isalpha())],
                  key=len, reverse=True)
    pattern = rf"(?<![\w.])({'|'.join(map(re.escape, keys))})(?!\w|\.\w)( =)?"

    def in_words(found: re.Match[str]) -> str:
        is_fitted = bool(found[2]) and search["method"] == "calibrate"
        return result.quantity(found[1]).long_name + " is" * is_fitted

    return [re.sub(pattern, in_words, text) for text in [search["sentence"], *search["notes"]]]


def paths(search: Search, exhibits: Exhibits, width: str = "") -> list[Any]:
    count = min(len(search["factors"]), MOST_FIGURES)
    return [exhibits.show(partial(searches.path, search=search, index=index),
                          f"The values of {factor_of(search, index).long_name} that were tried.",
                          width or small_width(count), 200) for index in range(count)]


def threshold_part(subject: Subject, search: Search, exhibits: Exhibits) -> list[Any]:
    return [tag("p", "The search first locates the value with a few runs at each candidate, and "
                "then confirms it with seeds that it has not used. Only those decide it."),
            gallery([exhibits.show(partial(searches.misses, search=search),
                                   "How often each candidate missed the limit.", height=200),
                     paths(search, exhibits, "half")])]


def optimum_part(subject: Subject, search: Search, exhibits: Exhibits) -> list[Any]:
    objectives = [subject.result.quantity(own["name"]) for own in search["objectives"]]
    factors = [factor_of(search, index) for index in range(len(search["factors"]))]
    rows = [[*map(setting_text, best["values"]), *(
        text for mean in best["means"]
        for text in cells(Estimate.of(mean, mean.get("lower_bound", False),
                                      mean.get("partial", False))))]
            for best in search["best"]]
    header = [*(factor.label for factor in factors),
              *(title for own in objectives for title in (own.label, subject.interval))]
    shown = [exhibits.show(partial(searches.progress, search=search, objective=own, index=index),
                           f"The mean {own.long_name} of each candidate, as the search went on.",
                           "half" if len(objectives) > 1 else "full")
             for index, own in enumerate(objectives)]
    if len(objectives) > 1:
        shown.insert(0, exhibits.show(
            partial(searches.front, search=search, first=objectives[0], second=objectives[1]),
            "The candidates, and the front that none of them beats.", "full", 340))
    return [tag("p", "A candidate with few runs can look better than it is, so the answer's value "
                "comes from seeds that the search did not use."),
            table(header, rows, len(factors)) if rows else None, gallery(shown),
            gallery(paths(search, exhibits))]


def calibration_part(subject: Subject, search: Search, exhibits: Exhibits) -> list[Any]:
    fits: dict[str, list[dict[str, Any]]] = {}
    for row in search["fit"]:
        fits.setdefault(row["metric"], []).append(row)
    shown = []
    for name, rows in list(fits.items())[:MOST_FIGURES]:
        metric, is_curve = subject.result.quantity(name), rows[0]["time"] is not None
        shown.append(exhibits.show(partial(searches.fit, rows=rows, metric=metric),
                                   f"{capitalised(metric.long_name)}: the fit against the data.",
                                   "full" if len(fits) == 1 else "half", 260 * is_curve))
    factors = {own["key"]: factor_of(search, index) for index, own in enumerate(search["factors"])}
    return [tag("h3", "The fit"), gallery(shown), posterior_part(search, factors, exhibits),
            tag("h3", "The way there"), gallery(paths(search, exhibits))]


def posterior_part(search: Search, factors: dict[str, Quantity], exhibits: Exhibits) -> list[Any]:
    if not (found := search["posterior"]):
        return []
    rows = [[factors[own["key"]].label, *cells(estimate),
             f"{own['prior_low']:.4g} to {own['prior_high']:.4g}",
             "" if own["determined"] else "the data do not determine it"]
            for own in found for estimate in [Estimate(own["median"], own["low"], own["high"])]]
    return [tag("h3", "The parameters"),
            table(["parameter", "median", "90% interval", "90% of the prior", "note"], rows),
            gallery([exhibits.show(
                partial(searches.posterior, found=own, factor=factors[own["key"]]),
                f"What the data say about {factors[own['key']].long_name}.",
                small_width(len(found)), 170) for own in found[:MOST_FIGURES]])]


def rare_event_part(subject: Subject, search: Search, exhibits: Exhibits) -> list[Any]:
    result = subject.result
    pilot = result.stored("evacuation_time", slice(int(result.run_counts[0])))
    shown = [exhibits.show(partial(searches.tail, search=search, times=pilot),
                           "How far the limit lies beyond the pilot's plain runs.")]
    split = [own["point"] for own in search["candidates"] if own["phase"] == "split"]
    if len(estimates := result.stored("splitting.estimate")[
            np.isin(result.stored("point_id"), split)]) and search["probability"]:
        shown.append(exhibits.show(partial(searches.populations, estimates=estimates),
                                   "The estimates of the fresh populations."))
    return [gallery(shown)]


PARTS = {"threshold": threshold_part, "optimize": optimum_part, "calibrate": calibration_part,
         "rare-event": rare_event_part}


def search_section(subject: Subject, exhibits: Exhibits) -> list[Any]:
    if not (search := subject.search):
        return []
    for factor in search.get("factors", []):
        factor["long_name"] = subject.result.quantity(factor["key"]).long_name
    candidates = search.get("candidates", [])
    skipped = Counter(own["invalid"] for own in candidates if own["invalid"])
    budget = f" of a budget of {search['budget']:,}" if search["budget"] else ""
    write = PARTS.get(search["method"])
    return [tag("p", f"It {'took' if search['finished'] else 'has so far taken'} "
                f"{counted(search['runs'], 'run')}{budget}, in "
                f"{counted(search['generations'], 'generation')}."),
            write(subject, search, exhibits)
            if write and any(own["runs"] for own in candidates) else None,
            note(f"{counted(sum(skipped.values()), 'candidate')} could not run. The commonest "
                 f"reason: {skipped.most_common(1)[0][0]}") if skipped else None]
