"""Each preset has the rules and values of its publication, as docs/models/ gives them."""

import json
import re

import h5py
import pytest

ALL_AT_ONCE = {
    "cell_size": 0.4, "time_step": 0.3, "ticks_per_step": 1, "diagonal_cost": 1,
    "first_tick_at_zero": False,
}
NO_EXTRAS = {
    "choice": "sample", "occupied": "excluded", "k_p": 0, "k_w": 0, "occupied_aversion": 0,
    "predicted_aversion": 0, "exit_choice": False, "width_weight": 0, "crowding_weight": 0,
    "friction": 0, "swap_probability": 0, "recovery_ticks": 0, "gain_per_length": False,
    "retry_next_tick": False, "staggered_start": False, "inward": False, "own_trace": True,
}
WALKING = {
    "cell_size": 0.5, "time_step": 0.7, "static_field": "queue", "queue_stretch": 10,
    "neighbours": 8, "corner_cutting": True, "may_stay": False, "occupied": "bond", "k_s": 3,
    "k_d": 0, "occupied_aversion": 0.2, "predicted_aversion": 0.8, "prediction": "last-move",
    "friction": 0.1, "ticks_per_step": 2, "diagonal_cost": 1.5, "first_tick_at_zero": True,
    "leave_on_arrival": True,
}
PUBLISHED = {
    "classic": {
        "static_field": "straight", "neighbours": 4, "may_stay": True, "k_s": 2, "k_d": 1,
        "trace": "continuous", "diffusion": 0.3, "decay": 0.3, "deposit": 1, "trace_neighbours": 4,
        "trace_update": "product", "walls_absorb_trace": True, "deposit_after_relaxing": False,
        "leave_on_arrival": False,
    },
    "attraction": {
        "static_field": "straight", "neighbours": 8, "corner_cutting": True, "may_stay": False,
        "choice": "best", "k_s": 2, "k_d": 1, "k_a": 1, "k_keep_away": 5, "k_ring": 3,
        "trace": "continuous", "diffusion": 0.4, "decay": 0.8, "deposit": 1, "trace_neighbours": 8,
        "trace_update": "product", "walls_absorb_trace": False, "deposit_after_relaxing": True,
        "leave_on_arrival": False,
    },
    "exit-choice": {
        "static_field": "straight", "neighbours": 4, "may_stay": True, "k_s": 3, "k_d": 0.5,
        "trace": "particles", "diffusion": 0.5, "decay": 0.5, "deposit_after_relaxing": False,
        "exit_choice": True, "effect_radius": 10, "leave_on_arrival": True,
    },
    "shortest-time": {
        "static_field": "path-8", "neighbours": 4, "may_stay": False, "occupied": "redraw",
        "k_s": 4, "k_d": 0, "k_p": 6, "k_w": 4, "sight": 10, "sight_through_exits": True,
        "normalised_density": False, "leave_on_arrival": True,
    },
    "bonds": WALKING,
    "bonds-running": {
        **WALKING, "static_field": "straight", "occupied_aversion": 0.95,
        "predicted_aversion": 0.95,
    },
    "corner": {
        "static_field": "corner", "corner_buffer_ratio": 1, "corner_buffer_degrees": 45,
        "corner_ranked": False, "neighbours": 4, "may_stay": False, "k_s": 4, "k_d": 0,
        "leave_on_arrival": True, "trace": "continuous", "diffusion": 0.3, "decay": 0.3,
    },
}


@pytest.mark.parametrize("preset", PUBLISHED)
def test_a_preset_has_its_published_values(throng, preset):
    text = throng("explain", preset).stdout
    values = {key: json.loads(value)
              for key, value in re.findall(r"^[ *]+\w+\.(\w+) = (.+)$", text, re.MULTILINE)}
    expected = {**ALL_AT_ONCE, **NO_EXTRAS, **PUBLISHED[preset]}
    assert {key: values[key] for key in expected} == expected


def test_an_incident_has_the_published_values_by_default(throng, source_dir):
    spelled_out = (source_dir / "configs/papers/attraction-onlookers.toml").read_text()
    bare, dropped = re.subn(r"(?m)^(attracted|inner_radius|outer_radius|stay) = .*\n", "",
                            spelled_out)
    assert dropped == 4
    with h5py.File(throng.result(spelled_out, "--seeds", 2, name="given")) as given, \
            h5py.File(throng.result(bare, "--seeds", 2, name="bare")) as default:
        assert given["onlookers"][0].max() > 20
        assert (given["onlookers"][()] == default["onlookers"][()]).all()


def test_the_printed_trace_update_is_refused_at_the_published_rates(throng, source_dir):
    done = throng("check", source_dir / "configs/onlookers.toml", "--set",
                  "model.trace_update='printed'", status=2)
    assert "unstable" in done.stderr
