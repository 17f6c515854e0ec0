"""The result file, as the tools of its users see it."""

import os
import subprocess

import h5py
import numpy
import pytest

VARIANTS = """
[variants.plain]

[variants.second_door]
"exits.side.wall" = "west"
"exits.side.width" = 2

[sweep]
"model.preset" = ["classic", "bonds"]
"model.may_stay" = [true]
"model.static_field" = ["straight"]
"""

RING = """\
units = "grid"
plan = { room = [20, 3], periodic = true }
crowds.walkers.count = 10
run = { seeds = 2, duration = 10 }
"""


@pytest.fixture(scope="module")
def result(module_throng, rich_room):
    return module_throng.result(rich_room, "--set", "record.run_groups=32")


@pytest.fixture(params=["h5netcdf", "netcdf4"])
def open_dataset(request):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip(request.param.replace("netcdf4", "netCDF4"))
    return lambda path, **where: xarray.load_dataset(path, engine=request.param, **where)


def test_xarray_finds_dimensions_types_and_units(result, open_dataset):
    data = open_dataset(result)
    assert data.attrs["format"] == "throng-results"
    assert data.attrs["format_version"] == data.attrs["complete"] == 1
    assert set(data.dims) == {"run", "point", "exit", "crowd", "time", "person", "x", "y"}
    assert data["inside"].dims == ("run", "time")
    assert data["occupancy"].dims == ("point", "y", "x")
    assert data["exit_count"].dims == ("run", "exit")
    assert data["seed"].dtype == "uint64" and data["exit_count"].dtype == "int64"
    assert list(data["exit"].values) == ["door"]
    for name, variable in data.variables.items():
        assert variable.attrs["units"] and variable.attrs["long_name"], name


def test_runs_are_ordered_by_point_then_replicate(result):
    with h5py.File(result) as file:
        assert list(file["point_id"]) == [point for point in range(4) for _ in range(8)]
        assert list(file["replicate"]) == list(range(8)) * 4
        assert list(file["seed"]) == list(file["seed"][:8]) * 4
        assert len(set(file["seed"])) == 8
        assert list(file["exits.door.width"][::8]) == [1, 1, 3, 3]
        assert list(file["exits.door.width.effective"][::8]) == [1, 1, 3, 3]
        assert list(file["model.friction"][::8]) == [0, 0.4, 0, 0.4]
        assert list(file["inputs/sweep/model.friction"]) == [0, 0.4]


def test_series_and_maps_agree_with_the_columns(result):
    with h5py.File(result) as file:
        steps, inside = file["steps"][:], file["inside"][:]
        assert list(numpy.isfinite(inside).sum(axis=1)) == list(steps + 1)
        assert inside.shape[1] == steps.max() + 1
        assert list(numpy.nansum(inside, axis=1)) == list(file["agent_steps"])
        assert file["time"][:3] == pytest.approx([0, 0.3, 0.6])
        assert file["x"][:2] == pytest.approx([-0.2, 0.2])
        assert list(file["exit_time"][:].max(axis=1)) == list(file["evacuation_time"])

        sums, weights = file["occupancy.sum"][:], file["occupancy.weight"][:]
        assert list(sums.sum(axis=(1, 2))) == list(file["agent_steps"][:].reshape(4, 8).sum(axis=1))
        assert list(weights) == list(steps.reshape(4, 8).sum(axis=1))
        assert (file["occupancy"][:] == sums / weights[:, None, None]).all()


def test_each_run_has_a_group_unless_there_are_too_many(result, throng, room):
    with h5py.File(result) as file:
        assert list(file["runs"]) == [str(run) for run in range(32)]
        for name in ["seed", "point_id", "replicate", "steps", "evacuation_time", "model.friction"]:
            assert [run.attrs[name] for run in file["runs"].values()] == list(file[name])
        run = file["runs/27"].attrs
        assert run["model.preset"] == "classic" and run["crowds.everyone.count"] == 30
    with h5py.File(throng.result(room, "--seeds", 10001, "--set", "run.max_time=1")) as file:
        assert "runs" not in file and len(file["run"]) == 10001


def test_columns_of_many_chunks_keep_their_order(throng, room):
    short = ["--set", "run.max_time=1", "--set", "crowds.everyone.count=1"]
    with h5py.File(throng.result(room, "--seeds", 70000, *short)) as file:
        assert (file["replicate"][:] == numpy.arange(70000)).all()
        assert len(numpy.unique(file["seed"][:])) == 70000
        assert file["replicate"].chunks[0] < 35000


def test_points_may_differ_in_exits_and_time_step(throng, room, open_dataset):
    data = open_dataset(throng.result(room + VARIANTS, "--seeds", 2))
    assert list(data["exit"].values) == ["door", "side"]
    assert list(data["variant"].values) == ["plain"] * 4 + ["second_door"] * 4
    assert list(data["model.preset"].values[:4]) == ["classic", "classic", "bonds", "bonds"]
    side = data["exit_count"].sel(exit="side").values
    assert numpy.isnan(side[:4]).all() and (side[4:] > 0).all()
    assert (data["exit_count"].sum("exit") == 30).all()


def test_a_plan_without_exits_opens_too(throng, open_dataset):
    data = open_dataset(throng.result(RING))
    assert data["exit_count"].shape == (2, 0)
    throng.result(RING, "--seeds", 3)


def test_a_damaged_file_is_noticed(result, throng):
    with h5py.File(result) as file:
        chunk = file["evacuation_time"].id.get_chunk_info(0)
    data = bytearray(result.read_bytes())
    data[chunk.byte_offset + chunk.size // 2] ^= 0x10
    (throng.folder / "flipped.h5").write_bytes(data)
    (throng.folder / "cut.h5").write_bytes(data[:len(data) // 2])
    for name in ["flipped.h5", "cut.h5"]:
        assert "damaged" in throng("summary", name, status=2).stderr


def test_a_file_that_may_not_be_read_is_not_called_damaged(throng, room):
    result = throng.result(room)
    result.chmod(0)
    as_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.geteuid() == 0)
    if subprocess.run([*as_user, "test", "!", "-r", result]).returncode != 0:
        pytest.skip("permissions do not bind this user")
    for command in [["summary", result], ["run", "study.toml"]]:
        refusal = throng(*command, prefix=as_user, status=2).stderr
        assert "no permission to read it" in refusal and "--overwrite" not in refusal


def test_a_failed_write_is_called_one_whatever_the_name(throng, room):
    command = ["run", throng.write(room), "-o", "spread.h5"]
    failure = throng(*command, prefix=["prlimit", "--fsize=30000"], status=1).stderr
    assert "cannot write the HDF5 file: File too large" in failure


def test_the_audit_of_each_grid_is_stored(throng, room, open_dataset):
    metric = room.replace('"grid"', '"metric"') + '[sweep]\n"exits.door.width" = [0.9, 0.95, 1.2]\n'
    result = throng.result(metric, "--seeds", 1, "--set", "model.inward=true")
    audit = open_dataset(result, group="audit")
    assert list(audit["grid_of_point"].values) == [0, 0, 1]
    assert list(audit["width_name"].values) == ["exit door"] * 2
    assert audit["width_most_drawn"].values == pytest.approx([0.95, 1.2])
    assert audit["width_modelled"].values == pytest.approx([0.8, 1.2])
    warnings = dict(zip(audit["warning_grid"].values, audit["warning_text"].values))
    assert "model.inward" in warnings[-1] and "door" in warnings[0] and 1 not in warnings


def test_damage_found_while_extending_costs_no_new_run(throng, room, differences):
    result = throng.result(room)
    sound = result.read_bytes()
    with h5py.File(result) as file:
        chunk = file["evacuation_time"].id.get_chunk_info(0)
    data = bytearray(sound)
    data[chunk.byte_offset + chunk.size // 2] ^= 0x10
    result.write_bytes(data)
    message = throng("run", "study.toml", "--seeds", 10, status=2).stderr
    assert "damaged" in message and "move it away" in message
    assert result.read_bytes() == data

    result.unlink()
    throng("run", "study.toml", "--seeds", 10)
    with h5py.File(result) as file:
        assert list(file["provenance/runs"]) == [2, 8]
    assert differences(result, throng.result(room, "--seeds", 10, name="fresh")) == []
