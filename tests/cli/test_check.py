"""`check` and `explain`, and the studies and pages that we ship."""

import re
import xml.etree.ElementTree as xml

import h5py


def test_check_shows_the_grid_the_runs_and_the_cost(throng, room):
    study = throng.write(room + '[sweep]\n"exits.door.width" = [2, 3.2]\n')
    shown = throng("check", study).stdout
    assert "######EE######\n#............#\n" in shown
    assert "16 runs = 2 points x 8 seeds" in shown
    assert "exits.door.width: 3.2 becomes 3 cells" in shown
    assert re.search(r"CPU +about \S+ core-hours", shown)
    assert re.search(r"Memory +about \S+ MB", shown)
    second = throng("check", study, "--point", 1, "--no-trial").stdout
    assert "#####EEE######\n" in second and "core-hours" not in second


def test_the_estimate_of_the_file_is_of_the_right_size(throng, room):
    study = room + "[record]\nrun_groups = 0\n"
    shown = throng("check", throng.write(study), "--seeds", 3000).stdout
    estimate = 1e3 * float(re.search(r"File +about (\S+) kB", shown)[1])
    with h5py.File(throng.result(study, "--seeds", 3000)) as result:
        stored = sum(item.nbytes for item in result.values() if isinstance(item, h5py.Dataset))
    assert stored / 2 < estimate < stored * 2


def test_check_draws_the_grid_but_never_over_the_study(throng, source_dir):
    throng("check", source_dir / "configs/building.toml", "--draw", "grid.svg", "--no-trial")
    assert xml.parse(throng.folder / "grid.svg").getroot().tag.endswith("svg")
    assert ".svg" in throng("check", "s.toml", "--draw", "s.toml", status=2).stderr


def test_a_fault_at_the_last_point_stops_everything(throng, room):
    study = throng.write(room + '[sweep]\n"crowds.everyone.count" = [10, 121]\n')
    for command in (["check"], ["run", "-o", "out.h5"]):
        message = throng(*command, study, status=2).stderr
        assert "study.toml:21: crowds.everyone.count: 121 people do not fit" in message
    assert [path.name for path in throng.folder.iterdir()] == ["study.toml"]


def test_every_shipped_study_is_valid_without_warnings(throng, source_dir):
    studies = sorted((source_dir / "configs").glob("*.toml"))
    assert studies
    for study in studies:
        assert throng("check", study, "--no-trial").stderr == "", study


def test_the_examples_are_valid_unchanged(throng, shared_dir):
    studies = sorted((shared_dir / "examples").glob("*.toml"))
    assert studies
    for study in studies:
        throng("check", study, "--no-trial")


def test_the_manuals_examples_are_valid(throng, source_dir):
    page = (source_dir / "docs/study-file.md").read_text(encoding="utf-8")
    first, *additions = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert additions
    for addition in ["", *additions]:
        throng("check", throng.write(first + addition), "--no-trial")


def test_explain_answers_for_a_key_a_preset_and_a_slip(throng):
    assert "a number from 0 to 1" in throng("explain", "model.friction").stdout
    assert "* model.neighbours = 8" in throng("explain", "attraction").stdout
    assert "[crowds.NAME]" in throng("explain").stdout
    assert "Did you mean friction?" in throng("explain", "frictoin", status=2).stderr


def test_the_reference_page_is_current(throng, source_dir):
    page = (source_dir / "docs/settings.md").read_text(encoding="utf-8")
    remedy = "run: throng explain --markdown > docs/settings.md"
    assert throng("explain", "--markdown").stdout == page, remedy
