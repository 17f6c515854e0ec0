"""`check` and `explain`, and the studies and pages that we ship."""

import json
import re
import xml.etree.ElementTree as xml

import h5py
import pytest
import xarray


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
        warnings = throng("check", study, "--no-trial").stderr.splitlines()
        # The limits of a model are no fault of the study.
        assert [line for line in warnings if "known limit" not in line] == [], study


JUDGED = """
units = "metric"
plan.room = [8.0, 8.0]
exits.north = { wall = "north", width = 1.2 }
exits.south = { wall = "south", width = 1.2 }
crowds.everyone.count = 20
run.seeds = 2
analysis.require = { metric = "evacuation_time", quantile = 0.5, below = 60.0 }
"""
PREPARED = "crowds.everyone.delay = 2.0\ncrowds.everyone.informed = 0.5\n"


@pytest.mark.parametrize("preset, more, limits", [
    ("classic", "", ["not fitted to real crowds"]),
    ("calibrated", PREPARED.splitlines()[0], ["above design flows"]),
    ("egress", "", ["above design flows", "pre-movement time", "knows every queue"]),
    ("egress-sfpe", PREPARED, []),
])
def test_a_verdict_in_metres_comes_with_the_known_limits(throng, preset, more, limits):
    study = f'{JUDGED}model.preset = "{preset}"\n{more}'
    shown = throng("check", throng.write(study), "--no-trial").stderr.splitlines()
    with h5py.File(throng.result(study)) as result:
        stored = list(result["audit/warning_text"].asstr())
    for warnings in (shown, stored):
        known = [text for text in warnings if "known limit" in text]
        assert len(known) == len(limits) and all(map(str.__contains__, known, limits)), known
    unjudged = throng.write(study.replace("analysis.", "# "))
    assert "known limit" not in throng("check", unjudged, "--no-trial").stderr


def test_the_examples_are_valid_unchanged(throng, shared_dir):
    studies = sorted((shared_dir / "examples").glob("*.toml"))
    assert studies
    for study in studies:
        throng("check", study, "--no-trial")


def test_the_manuals_examples_are_valid(throng, source_dir):
    page = (source_dir / "docs/study-file.md").read_text(encoding="utf-8")
    first, *additions = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert additions
    throng.write("exits.door.width\n0.8\n1.2\n", "candidates.csv")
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


CORRIDOR = """units = "grid"
plan.room = [24, 3]
exits.west = { wall = "west", width = 3 }
exits.east = { wall = "east", width = 3 }
crowds.a = { area = [0, 0, 9, 3], count = 24, exits = ["east"] }
run = { seeds = 4, max_time = 2000 }
"""


def test_check_names_the_cause_of_a_gridlock_and_a_remedy_that_works(throng):
    study = throng.write(CORRIDOR)
    counterflow = "crowds.b={area=[15, 0, 9, 3], count=24, exits=['west']}"
    waypoint = ["plan.room=[24, 11]", "model.k_s=10",
                "crowds.a={area=[0, 0, 9, 11], count=70, waypoints=[[12, 5, 1, 1]]}"]
    for changes, cause in [([counterflow], "counterflow"), (waypoint, "waypoint of crowds.a")]:
        options = [word for change in changes for word in ("--set", change)]
        warning = throng("check", study, *options).stderr
        assert "standstill" in warning and cause in warning
        remedy = re.search(r"model\.swap_probability = [\d.]*\d", warning)[0]
        assert throng("check", study, *options, "--set", remedy).stderr == ""


def test_check_reports_trials_that_are_cut_off_or_drop_arrivals(throng):
    study = throng.write(CORRIDOR)
    assert throng("check", study).stderr == ""
    assert "raise run.max_time" in throng("check", study, "--set", "run.max_time=9").stderr
    narrow = "crowds.b={area=[12, 0, 1, 1], rate=1, end=40}"
    assert re.search(r"dropped [\d.]+% of", throng("check", study, "--set", narrow).stderr)


def test_check_shows_every_distinct_grid(throng, room):
    study = throng.write(room + '[sweep]\n"exits.door.width" = [2, 2.6, 3.4]\n')
    done = throng("check", study, "--no-trial")
    assert re.search(r"points 1-2: .*\n +exit door: 1.04 to 1.36 m drawn, 1.20 m", done.stdout)
    assert "at points 1-2, the exit door" in done.stderr and "point 0" not in done.stderr


def test_the_longest_names_reach_xarray(throng):
    name = "\u00e9" * 100
    result = throng.result(f"""units = "grid"
plan.room = [6, 6]
exits."{name}" = {{ wall = "north", width = 2 }}
crowds."{name}" = {{ count = 3, area = [0, 0, 4, 4] }}
areas."{name}".area = [0, 0, 2, 2]
incidents."{name}" = {{ at = [5, 0], outer_radius = 2, stay = 1 }}
sweep."crowds.{name}.area.height" = [3, 4]
""")
    with xarray.open_dataset(result) as data:
        assert list(data[f"crowds.{name}.area.height.effective"]) == [3, 4]


def test_a_message_for_the_library_rewords_flags_but_not_names(throng, room):
    def message(*options, status):
        return json.loads(throng("check", throng.write(room), "--no-trial", *options, status=status,
                                 env={"THRONG_MESSAGES": "json"}).stderr)["problem"]

    assert message("--set", "crowds.late.count=1", status=0).startswith("an override adds")
    assert '"west--settlers"' in message("--set", "crowds.late.count=1", "--set",
                                         'crowds.late.exits=["west--settlers"]', status=2)
