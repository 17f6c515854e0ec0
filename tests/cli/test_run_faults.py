"""A formula that has no value stops the study as bad input, and loses no finished run."""

import pytest

# Only the second point fails.
FAULTY = """\
[constants]
when = 0
[terms]
bad = "1 / (t - when)"
[record]
maps = ["occupancy"]
[sweep]
"constants.when" = [-5, 3]
"""


@pytest.mark.parametrize("options", [["--threads", 1], ["--threads", 2, "--parallel", "runs"],
                                     ["--threads", 2, "--parallel", "cells"]])
def test_run_names_the_line_the_cell_and_the_run(throng, room, options):
    throng.write(room + FAULTY)
    message = throng("run", "study.toml", "--quiet", *options, status=2).stderr
    assert message.startswith("throng: study.toml:23: terms.bad: is not finite at the cell (")
    assert "in step 3, at point 1, replicate " in message and "constants.when = 3" in message
    assert throng.finished_runs() == 8 or "runs" in options


def test_the_trials_of_check_find_it(throng, room):
    message = throng("check", throng.write(room + FAULTY), status=2).stderr
    assert "terms.bad" in message and "at point 1, replicate 0" in message
