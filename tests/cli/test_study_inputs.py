"""What a study reads: its CSV files, and what --set changes."""

import h5py
import pytest

ROOM = """\
units = "grid"
plan.room = [5, 5]
exits.door = { wall = "north", width = 1 }
crowds.a.count = 4
run.max_time = 600
"""

FORMULAS = ROOM + 'constants = { a = 1, b = 2 }\nterms = { p = "a * x / 9", q = "b * y" }\n'

TABLE = 'design = { method = "table", file = "t.csv" }'
TIMETABLE = 'crowds.a.timetable = "t.csv"'
CURVE = """\
record.series = ["left"]
[search]
method = "calibrate"
budget = 500
factors."crowds.a.count" = { integers = [1, 6] }
observed.left = "t.csv"
"""


@pytest.mark.parametrize("reader, table, message", [
    (CURVE, "time,value,\n10,1,5\n", "t.csv:2: search.observed.left: column 3 has a value but no"),
    (CURVE, "time\tleft\n20\t950\n120\t1.200\n", "t.csv:3: search.observed.left: 1.200 is ambig"),
    (CURVE, "time;left\n20;950\n120;1,200\n", "t.csv:3: search.observed.left: 1,200 is ambig"),
    (CURVE, "time;left\n250,5;1\n1.200;3\n", "250,5 has a comma, but 1.200 in line 3 has a point"),
    (CURVE, "time,value\n-1,0\n", "t.csv:2: search.observed.left: the times must rise"),
    (CURVE, "time,value,sd\n10,1,\n", "t.csv:2: search.observed.left: the cell under sd is empty"),
    (CURVE, 'time,value\n1,0\n# late,"a\n9,4\n', "t.csv:3: search.observed.left: a quote is never"),
    (TIMETABLE, "time,people,\n0,5,30\n", "t.csv:2: crowds.a.timetable: column 3 has a value"),
    (TIMETABLE, 'time,people\n0,5\n# late,"a\n9,4\n', "t.csv:3: crowds.a.timetable: a quote is"),
    (TABLE, 'model.k_s,model.k_d\n1,1\n# more,"a\n2,2\n', "t.csv:3: a quote is never closed"),
    (TABLE, "model.k_d\n+-1\n", 't.csv:2: model.k_d: "+-1" is not a number'),
], ids=lambda value: value[:12])
def test_no_part_of_a_table_is_dropped_or_guessed(throng, reader, table, message):
    throng.write(table, "t.csv")
    assert message in throng("check", throng.write(ROOM + reader), status=2).stderr


def test_setting_a_constant_or_a_term_is_the_same_as_writing_it(throng):
    throng.result(FORMULAS)
    throng.result(FORMULAS, "--set", "constants.a=1", "--set", "terms.p=a * x / 9", "--seeds", 2)
    assert throng.finished_runs() == 2


def test_a_swept_constant_can_be_pinned(throng):
    result = throng.result(FORMULAS + 'sweep."constants.a" = [1, 2, 3]', "--set", "constants.a=2")
    with h5py.File(result) as file:
        assert list(file["inputs/sweep/constants.a"]) == [2]


def test_a_sweep_says_that_it_cannot_have_seeds_of_its_own(throng):
    study = throng.write(ROOM + 'design.shared_seeds = false\nsweep."model.k_s" = [1, 2]')
    assert "design.shared_seeds: has no effect" in throng("run", study).stderr
