"""Whichever rank meets a formula without a value, rank 0 reports it once, as bad input."""


def test_it_stops_the_job_with_the_studys_line(throng, room, mpirun):
    throng.write(room + '[terms]\nbad = "1 / (t - 3)"\n')
    told = throng("run", "study.toml", "--threads", 1, prefix=mpirun(3), status=2).stderr
    assert told.count("throng: study.toml:21: terms.bad: is not finite") == 1
    assert "at point 0, replicate " in told
