"""The README's studies run as it says."""

import re

import pytest


@pytest.fixture(scope="module")
def blocks(source_dir):
    return re.findall(r"```toml\n(.*?)```", (source_dir / "README.md").read_text(), re.S)


@pytest.mark.parametrize("index, before, options, command, words", [
    (1, "[sweep]", ["--seeds", 2], "analyze", "model.friction"),
    (2, "[sweep]", ["--seeds", 2], "summary", "evacuation_time"),
    (3, "[run]", [], "analyze", "smallest exits.door.width shown to keep evacuation_time below "
                                "120 s in 95% of runs is 3 cells"),
])
def test_each_question_takes_the_place_of_the_sweep(throng, blocks, index, before, options,
                                                    command, words):
    result = throng.result(blocks[0].partition(before)[0] + blocks[index], *options)
    assert words in throng(command, result).stdout.lower()
