"""Every command and flag of release 1, called as a script of its time would. Only ever add."""

import csv
import io
import json
import re
import shutil

import h5py
import pytest

SUMMARY_KEYS = {"title", "complete", "runs", "planned_runs", "confidence", "main_metric",
                "varied", "metrics", "rows", "curves", "warnings"}
ANALYZE_KEYS = {"title", "complete", "runs", "planned_runs", "confidence", "main_metric",
                "varied", "metrics", "rows", "require", "verdicts", "warnings"}


@pytest.fixture(autouse=True)
def fixtures(throng, source_dir):
    shutil.copytree(source_dir / "tests/fixtures/release-1", throng.folder, dirs_exist_ok=True)
    shutil.unpack_archive(throng.folder / "files.tar.xz", throng.folder)


def rows(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))


def test_help_and_version(throng):
    assert re.search(r"\d+\.\d+\.\d+", throng("--version").stdout)
    for command in ["import", "check", "explain", "run", "status", "merge", "job", "summary",
                    "analyze", "replay", "report"]:
        assert command in throng("--help").stdout
        assert throng(command, "-h").stdout == throng(command, "--help").stdout != ""


def test_check_and_explain(throng):
    throng("check", "corner.toml", "--set", "crowds.everyone.count=5", "--seeds", 2)
    assert "E" in throng("check", "corner.toml", "--point", 1, "--draw", "grid.svg",
                         "--no-trial").stdout
    assert "<svg" in (throng.folder / "grid.svg").read_text()
    for topic in ["model.friction", "crowds", "attraction"]:
        assert topic in throng("explain", topic).stdout
    assert "calibrated" in throng("explain").stdout
    assert "`k_s`" in throng("explain", "--markdown").stdout


def test_run_status_and_merge(throng):
    study = ["run", "building.toml", "--set", "run.max_time=400", "--seeds", 3]
    throng(*study, "-o", "a.h5", "--shard", "0/2", "--threads", 2, "--parallel", "cells",
           "--simd", "portable", "--time-limit", "03:59:00")
    assert throng("status", "a.h5", "--count").stdout.strip() == "3"
    assert "3 of 6" in throng("status", "a.h5").stdout
    throng("merge", "a.h5", "--require-complete", status=75)
    quiet = throng(*study, "--output", "a.h5", "--shard", "1/2", "--parallel", "runs", "--simd",
                   "auto", "--time-limit", "4h", "--quiet")
    assert quiet.stdout == ""
    throng("merge", "a.h5")
    throng(*study, status=2)
    throng(*study, "--overwrite", "--parallel", "auto", "--time-limit", "90s")
    with h5py.File(throng.folder / "building-longer.h5") as released:
        expected = released["evacuation_time"][:].reshape(2, 4)[:, :3].ravel().tolist()
    for name in ["a.h5", "building.h5"]:
        with h5py.File(throng.folder / name) as file:
            assert file["evacuation_time"][:].tolist() == expected


def test_job(throng):
    job = ["job", "corner.toml", "--set", "model.k_s=3", "--seeds", 8, "--result", "out.h5",
           "--cores", 2, "--time", "4h", "--partition", "short", "--account", "crowds"]
    script = throng(*job, "--nodes", 2).stdout
    for word in ["#SBATCH", "model.k_s=3", "out.h5", "short", "crowds"]:
        assert word in script
    throng(*job, "--array", 4, "-o", "job.sbatch")
    throng(*job, "--array", 2, "--output", "job.sbatch", "--overwrite")
    assert "--array=0-1" in (throng.folder / "job.sbatch").read_text()


def test_summary(throng):
    assert "evacuation_time" in throng("summary", "design.h5", "--format", "table", "--all").stdout
    chosen = rows(throng("summary", "building.h5", "--format", "csv", "--metric", "steps",
                         "--metric", "lines.middle.count", "--point", 1))
    assert {(row["point"], row["metric"]) for row in chosen} == {
        ("1", "steps"), ("1", "lines.middle.count")}
    assert list(chosen[0])[:9] == ["point", "model.friction", "metric", "statistic", "factor",
                                   "value", "low", "high", "bound"]
    pooled = rows(throng("summary", "design.h5", "--pooled", "--format", "csv"))
    assert {row["statistic"] for row in pooled} >= {"n", "mean"}
    runs = rows(throng("summary", "building.h5", "--runs"))
    assert len(runs) == 8 and list(runs[0])[:7] == [
        "run", "point", "replicate", "seed", "model.friction", "status", "steps"]
    page = json.loads(throng("summary", "building.h5", "--format", "json", "--curves").stdout)
    assert set(page) >= SUMMARY_KEYS


def test_analyze(throng):
    def statistics(*arguments):
        return {row["statistic"] for row in rows(throng("analyze", *arguments, "--format", "csv"))}

    assert "ST" in statistics("design.h5", "--metric", "steps", "--resamples", 100, "--point", 0)
    assert "difference" in statistics("ring.h5", "--compare", 1, 0)
    assert "pareto_member" in statistics("ring.h5", "--pareto", "agent_steps",
                                         "--pareto", "max:lines.gate.count")
    require = ["analyze", "building-more.h5", "--strict", "--require", "lines.middle.count", 0.5]
    throng(*require, 0, "--all", "--format", "table", status=3)
    throng(*require, 0, "--most", 1, status=3)
    throng("analyze", "corner-more.h5", "--strict", "--require", "evacuation_time", 0.5, 999)
    page = json.loads(throng("analyze", "building.h5", "--format", "json").stdout)
    assert set(page) >= ANALYZE_KEYS


def test_replay(throng):
    for choice in [["--run", "median"], ["--run", "p95", "--metric", "steps"],
                   ["--run", "worst", "--point", 1], ["--point", 1, "--replicate", 2]]:
        throng("replay", "corner.h5", *choice, "-o", "run.txt")
    throng("replay", "corner.h5", "--run", 5, "--output", "same.txt")
    assert (throng.folder / "run.txt").read_text() == (throng.folder / "same.txt").read_text()
    throng.write("notes", "run.h5")
    throng("replay", "corner.h5", "--run", 0, "-o", "run.h5", "--overwrite")
    assert h5py.is_hdf5(throng.folder / "run.h5")
    throng("replay", "building.h5", "--steps", "0,10:20:5,end", "--field", "trace", "-o", "run.png")
    assert (throng.folder / "run.png").read_bytes().startswith(b"\x89PNG")


def test_report(throng):
    throng.write("notes", "page.html")
    throng("report", "corner.h5", "-o", "page.html", "--metric", "steps", "--point", 1,
           "--overwrite")
    assert "A door near a corner" in (throng.folder / "page.html").read_text()


def test_import(throng):
    drawing = pytest.importorskip("ezdxf").new()
    for layer, x, width in [("Floor", 0, 400), ("exits", 0, 40), ("distributions", 200, 160)]:
        corners = [(x, 0), (x + width, 0), (x + width, 200), (x, 200)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    drawing.saveas(throng.folder / "hall.dxf")
    for output in [["-o", "hall"], ["--output", "hall", "--overwrite"]]:
        throng("import", "hall.dxf", *output, "--layer", "Floor=walkable", "--unit", "cm")
    throng("check", "hall/study.toml", "--no-trial")
    assert "POLYGON" in (throng.folder / "hall/plan.wkt").read_text()
