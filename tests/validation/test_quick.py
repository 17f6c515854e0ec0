"""The quick subset of tools/validate, and the means by which it judges."""

import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

VALIDATION = Path(__file__).resolve().parents[2] / "tools/validation"
sys.path[:0] = [str(VALIDATION), str(VALIDATION.parent / "python")]

from claims import (Estimate, bounded, compare, extremes, holding, mean, require,  # noqa: E402
                    show, verdict)
from lab import Lab, study_path  # noqa: E402


def validate(program, *options):
    return subprocess.run([sys.executable, "-B", VALIDATION, "--programs", Path(program).parent,
                           "--quick", *options], capture_output=True, encoding="utf-8")


def with_other_rules(program, folder, settings):
    """Puts an observer into `folder` that changes every study."""
    impostor = folder / "throng-observe"
    impostor.write_text(f'#!/bin/sh\nexec "{program}-observe" "$@" {settings}\n')
    impostor.chmod(0o755)
    return folder


def test_the_quick_subset_agrees_with_its_references(program, source_dir, tmp_path):
    pytest.importorskip("matplotlib")
    done = validate(program, "--page", tmp_path / "page.md")
    assert done.returncode == 0, done.stdout + done.stderr
    overview = (tmp_path / "page.md").read_text(encoding="utf-8")
    pages = set(re.findall(r"\]\((validation/.+?)\)", overview))
    assert sum((tmp_path / page).read_text(encoding="utf-8").count("| agrees")
               for page in pages) > 200

    # The manual has these pages, and lists every known miss that was met.
    manual = (source_dir / "docs/validation.md").read_text(encoding="utf-8")
    assert pages == {f"validation/{path.name}" for path in source_dir.glob("docs/validation/*")}
    misses = re.search(r"(?s)## Known misses\n(.+?)\n\n#", overview)[1].split("\n- ")[1:]
    assert misses and [miss for miss in misses if miss not in manual] == []


def test_a_changed_rule_is_noticed(program, tmp_path):
    pytest.importorskip("matplotlib")
    with_other_rules(program, tmp_path, "model.k_w=0 model.sight=5")
    done = validate(tmp_path / "throng", "shortest-time")
    assert done.returncode == 1
    assert "DIFFERS" in done.stdout and "UNEXPLAINED" in done.stdout


@pytest.mark.parametrize("ticks, outcome", [(7, "FAILS"), (60, "passes")])
def test_a_known_miss_that_gets_worse_or_better_fails(program, tmp_path, ticks, outcome):
    pytest.importorskip("matplotlib")
    from rimea import exit_flow
    programs = with_other_rules(program, tmp_path, f"model.recovery_ticks={ticks} run.seeds=4")
    for row in exit_flow(Lab(programs, tmp_path, quick=True)).rows:
        assert row.failed and row.outcome.startswith(f"{outcome}, OUT OF BOUNDS")


def test_the_observed_runs_are_those_of_throng_run(throng, program):
    study = "papers/shortest-time-room"
    throng("run", study_path(study), "--seeds", 3, "-o", "result.h5")
    runs = Lab(Path(program).parent, throng.folder).runs(
        study, {"model.k_p": 18}, lambda run: {"seen": len(run.inside)}, seeds=3)
    with h5py.File(throng.folder / "result.h5") as result:
        assert (runs["moves_per_person"] == result["moves_per_person"][-3:]).all()
        assert (runs["seen"] == result["agent_steps"][-3:]).all()


def test_the_papers_studies_are_valid(throng, source_dir):
    studies = [study for folder in ("papers", "exact", "formulas", "search", "tutorial")
               for study in source_dir.glob(f"configs/{folder}/*.toml")]
    assert studies
    for study in studies:
        throng("check", study, "--no-trial")


def test_agreement_ends_at_four_combined_standard_errors():
    assert compare("", Estimate(11.99, 0.3), "10 ± 0.4").good
    assert compare("", Estimate(12.01, 0.3), "10 ± 0.4").failed
    assert compare("", Estimate(7.99, 0.3), "10 ± 0.4").failed
    # 9 of our runs would have an error of 0.4.
    assert compare("", Estimate(11.99, 0.3, 16), "10", runs=9).good
    assert compare("", Estimate(12.01, 0.3, 16), "10", runs=9).failed
    assert compare("", mean([60, 60]), "60").good
    assert compare("", mean([60.001, 60.001]), "60").failed
    assert compare("", mean([60, np.nan]), "60").failed
    assert mean([1, 3]) == Estimate(2, 1, 2)


def test_a_known_miss_is_held_to_four_combined_standard_errors_of_its_record():
    miss = require("", "10", "below 2", False)

    def failed(*values):
        figures = extremes([Estimate(value, 0.3) for value in values])
        return bounded(miss, figures, "10 ± 0.4, 20 ± 0.4", "A reason.").failed

    assert miss.failed and not failed(8.01, 15, 21.99) and not failed(11.99, 18.01)
    assert failed(7.99, 20) and failed(12.01, 20) and failed(10, 17.99) and failed(10, 22.01)
    assert failed(10, np.nan, 20)
    assert bounded(miss, [Estimate(10)], "10", "A reason.").outcome == "FAILS, as recorded (10)"
    assert bounded(show("", "11"), [Estimate(11)], "10").failed
    with pytest.raises(ValueError, match="no reason"):
        bounded(miss, [Estimate(10)], "10")


def test_verdicts_follow_their_parts():
    assert [verdict(True, True), verdict(True, False), verdict(False)] == [
        "holds", "holds in part", "does not hold"]
    rows = [show("", "1"), require("", "1", "2", False)]
    assert holding("A figure that is only shown is no part", rows).verdict == "does not hold"
