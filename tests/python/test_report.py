"""The report fits itself to each kind of study, and says what the program's statistics say."""

import base64
import html
import json
import re
import shutil

import h5py
import numpy as np
import pytest

from throng import Result, wording
from throng.estimates import Estimate

report = pytest.importorskip("throng.report")

FACTORS = """\
[design.factors]
"model.decay" = { uniform = [0.4, 0.5] }
"crowds.everyone.count" = { integers = [5, 60] }
"model.may_stay" = { choice = [true, false] }
"""


class Page:
    """The text of a report, and the numbers of its figures."""

    def __init__(self, path, monkeypatch, metric=None, point=None):
        self.rows = []

        def keep(rows):
            assert rows
            self.rows += rows
            return b""

        monkeypatch.setattr(report.exhibit, "csv_bytes", keep)
        self.subject = report.Subject(Result(path), metric, point)
        self.source = report.page(self.subject, "mark")
        self.captions = [html.unescape(text) for text in re.findall(
            r"Figure \d+\. </b>(.*?) <span", self.source)]
        self.sections = re.findall("<h2>(.*?)</h2>", self.source)
        self.answer = self.text("header")

    def text(self, part):
        """Of an element such as main, or of a section such as #basis. A bar ends each cell."""
        pattern = f'id="{part[1:]}">.*?</section>' if "#" in part else f"<{part}>.*</{part}>"
        source = re.sub("</t[dh]>", "|", re.search(pattern, self.source, re.DOTALL)[0])
        return html.unescape(re.sub("<script.*?</script>|<[^>]*>", "", source))


@pytest.fixture
def page(monkeypatch):
    return lambda path, **options: Page(path, monkeypatch, **options)


def statistic(throng, command, path, name, **where):
    rows = json.loads(throng(command, path, "--format", "json").stdout)["rows"]
    wanted = {"statistic": name, "metric": "evacuation_time", **where}
    (row,) = [row for row in rows if wanted.items() <= row.items()]
    return [row["value"], row["low"], row["high"]]


def stated(text, after):
    """The value and the interval that follow these words."""
    match = re.search(after + r" ([\d.]+)[^(]* \((?:95% \w+ )?([\d.]+) to ([\d.]+)\)", text)
    assert match, text
    last_digit = 10**-len(match[1].partition(".")[2])
    return pytest.approx(list(map(float, match.groups())), abs=0.51 * last_digit)


def test_one_point(throng, room, page):
    path = throng.result(room + '[record]\nexit_times = true\nmaps = ["occupancy"]\n')
    shown = page(path)
    assert shown.sections == ["Plan", "Spread", "Over time", "Maps", "Replays", "Basis",
                              "Repeat it"]
    assert statistic(throng, "summary", path, "mean") == stated(shown.answer, "evacuation time is")
    assert "no unfinished runs" in shown.answer
    assert all(words in shown.text("main") for words in
               ["rules version", "model.leave_on_arrival", "throng run", "max_time = 2000"])


def test_one_run_claims_no_interval(throng, room, page):
    shown = page(throng.result(room, "--seeds", 1))
    assert "95%" not in shown.answer and "One seed" in shown.answer
    assert shown.source.count("<canvas") == 1


def test_three_settings_name_the_extremes(throng, room, page):
    path = throng.result(room + """[sweep]
"exits.door.width" = [1, 2, 6]
"crowds.everyone.count" = [10, 50]
"model.may_stay" = [true, false]
""")
    shown = page(path, metric="evacuation_time", point=0)
    assert re.search("from .* at exit width 6 cells, head count 10 .*, to .* at exit width 1 cell, "
                     "head count 50", shown.answer)
    means = [statistic(throng, "summary", path, "mean", point=point) for point in (2, 3)]
    assert max(means) == stated(shown.answer, ", to")
    assert "--point 0 --replicate" in shown.text("main")


def test_a_vast_sweep_says_that_it_shows_a_part(throng, room, page, monkeypatch):
    monkeypatch.setattr(report.subject, "MOST_SURVEYED", 10)
    path = throng.result(room + '[sweep]\n"model.k_s" = { from = 2, to = 5, step = 0.1 }\n',
                         "--seeds", 1)
    assert "even grid" in page(path).answer


def test_unfinished_runs_are_bounds(throng, room, page):
    path = throng.result(room + '[sweep]\n"exits.door.width" = [1, 8]\n',
                         "--set", "run.max_time=45")
    shown = page(path, point=0)
    assert "8 of 16 runs did not finish" in shown.answer and "to at least 13.5 s" in shown.answer
    assert "no unfinished" not in shown.answer and "still inside" in shown.text("main")
    assert {(row["point"], row["bound"]) for row in shown.rows
            if row.get("statistic") == "mean"} == {(0, True), (1, False)}


def test_a_planned_end_leads_with_travel_time(throng, room, page):
    answer = page(throng.result(room.replace("max_time = 2000", "duration = 20"))).answer
    assert "mean travel time is" in answer and "their time so far" in answer


def test_an_incomplete_file_says_so(throng, room, page):
    path = throng.result(room + '[design]\nmethod = "sobol"\nsamples = 8\n' + FACTORS,
                         "--shard", "1/3")
    throng("merge", path, status=None)
    shown = page(path)
    with h5py.File(path) as file:
        assert f"holds {len(file['run'])} of 320 runs" in shown.answer
    assert "withheld" in shown.answer and "Sensitivity" not in shown.sections


@pytest.mark.parametrize("design, seeds, index, words", [
    ('"sobol"\nsecond_order = true', 2, "ST_corrected", "total index of"),
    ('"sobol"', 1, "ST", "total index of"),
    ('"morris"', 2, "mu_star", r"μ\* of"),
])
def test_sensitivity_names_the_factor_that_matters(throng, room, page, design, seeds, index, words):
    path = throng.result(f"{room}[design]\nsamples = 32\nmethod = {design}\n{FACTORS}",
                         "--seeds", seeds)
    shown = page(path)
    assert "head count matters most" in shown.answer
    assert statistic(throng, "analyze", path, index, factor="crowds.everyone.count") == stated(
        shown.answer, words)
    assert ("Chance accounts for" in shown.answer) == (seeds > 1)
    assert {"Sensitivity", "Effects"} <= set(shown.sections)
    assert any(row.get("statistic") == "S2" for row in shown.rows) == ("second" in design)


def test_a_design_within_a_sweep(throng, room, page):
    path = throng.result(f'{room}[sweep]\n"exits.door.width" = [1, 4]\n'
                         f'[design]\nmethod = "lhs"\nsamples = 10\n{FACTORS}', "--seeds", 3)
    assert {"Effects", "Sweep"} <= set(page(path).sections)
    assert "at exit width 4 cells, " in page(path, point=13).text("main")


def test_verdicts_and_the_pareto_set(throng, room, page):
    path = throng.result(room + """\
[sweep]
"exits.door.width" = [1, 8]
"model.k_s" = [2, 8]
[analysis]
pareto = ["evacuation_time", "moves_per_person"]
require = { metric = "evacuation_time", quantile = 0.5, below = 14 }
""")
    shown = page(path)
    assert "2 of 4 designs pass The leanest, by exit width, is exit width 8 cells" in shown.answer
    assert "Of the designs, 2 fail. The next leaner is exit width 1 cell" in shown.answer
    assert "at once: exit width 8 cells and static coupling k_s 8" in shown.answer
    assert shown.text("#verdict").count("Pass|") == 2
    assert [row["point"] for row in shown.rows if row.get("member")] == [3]


def test_a_file_of_other_rules_reports_without_players(throng, room, page):
    path = throng.result(room)
    with h5py.File(path, "r+") as file:
        file.attrs.modify("rules_version", 77)
        del file["provenance"]
    shown = page(path)
    assert "Plan" in shown.sections and "<canvas" not in shown.source
    assert re.search("no replay.*77", shown.text("main"), re.DOTALL)


def test_a_player_drops_frames_to_keep_its_size(throng, room, monkeypatch):
    film = Result(throng.result(room)).film(0)
    whole = report.player.pack_frames(film)
    monkeypatch.setattr(report.player, "PEOPLE_BYTES", 700)
    part = report.player.pack_frames(film)
    assert len(json.dumps(part["people"])) < 800 < len(json.dumps(whole["people"]))
    assert part["steps"][0] == 0 and part["steps"][-1] == whole["steps"][-1]


def test_bad_requests_leave_no_page(throng, room):
    path = throng.result(room)
    assert "evacuation_time" in throng("report", path, "--metric", "speed", status=2).stderr
    assert "0 to 0" in throng("report", path, "--point", 1, status=2).stderr
    shutil.copy(path, throng.folder / "other.h5")
    for precious in ("study.toml", "other.h5"):
        assert "--overwrite" in throng("report", path, "-o", precious, status=2).stderr
    assert not list(throng.folder.glob("*.html*"))


@pytest.mark.parametrize("estimate, value, interval", [
    (Estimate(22.5031, 22.3812, 22.625), "22.50", "22.38 to 22.62"),
    (Estimate(1105.52, 1096.5, 1114.6), "1,106", "1,096 to 1,115"),
    (Estimate(46.12803, 46.1261, 46.1299), "46.128", "46.126 to 46.130"),
    (Estimate(-0.00001, -0.021, 0.021), "0.000", "−0.021 to 0.021"),
    (Estimate(17.4, 16.8, np.nan, bound=True), "≥ 17.4", "16.8 or more"),
    (Estimate(30, 30, 30), "30", ""),
    (Estimate(), "n/a", ""),
])
def test_digits_follow_the_interval(estimate, value, interval):
    assert (wording.value_text(estimate), wording.interval_text(estimate)) == (value, interval)


def test_criteria_reasons_and_the_audit_reach_the_page(throng, page):
    shown = page(throng.result("""\
units = "metric"
plan.room = [4.0, 2.0]
exits.door = { wall = "east", width = 0.8 }
crowds.bus = { area = [0.0, 0.0, 0.4, 2.0], rate = 30.0, end = 5.0, when_blocked = "drop" }
run.seeds = 8
sweep."exits.door.width" = [0.55, 0.8]
analysis.require = [{ metric = "blocked_arrivals", quantile = 0.5, below = 1000 },
                    { metric = "evacuation_time", quantile = 0.5, below = 1000 }]
"""))
    assert "None of 2 designs is shown to pass" in shown.answer
    assert "of the people were dropped" in shown.answer
    assert "0.55 m (ran as 0.4 m)" in shown.answer and "0.55 m drawn" in shown.answer
    assert all(words in shown.text("main") for words in
               ["All 2 criteria together", "exit door|0.55|0.40|−27%", "0.55 (ran as 0.4)"])


def test_sixty_lines_reach_a_report(throng, room, page):
    lines = "".join(f"[lines.gate{k}]\nfrom = [0, {k / 7}]\nto = [12, {k / 7}]\n"
                    for k in range(1, 61))
    assert "net crossings of gate60" in page(throng.result(room + lines, "--seeds", 2)).text("main")


def test_the_demo_leads_with_the_onlookers(throng, source_dir, page):
    shown = page(throng.result((source_dir / "configs/onlookers.toml").read_text(), "--seeds", 2))
    assert "The mean peak number of onlookers ranges from" in shown.answer


@pytest.mark.parametrize("times, shut", [("opens = 2, closes = 4", "XX..XX"),
                                         ("closes = 2, opens = 4", "..XX.."),
                                         ("closes = 0", "XXXXXX"), ("opens = 3", "XXX...")])
def test_a_door_is_drawn_shut_when_it_is(throng, times, shut):
    path = throng.result('units = "grid"\nplan.room = [8, 3]\nrun.duration = 6\n'
                         'exits.out = { wall = "east", width = 1 }\n'
                         "crowds.everyone.positions = [[0, 0]]\n"
                         f"doors.gate = {{ area = [4, 1, 1, 1], {times} }}")
    (door,) = Result(path).scene(0).regions_of("door")
    assert "".join(".X"[door.shut_at(step)] for step in range(6)) == shut


HALL = """\
units = "metric"
plan.room = [6.0, 5.0]
exits.door = { wall = "east", width = 0.8 }
crowds.guests = { count = 60, delay = { uniform = [0.0, 4.0] } }
model.preset = "calibrated"
run.seeds = 8
"""


def passing_points(throng, path):
    rows = json.loads(throng("analyze", path, "--format", "json").stdout)["rows"]
    return [row for row in rows if row["statistic"] == "verdict" and row["value"] == "pass"]


@pytest.mark.parametrize("most", [2000, 20])
def test_the_one_design_that_passes_leads(throng, page, monkeypatch, most):
    """A walker needs a step for each cell, so only the last of 120 places is near enough."""
    monkeypatch.setattr("throng.result.MOST_ANALYSED_POINTS", most)
    path = throng.result("""\
units = "grid"
plan.room = [121, 1]
exits.door = { wall = "east", width = 1 }
crowds.one = { area = [0, 0, 1, 1], count = 1 }
model = { k_s = 100, leave_on_arrival = true }
run.seeds = 6
record.series = ["inside"]
sweep."crowds.one.area.x" = { from = 1, to = 120, step = 1 }
analysis.require = { metric = "evacuation_time", quantile = 0.5, below = 0.45 }
""")
    shown, (passing,) = page(path), passing_points(throng, path)
    assert "1 of 120 points passes" in shown.answer and "Fail" not in shown.answer
    assert shown.subject.point == passing["point"] == 119
    assert "|Pass|120|119|" in shown.text("#verdict")
    assert "--point 119 " in re.search("throng replay.{99}", shown.text("#replays"))[0]


def test_the_leanest_design_is_held_to_the_other_settings(throng, room, page):
    study = room + """[sweep]
"exits.door.width" = [1, 2, 8]
"crowds.everyone.count" = [6, 40]
[analysis]
require = { metric = "evacuation_time", quantile = 0.5, below = 16 }
"""
    path = throng.result(study)
    passing = [(row["exits.door.width"], row["crowds.everyone.count"])
               for row in passing_points(throng, path)]
    assert (1, 6) in passing and [width for width, count in passing if count == 40] == [8]
    answer = page(path).answer
    assert "by exit width, is exit width 1 cell and head count 6." in answer
    assert "To pass at every head count that was tried, it takes exit width 8 cells." in answer

    path = throng.result(study + '[report]\nleanest = ["max:crowds.everyone.count"]')
    assert "by head count, is exit width 8 cells and head count 40." in page(path).answer


def test_the_leanest_design_counts_keys_that_move_together(throng, room, page):
    study = room + """[exits.back]
wall = "south"
width = 1
[sweep]
"exits.door.width" = [1, 2, 3]
"exits.back.width" = [8, 1, 4]
"crowds.everyone.count" = [4, 60]
together = ["exits.door.width", "exits.back.width"]
[analysis]
require = { metric = "evacuation_time", quantile = 0.5, below = 16 }
"""
    path = throng.result(study)
    assert [row["point"] for row in passing_points(throng, path)] == [0, 2, 4, 5]
    shown = page(path)
    assert shown.subject.point == 2  # 2 + 1 cells
    assert "it takes exit width of door 3 cells and exit width of back 4 cells." in shown.answer

    path = throng.result(study + '[report]\nleanest = ["max:exits.back.width"]')
    assert page(path).subject.point == 0


def test_variants_are_not_ranked_by_a_sum_that_lacks_an_exit(throng, room, page):
    study = room + """[analysis]
require = { metric = "evacuation_time", quantile = 0.5, below = 60 }
[variants]
wide = { "exits.door.width" = 3 }
"""
    assert "by the sum of its openings, is variant “usual”" in page(
        throng.result(study + "usual = {}")).answer
    assert "The one with least to spare is variant “wide”" in page(throng.result(
        study + 'open = { "exits.back.area" = [0, 0, 10, 1] }', name="open")).answer


def test_the_report_table_needs_no_new_run(throng, room, page):
    path = throng.result(room)
    throng.write(room + '[report]\nauthor = "A. Engineer"\nrevision = "B"\nnotes = "As built."\n'
                 'metrics = ["moves_per_person", "steps", "metrics.later"]')
    throng("run", "study.toml", "-o", path)
    with h5py.File(path) as file:
        assert file["provenance/runs"][()].sum() == 8
    shown = page(path)
    assert all(words in shown.answer for words in [
        "AuthorA. Engineer", "RevisionB", "As built.", "The mean moves per person is",
        "names metrics.later"])
    table = shown.text("#spread").partition("The chosen metrics")[2]
    assert re.findall(r"\|([a-z ]+)\|8\|", table) == ["moves per person", "steps simulated"]


@pytest.mark.parametrize("line, words", [('metrics = ["evacuation_tme"]', "evacuation_time"),
                                         ('leanest = ["model.k_s"]', "report.leanest")])
def test_a_slip_in_the_report_table_is_refused(throng, room, line, words):
    error = throng("check", throng.write(f"{room}[report]\n{line}"), status=2).stderr
    assert words in error and f"study.toml:{room.count(chr(10)) + 2}" in error


def test_the_basis_states_occupants_openings_and_tests(throng, page):
    path = throng.result(HALL + """\
model.friction = 0.5
record = { exit_flows = true, time_split = true }
profiles.slow.speed = { uniform = [0.5, 0.7] }
profiles.quick.speed = 1.5
crowds.late = { rate = 1.0, end = 3.0, mix = { slow = 0.25, quick = 0.75 } }
terms.shy = "-0.5 * x"
""", "--set", "exits.door.flow=1.1")
    shown = page(path)
    basis = shown.text("#basis")
    assert all(words in basis for words in [
        "guests: 60 there at the start. Their pre-movement time is uniform from 0 to 4 s.",
        "75% quick", "25% slow",
        "late|slow|1|0.6 (0.51 to 0.69)|none|", "guests||60|1.33|2 (0.2 to 3.8)|",
        "model.friction|0.6|0.5|", "shy = -0.5 * x", "Fails|IMO 4", "Passes|RiMEA 1:",
        "2.141 people per metre"])
    reached = float(re.search(r"exit door\|0.80\|0.80\|1.10\|([\d.]+)", basis)[1])
    assert reached == pytest.approx(statistic(throng, "summary", path, "mean",
                                              metric="exit_flow.door")[0], abs=0.01)
    assert "This study changes the model" in shown.answer
    parts = re.search(r"([\d.]+) s of pre-movement, ([\d.]+) s of walking and ([\d.]+) s of queue",
                      shown.answer).groups()
    assert sum(map(float, parts)) == pytest.approx(
        statistic(throng, "summary", path, "mean", metric="mean_travel_time")[0], abs=0.2)


def test_the_quoted_tests_are_those_of_the_manual(source_dir):
    records = list((source_dir / "tools/python/throng/report/validation").glob("*.json"))
    assert records
    for record in records:
        manual = (source_dir / f"docs/validation/{record.stem}.md").read_text(encoding="utf-8")
        for claim in json.loads(record.read_bytes())["claims"]:
            assert f"## {claim['statement']}\n\n**{claim['verdict'].capitalize()}.**" in manual


def test_the_dense_place_is_that_of_the_recorded_map(throng, page):
    study = HALL.replace("seeds = 8", "seeds = 1").replace("count = 60", "count = 110")
    recorded = throng.result(study + 'record.maps = ["time_above"]', name="recorded")
    with h5py.File(recorded) as file:
        seconds = file["time_above"][0]
        row, column = np.unravel_index(np.argmax(seconds), seconds.shape)
        x, y = file["x"][column], file["y"][row]
    place = f"{seconds.max():.0f} s by exit door, at x {x:.1f}, y {y:.1f} m"
    assert place in page(recorded).answer
    assert f"in the median run was {place}" in page(throng.result(study)).answer


def test_people_who_did_not_get_out_come_first(throng, source_dir, page):
    study = (source_dir / "configs/formulas/fire.toml").read_text()
    small = "--seeds", 2, "--set", "fields.fire.spread=0.5", "--set", "crowds.everyone.count=50"
    assert "mean number of people whom a rule took out" in page(throng.result(study, *small)).answer
    study += '[analysis]\nrequire = { metric = "evacuation_time", quantile = 0.5, below = 99 }'
    assert "a rule removed on average" in page(throng.result(study, *small)).answer


def test_nobody_is_expected_out_of_a_plan_without_exits(throng, page):
    shown = page(throng.result('units = "grid"\nplan = { room = [9, 3], periodic = true }\n'
                               "crowds.all.count = 5\nrun = { seeds = 2, duration = 9 }"))
    assert "moves per person" in shown.answer
    assert "everyone was out" not in shown.answer and "evacuation time" not in shown.text("main")
    assert "cut off" not in shown.answer


def test_many_lines_do_not_crowd_out_an_area(throng, room, page):
    lines = "".join(f"[lines.l{k}]\nfrom = [0, {k * 0.7}]\nto = [12, {k * 0.7}]\n"
                    for k in range(1, 13))
    shown = page(throng.result(room + lines + '[areas.lobby]\narea = [4, 7, 4, 3]\n'
                               '[sweep]\n"exits.door.width" = [1, 3]', "--seeds", 2))
    first = shown.captions[1:6]
    assert "Mean density in lobby, on average." in first
    assert sum("Flow across" in caption for caption in first) == 1


def test_each_distinct_plan_is_drawn_once(throng, room, page):
    shown = page(throng.result(room + """[variants]
plain = {}
rough = { "model.friction" = 0.3 }
pillar = { "obstacles.pillar.area" = [5, 7, 2, 1] }
shut = { "exits.back" = { wall = "south", width = 1, closes = 0 } }
""", "--seeds", 1))
    assert [caption.partition(":")[0] for caption in shown.captions if "The grid" in caption] == [
        "The grid of “plain” and “rough”", "The grid of “pillar”", "The grid of “shut”"]
    assert shown.text("#plan").count("shut") == 2 + 1  # two legends, and its caption


def test_letters_beyond_the_usual_fonts_reach_a_pdf(throng, room, page):
    pytest.importorskip("matplotlib")
    shown = page(throng.result(room.replace("exits.door", 'exits."wyjście"'), "--seeds", 1))
    pdf = base64.b64decode(re.search('application/pdf;base64,([^"]*)', shown.source)[1])
    assert b"DejaVuSans" in pdf and "wyjście" in shown.text("#plan")


def test_flows_at_inner_openings_match_a_measuring_line(throng, page):
    hall = HALL.replace("seeds = 8", "seeds = 1").replace("calibrated", "egress")
    path = throng.result(hall + """\
gates.check = { line = [[4.0, 0.0], [4.0, 5.0]], lanes = 2, service = 2.0 }
lines.behind = { from = [4.0, 0.0], to = [4.0, 5.0] }
""", "--set", "crowds.guests.area=[0.0, 0.0, 3.6, 4.8]")
    reached = re.search(r"gate check\|.*?\|1.00\|([\d.]+)\|", page(path).text("#basis"))[1]
    assert float(reached) == pytest.approx(abs(statistic(
        throng, "summary", path, "mean", metric="lines.behind.flow")[0]), rel=0.05)


def test_a_building_shows_its_storeys_and_stairs(throng, page):
    path = throng.result("""\
units = "metric"
storeys.ground = { room = [8.0, 6.0], elevation = 0.0 }
storeys.upper = { room = [8.0, 6.0], elevation = 3.0, repeat = 2, height = 3.0 }
stairs.west = { door = [[0.0, 2.4], [0.0, 3.6]], width = 1.2, discharge = "outside" }
crowds.staff = { storeys = ["upper"], count = 25 }
model.preset = "egress-sfpe"
record = { series = ["stairs.west.people"], every = 0.3 }
run.seeds = 1
""")
    shown = page(path)
    cleared = {row.get("metric"): row.get("value") for row in shown.rows}
    filling = [row for row in shown.rows if "people at upper_2" in row]
    with h5py.File(path) as file:
        assert [cleared[f"storey_clear_time.upper_{k}"] for k in (1, 2)] == pytest.approx(
            file["storey_clear_time"][0, 1:])
        fullest = max(sum(count for key, count in row.items() if key.startswith("people at"))
                      for row in filling)
        assert fullest == pytest.approx(np.nanmax(file["stairs.west.people"]), abs=1)
    heights = [row["z"] for row in shown.rows if row.get("stair") == "west"]
    assert 0 <= min(heights) < 3 < max(heights) <= 6


SEARCHES = {
    "threshold": ("""[analysis]
require = { metric = "evacuation_time", quantile = 0.8, below = 15 }
[search]
method = "threshold"
vary = "exits.door.width"
values = [1, 2, 8]
want = "smallest"
""", "The smallest exit width", "late"),
    "optimize": ("""[search]
method = "optimize"
minimize = ["evacuation_time"]
budget = 400
factors."exits.door.width" = { integers = [1, 4] }
""", "exit width 4", "runs spent"),
    "calibrate": ("""[search]
method = "calibrate"
budget = 600
factors."crowds.everyone.count" = { integers = [2, 30] }
observed.evacuated = { value = 17, sd = 1 }
""", "head count is 17", "observed")}


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_leads_with_its_answer(throng, room, page, method):
    table, words, column = SEARCHES[method]
    path = throng.result(room.replace("seeds = 8\n", "") + table)
    shown = page(path)
    search = json.loads(throng("analyze", path, "--format=json").stdout)["search"]
    assert words in shown.answer and shown.sections[0] == "The search"
    assert list(shown.subject.designs) == search["points"][:1]
    drawn = [row for row in shown.rows if column in row]
    assert drawn and (method != "calibrate" or drawn[0]["observed"] == 17)
