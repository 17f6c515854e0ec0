#include <algorithm>
#include <type_traits>

#include "settings/presets.h"
#include "settings/settings.h"
#include "values/words.h"

namespace throng {
namespace {

template <class Member>
void store_member(const SettingSpec& spec, const Value& value, Member& member) {
  if constexpr (std::is_enum_v<Member>) {
    member = static_cast<Member>(index_in(spec.words, value.text));
  } else {
    member = static_cast<Member>(value.number);
  }
}

template <auto member>
void rule(const SettingSpec& spec, const Value& value, Scenario& scenario) {
  store_member(spec, value, scenario.rules.*member);
}

template <auto member>
void field(const SettingSpec& spec, const Value& value, Scenario& scenario) {
  store_member(spec, value, scenario.field.*member);
}

template <auto member>
bool is_on(const PointSetup& at, std::size_t /*index*/) {
  return at.scenario.rules.*member != 0;
}

bool takes_several_ticks(const PointSetup& at, std::size_t /*index*/) {
  const Scenario& scenario = at.scenario;
  return scenario.rules.ticks_per_step > 1 ||
         std::any_of(scenario.crowds.begin(), scenario.crowds.end(),
                     [](const Crowd& crowd) { return crowd.speed.has_value(); });
}

bool leaves_read_trace(const PointSetup& at, std::size_t /*index*/) {
  return at.scenario.rules.k_d != 0 || at.scenario.rules.trace == TraceKind::none;
}

template <FieldKind kind>
bool has_field(const PointSetup& at, std::size_t /*index*/) {
  return at.scenario.field.kind == kind;
}

constexpr Condition with_diagonals{"model.neighbours is 8", [](const PointSetup& at, std::size_t) {
                                     return at.scenario.rules.neighbours == 8;
                                   }};
constexpr Condition with_incident{"there is an incident", [](const PointSetup& at, std::size_t) {
                                    return !at.scenario.incidents.empty();
                                  }};
constexpr Condition with_sight{"model.k_p or model.k_w is not 0",
                               [](const PointSetup& at, std::size_t) {
                                 return at.scenario.rules.k_p != 0 || at.scenario.rules.k_w != 0;
                               }};
constexpr Condition with_trace{"model.k_d is not 0", is_on<&Rules::k_d>};
constexpr Condition with_continuous_trace{
    "model.k_d is not 0 and the trace is continuous", [](const PointSetup& at, std::size_t) {
      return at.scenario.rules.k_d != 0 && at.scenario.rules.trace == TraceKind::continuous;
    }};
constexpr Condition with_exits_to_choose{
    "the plan has several exits",
    [](const PointSetup& at, std::size_t) { return at.scenario.plan->exits.size() > 1; }};
constexpr Condition with_clocks{"model.ticks_per_step is above 1 or a crowd has a speed",
                                takes_several_ticks};
constexpr Condition with_corner_field{"model.static_field is corner", has_field<FieldKind::corner>};

constexpr Range coupling{0, 1e6};
constexpr auto yes_or_no = SettingType::boolean;

constexpr SettingSpec model_settings[]{
    {.name = "preset",
     .label = "preset",
     .meaning = "A named set of defaults for this table. The corner preset is a reconstruction.",
     .type = SettingType::word,
     .words = preset_names,
     .fallback = "'classic'"},

    {.name = "static_field",
     .label = "static field",
     .meaning = "The distance that leads to the exits. A preset's straight becomes fast-marching "
                "in a plan with obstacles or doors. The corner field is a reconstruction.",
     .type = SettingType::word,
     .words = "straight|manhattan|chessboard|path-4|path-8|fast-marching|queue|corner|file",
     .fallback = "'straight'",
     .store = field<&FieldSpec::kind>},
    {.name = "field_file",
     .label = "static field file",
     .meaning = "Distances in cells, as a NumPy array or a table of numbers, north first. It makes "
                "file the default static field.",
     .type = SettingType::path,
     .needs = {"model.static_field is file", has_field<FieldKind::file>}},
    {.name = "queue_stretch",
     .label = "queue stretch",
     .meaning = "c in the queue distance sqrt(x^2 + c y^2 / x).",
     .range = {0, 1e4, true},
     .fallback = "10",
     .needs = {"model.static_field is queue", has_field<FieldKind::queue>},
     .store = field<&FieldSpec::queue_stretch>},
    {.name = "corner_buffer_ratio",
     .label = "corner buffer length",
     .meaning = "The length of the buffer before a corner, in corridor widths.",
     .range = {0, 100},
     .fallback = "1",
     .needs = with_corner_field,
     .store = field<&FieldSpec::corner_buffer_ratio>},
    {.name = "corner_buffer_degrees",
     .label = "corner buffer angle",
     .meaning = "The tilt of the field in that buffer.",
     .unit = quantity::always("degrees"),
     .range = {45, 90, false, true},
     .fallback = "45",
     .needs = with_corner_field,
     .store = field<&FieldSpec::corner_buffer_degrees>},
    {.name = "corner_ranked",
     .label = "ranked corner field",
     .meaning = "Each value of the corner field is replaced by its rank.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_corner_field,
     .store = field<&FieldSpec::corner_ranked>},

    {.name = "neighbours",
     .label = "neighbourhood",
     .meaning = "The cells that a person can step to: 4, or 8 with the diagonals.",
     .type = SettingType::whole,
     .range = {4, 8},
     .fallback = "4",
     .store = rule<&Rules::neighbours>},
    {.name = "corner_cutting",
     .label = "corner cutting",
     .meaning = "A diagonal move may pass the corner of a wall.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_diagonals,
     .store = rule<&Rules::corner_cutting>},
    {.name = "wall_following",
     .label = "following slanted walls",
     .meaning = "A diagonal move may pass the steps of a wall that slants the same way, but no "
                "other corner. Without it, a passage at 45 degrees loses a lane on each side.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_diagonals,
     .store = rule<&Rules::wall_following>},
    {.name = "stubs_slant",
     .label = "stubs of wall count as slants",
     .meaning = "Wall following takes one cell of wall between a door and a corner for a slanted "
                "wall, so that door carries too much. Files of release 1 keep this rule.",
     .type = yes_or_no,
     .fallback = "false",
     .uncorrected = "true",
     .needs = {"model.wall_following is true", is_on<&Rules::wall_following>},
     .store = rule<&Rules::stubs_slant>},
    {.name = "may_stay",
     .label = "staying is a candidate",
     .meaning = "A person's own cell competes with the neighbours. Otherwise people stay only when "
                "boxed in.",
     .type = yes_or_no,
     .fallback = "true",
     .store = rule<&Rules::may_stay>},
    {.name = "choice",
     .label = "choice rule",
     .meaning = "Draw a cell in proportion to exp(utility), or take the best.",
     .type = SettingType::word,
     .words = "sample|best",
     .fallback = "'sample'",
     .store = rule<&Rules::choice>},
    {.name = "occupied",
     .label = "rule for occupied cells",
     .meaning = "An occupied neighbour is no candidate (excluded). Or who draws it draws once more "
                "(redraw, the patience rule), stays (wait), or follows its occupant (bond).",
     .type = SettingType::word,
     .words = "excluded|redraw|wait|bond",
     .fallback = "'excluded'",
     .store = rule<&Rules::occupied>},

    {.name = "k_s",
     .label = "static coupling k_s",
     .meaning = "The pull of the exit: utility for each cell of distance gained.",
     .range = coupling,
     .fallback = "2",
     .store = rule<&Rules::k_s>},
    {.name = "gain_per_length",
     .label = "gain per length",
     .meaning = "A diagonal's gain in distance is divided by sqrt(2).",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_diagonals,
     .store = rule<&Rules::gain_per_length>},
    {.name = "k_d",
     .label = "trace coupling k_d",
     .meaning = "Herding: the pull of the trace that people leave. On a preset with no trace, it "
                "turns the continuous one on.",
     .range = {-1e6, 1e6},
     .fallback = "1",
     .store = rule<&Rules::k_d>},
    {.name = "k_a",
     .label = "incident coupling k_a",
     .meaning = "The weight of an incident's field for those whom it attracts.",
     .range = coupling,
     .fallback = "1",
     .needs = with_incident,
     .store = rule<&Rules::k_a>},
    {.name = "k_keep_away",
     .label = "keep-away coupling",
     .meaning = "Inside the inner radius, that field is -k_keep_away * d at distance d.",
     .range = coupling,
     .fallback = "5",
     .needs = with_incident,
     .store = rule<&Rules::k_keep_away>},
    {.name = "k_ring",
     .label = "ring coupling",
     .meaning = "Between the two radii, that field is k_ring / d.",
     .range = coupling,
     .fallback = "3",
     .needs = with_incident,
     .store = rule<&Rules::k_ring>},
    {.name = "k_p",
     .label = "density coupling k_p",
     .meaning = "Dislike of people ahead in the line of sight.",
     .range = coupling,
     .fallback = "0",
     .store = rule<&Rules::k_p>},
    {.name = "k_w",
     .label = "wall coupling k_w",
     .meaning = "Dislike of a wall ahead on the direct route.",
     .range = coupling,
     .fallback = "0",
     .store = rule<&Rules::k_w>},
    {.name = "sight",
     .label = "sight",
     .meaning = "How far people look ahead.",
     .type = SettingType::whole,
     .unit = quantity::always("cells"),
     .range = {1, 64},
     .fallback = "10",
     .needs = with_sight,
     .store = rule<&Rules::sight>},
    {.name = "sight_through_exits",
     .label = "sight through exits",
     .meaning = "Open space lies beyond an exit. Otherwise the line of sight ends there.",
     .type = yes_or_no,
     .fallback = "true",
     .needs = with_sight,
     .store = rule<&Rules::sight_through_exits>},
    {.name = "normalised_density",
     .label = "normalised density",
     .meaning = "A full line of sight has a density of exactly 1.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = {"model.k_p is not 0", is_on<&Rules::k_p>},
     .store = rule<&Rules::normalised_density>},
    {.name = "occupied_aversion",
     .label = "aversion to occupied cells",
     .meaning = "The share of its weight that an occupied cell loses. On a preset that excludes "
                "such cells, it sets occupied to wait.",
     .range = range::share,
     .fallback = "0",
     .store = rule<&Rules::occupied_aversion>},
    {.name = "predicted_aversion",
     .label = "aversion to predicted cells",
     .meaning = "The share of its weight that a cell loses if someone else is expected there.",
     .range = range::share,
     .fallback = "0",
     .store = rule<&Rules::predicted_aversion>},
    {.name = "prediction",
     .label = "prediction rule",
     .meaning =
         "People are expected to repeat their last move, or their last choice. With printed, "
         "as in the paper's formula, the aversion is to cells where nobody is expected.",
     .type = SettingType::word,
     .words = "last-move|last-choice|printed",
     .fallback = "'last-move'",
     .needs = {"model.predicted_aversion is not 0", is_on<&Rules::predicted_aversion>},
     .store = rule<&Rules::prediction>},

    {.name = "exit_choice",
     .label = "exit choice",
     .meaning = "In each step, people head for the exit with the least distance, width cost and "
                "crowding cost. Either weight turns it on.",
     .type = yes_or_no,
     .fallback = "false",
     .store = rule<&Rules::exit_choice>},
    {.name = "width_weight",
     .label = "weight of exit width",
     .meaning = "Cells of detour that people accept for each cell of an exit's width.",
     .range = coupling,
     .fallback = "0",
     .needs = with_exits_to_choose,
     .store = rule<&Rules::width_weight>},
    {.name = "crowding_weight",
     .label = "weight of crowding",
     .meaning = "Cells of detour that people accept for each person in front of an exit.",
     .range = coupling,
     .fallback = "0",
     .needs = with_exits_to_choose,
     .store = rule<&Rules::crowding_weight>},
    {.name = "effect_radius",
     .label = "effect radius",
     .meaning = "People count as in front of an exit within a half-disc of this radius.",
     .unit = quantity::always("cells"),
     .range = {0, 1e4, true},
     .fallback = "10",
     .needs = {"model.crowding_weight is not 0", is_on<&Rules::crowding_weight>},
     .store = rule<&Rules::effect_radius>},

    {.name = "trace",
     .label = "kind of trace",
     .meaning = "The dynamic floor field, which people leave on the cells that they vacate.",
     .type = SettingType::word,
     .words = "none|continuous|particles",
     .fallback = "'continuous'",
     .needs = {with_trace.text, leaves_read_trace},
     .store = rule<&Rules::trace>},
    {.name = "diffusion",
     .label = "trace diffusion",
     .meaning = "The share of the trace that spreads to the neighbours in a step (alpha).",
     .range = range::share,
     .fallback = "0.3",
     .needs = with_trace,
     .store = rule<&Rules::diffusion>},
    {.name = "decay",
     .label = "trace decay",
     .meaning = "The share of the trace that vanishes in a step (beta).",
     .range = range::share,
     .fallback = "0.3",
     .needs = with_trace,
     .store = rule<&Rules::decay>},
    {.name = "deposit",
     .label = "trace deposit",
     .meaning = "The trace that one move leaves.",
     .range = {0, 1e6, true},
     .fallback = "1",
     .needs = with_continuous_trace,
     .store = rule<&Rules::deposit>},
    {.name = "trace_neighbours",
     .label = "neighbourhood of the trace",
     .meaning = "The number N of cells that the trace spreads to: 4 or 8.",
     .type = SettingType::whole,
     .range = {4, 8},
     .fallback = "4",
     .needs = with_continuous_trace,
     .store = rule<&Rules::trace_neighbours>},
    {.name = "trace_update",
     .label = "trace update",
     .meaning = "With L the sum of the neighbours' excess, product is (1 - beta)(D + alpha L / N), "
                "printed is (1 - beta) D + alpha L, which can be unstable, and substep is printed "
                "8 times with an eighth of each rate.",
     .type = SettingType::word,
     .words = "product|printed|substep",
     .fallback = "'product'",
     .needs = with_continuous_trace,
     .store = rule<&Rules::trace_update>},
    {.name = "walls_absorb_trace",
     .label = "walls absorb the trace",
     .meaning = "Walls and exits hold no trace and drain it. Otherwise nothing leaks.",
     .type = yes_or_no,
     .fallback = "true",
     .needs = with_continuous_trace,
     .store = rule<&Rules::walls_absorb_trace>},
    {.name = "deposit_after_relaxing",
     .label = "deposit after relaxing",
     .meaning = "A deposit comes after diffusion and decay, so the next choice sees all of it.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_trace,
     .store = rule<&Rules::deposit_after_relaxing>},
    {.name = "own_trace",
     .label = "own trace counts",
     .meaning = "The trace of the cell that a person has just left counts like any other.",
     .type = yes_or_no,
     .fallback = "true",
     .needs = with_trace,
     .store = rule<&Rules::own_trace>},

    {.name = "inward",
     .label = "onlookers edge inward",
     .meaning = "Onlookers move to a free cell of the ring that is nearer to the incident.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_incident,
     .store = rule<&Rules::inward>},

    {.name = "friction",
     .label = "friction",
     .meaning = "The probability that nobody gets a cell which several claim.",
     .range = range::share,
     .fallback = "0",
     .store = rule<&Rules::friction>},
    {.name = "swap_probability",
     .label = "swap probability",
     .meaning = "The probability that two people who meet head-on trade places.",
     .range = range::share,
     .fallback = "0",
     .store = rule<&Rules::swap_probability>},
    {.name = "recovery_ticks",
     .label = "recovery time",
     .meaning = "A vacated cell stays closed this long.",
     .type = SettingType::whole,
     .unit = quantity::always("ticks"),
     .range = {0, 1000},
     .fallback = "0",
     .store = rule<&Rules::recovery_ticks>},
    {.name = "wall_recovery_ticks",
     .label = "extra recovery beside a wall",
     .meaning = "It stays closed this much longer after a diagonal move past a wall, since the "
                "lane along a slanted wall is only part of one.",
     .type = SettingType::whole,
     .unit = quantity::always("ticks"),
     .range = {0, 1000},
     .fallback = "0",
     .needs = {"model.recovery_ticks is not 0", is_on<&Rules::recovery_ticks>},
     .store = rule<&Rules::wall_recovery_ticks>},

    {.name = "ticks_per_step",
     .label = "ticks in a step",
     .meaning = "The resolution of the clock. Without a speed of their own, people take one step "
                "for a move along an axis.",
     .type = SettingType::whole,
     .range = {1, 1000},
     .fallback = "1",
     .store = rule<&Rules::ticks_per_step>},
    {.name = "diagonal_cost",
     .label = "diagonal cost",
     .meaning = "The time of a diagonal move over that of a move along an axis.",
     .range = {1, 10},
     .fallback = "1",
     .needs = with_diagonals,
     .store = rule<&Rules::diagonal_cost>},
    {.name = "retry_next_tick",
     .label = "retry at the next tick",
     .meaning = "Who did not move tries again at the next tick, not a whole period later.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_clocks,
     .store = rule<&Rules::retry_next_tick>},
    {.name = "staggered_start",
     .label = "staggered start",
     .meaning = "Each person is first due at a uniformly drawn tick of the first period.",
     .type = yes_or_no,
     .fallback = "false",
     .needs = with_clocks,
     .store = rule<&Rules::staggered_start>},
    {.name = "first_tick_at_zero",
     .label = "first tick at time zero",
     .meaning = "A tick's moves are timed at its start, not at its end.",
     .type = yes_or_no,
     .fallback = "false",
     .store = rule<&Rules::first_tick_at_zero>},

    {.name = "leave_on_arrival",
     .label = "leave on arrival",
     .meaning = "People leave as they enter an exit cell. Otherwise they hold it until they are "
                "next due.",
     .type = yes_or_no,
     .fallback = "false",
     .store = rule<&Rules::leave_on_arrival>},
};

}  // namespace

TableSpec model_table() {
  return {Table::model, "model", false,
          "A preset, then any override. Any part joins any preset. The defaults shown are those of "
          "classic, and lengths are always cells.",
          model_settings};
}

}  // namespace throng
