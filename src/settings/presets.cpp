#include "settings/presets.h"

namespace throng {
namespace {

constexpr std::string_view measured_doors =
    "doors pass the flows of experiments, which are above design flows; for those, use egress-sfpe";

constexpr Preset preset_table[]{
    {"classic",
     "The floor-field model of Burstedde et al. (2001) and Kirchner and Schadschneider (2002): a "
     "static field, a trace and friction.",
     ""},
    {"attraction", "Onlookers round an incident (Wang et al. 2017).", R"(
[model]
neighbours = 8
corner_cutting = true
may_stay = false
choice = "best"
diffusion = 0.4
decay = 0.8
trace_neighbours = 8
walls_absorb_trace = false
deposit_after_relaxing = true
)"},
    {"exit-choice",
     "People weigh the distance, width and crowding of each exit (Xu, Tian and Yong 2017).", R"(
[model]
k_s = 3
k_d = 0.5
trace = "particles"
diffusion = 0.5
decay = 0.5
exit_choice = true
leave_on_arrival = true
)"},
    {"shortest-time",
     "People look ahead and wait with patience (Kirik, Yurgel'yan and Krouglov 2009).", R"(
[model]
static_field = "path-8"
may_stay = false
occupied = "redraw"
k_s = 4
k_d = 0
k_p = 6
k_w = 4
trace = "none"
leave_on_arrival = true
)"},
    {"bonds",
     "Walkers queue, predict each other's moves and keep their own clocks (Hrabák, Bukáček and "
     "Krbálek 2012).",
     R"(
plan.cell_size = 0.5
run.time_step = 0.7
[model]
static_field = "queue"
neighbours = 8
corner_cutting = true
may_stay = false
occupied = "bond"
k_s = 3
k_d = 0
occupied_aversion = 0.2
predicted_aversion = 0.8
trace = "none"
friction = 0.1
ticks_per_step = 2
diagonal_cost = 1.5
first_tick_at_zero = true
leave_on_arrival = true
)"},
    {"bonds-running", "The bonds model for runners, who cluster round the door.", R"(
plan.cell_size = 0.5
run.time_step = 0.7
[model]
neighbours = 8
corner_cutting = true
may_stay = false
occupied = "bond"
k_s = 3
k_d = 0
occupied_aversion = 0.95
predicted_aversion = 0.95
trace = "none"
friction = 0.1
ticks_per_step = 2
diagonal_cost = 1.5
first_tick_at_zero = true
leave_on_arrival = true
)"},
    {"corner",
     "A reconstruction of the block-wise field for corners of Li, Li, Qu and Jia (2015). Its "
     "formulas and values are not the paper's own.",
     R"(
[model]
static_field = "corner"
may_stay = false
k_s = 4
k_d = 0
leave_on_arrival = true
)"},
    {"calibrated",
     "Fitted to measured free speed, bottleneck flow and corridor speed.",
     R"(
[model]
static_field = "fast-marching"
neighbours = 8
wall_following = true
k_s = 20
gain_per_length = true
k_d = 0
trace = "none"
k_p = 32
sight = 8
friction = 0.6
swap_probability = 0.02
recovery_ticks = 9
wall_recovery_ticks = 13
ticks_per_step = 5
diagonal_cost = 1.4
retry_next_tick = true
staggered_start = true
leave_on_arrival = true
)",
     true,
     {"under calibrated, corridors above 1.5 people per m2 are too fast, which is unsafe; use an "
      "egress preset",
      measured_doors}},
    {"egress",
     "For buildings. Doors are as wide as they are drawn and pass the flow measured in "
     "experiments, speed falls with density, and people see queues. Door flow is an input. Against "
     "experiments outside its fit, density and speed are 24% off on average, partly on the unsafe "
     "side; see docs/validation.md.",
     R"(
crowds.NAME.when_blocked = "wait"
record.time_split = true
record.exit_flows = true
[model]
static_field = "marching-8"
neighbours = 8
k_s = 10
k_d = 0
trace = "none"
speed_from_density = true
specific_flow = 2.0
stair_flow = 1.1
stair_boundary_layer = 0
free_speed = 1.34
routing = "quickest"
ticks_per_step = 5
retry_next_tick = true
staggered_start = true
leave_on_arrival = true
)",
     true,
     {"under egress, density and speed are about a quarter off in experiments outside its fit, and "
      "a small crowd that presses on is a quarter too thin, which is unsafe; sweep "
      "model.queue_density from 3 to 6",
      measured_doors,
      "the defaults of stair_flow, stair_speed_down and stair_speed_up were not checked against "
      "their sources; give your own, or use egress-sfpe"}},
    {"egress-sfpe",
     "The egress preset with the design flows and speeds of the SFPE hydraulic model.", R"(
crowds.NAME.when_blocked = "wait"
record.time_split = true
record.exit_flows = true
[model]
static_field = "marching-8"
neighbours = 8
k_s = 10
k_d = 0
trace = "none"
speed_from_density = true
specific_flow = 1.3
boundary_layer = 0.15
stair_speed_down = 0.771
stair_speed_up = 0.771
free_speed = 1.19
speed_intercept = 1.4
speed_slope = 0.3724
queue_density = 3.5
routing = "quickest"
ticks_per_step = 5
retry_next_tick = true
staggered_start = true
leave_on_arrival = true
)",
     true},
};

}  // namespace

std::span<const Preset> presets() { return preset_table; }

std::size_t preset_index(std::string_view name) {
  std::size_t index = 0;
  while (index < presets().size() && preset_table[index].name != name) ++index;
  return index;
}

}  // namespace throng
