"""The quick subset of tools/validate, and the means by which it judges."""

import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

VALIDATION = Path(__file__).resolve().parents[2] / "tools/validation"
sys.path.insert(0, str(VALIDATION))

from claims import Estimate, compare, mean, require, verdict  # noqa: E402
from lab import Lab, study_path  # noqa: E402


def validate(program, *options):
    return subprocess.run([sys.executable, "-B", VALIDATION, "--programs", Path(program).parent,
                           "--quick", *options], capture_output=True, encoding="utf-8")


def test_the_quick_subset_agrees_with_its_references(program, tmp_path):
    pytest.importorskip("matplotlib")
    done = validate(program, "--page", tmp_path / "page.md")
    assert done.returncode == 0, done.stdout + done.stderr
    assert (tmp_path / "page.md").read_text(encoding="utf-8").count("| agrees") > 200


def test_a_changed_rule_is_noticed(program, tmp_path):
    pytest.importorskip("matplotlib")
    impostor = tmp_path / "throng-observe"
    impostor.write_text(f'#!/bin/sh\nexec "{program}-observe" "$@" model.k_w=0 model.sight=5\n')
    impostor.chmod(0o755)
    done = validate(tmp_path / "throng", "shortest-time")
    assert done.returncode == 1
    assert "DIFFERS" in done.stdout and "UNEXPLAINED" in done.stdout


def test_the_observed_runs_are_those_of_throng_run(throng, program):
    study = "papers/shortest-time-room"
    throng("run", study_path(study), "--seeds", 3, "-o", "result.h5")
    runs = Lab(Path(program).parent, throng.folder).runs(
        study, {"model.k_p": 18}, lambda run: {"seen": len(run.inside)}, seeds=3)
    with h5py.File(throng.folder / "result.h5") as result:
        assert (runs["moves_per_person"] == result["moves_per_person"][-3:]).all()
        assert (runs["seen"] == result["agent_steps"][-3:]).all()


def test_the_papers_studies_are_valid(throng, source_dir):
    studies = [*source_dir.glob("configs/papers/*.toml"), *source_dir.glob("configs/exact/*.toml")]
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


def test_a_known_failure_is_shown_and_verdicts_follow_their_parts():
    row = require("", "3", "below 2", False, known="A reason.")
    assert (row.outcome, row.failed) == ("FAILS", False)
    assert [verdict(True, True), verdict(True, False), verdict(False)] == [
        "holds", "holds in part", "does not hold"]
