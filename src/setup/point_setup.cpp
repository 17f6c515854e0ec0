#include "setup/point_setup.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace throng {
namespace {

void set_model(const PointSettings& settings, Scenario& scenario) {
  const Section& model = settings.of(Table::model).section();
  for (const SettingSpec& spec : model.table->settings) {
    if (spec.store != nullptr) spec.store(spec, *settings.find(model, spec), scenario);
  }
}

void set_clock(const SectionValues& run, Scenario& scenario) {
  scenario.time_step = run.number("time_step");
  scenario.planned_end = run.given("duration");
  const std::string_view end = scenario.planned_end ? "duration" : "max_time";
  scenario.last_step = run.steps(end);
  scenario.stall_steps = run.steps("stall_time");
  scenario.awaits_arrivals = run.is_true("await_arrivals");
  const Step most = max_ticks / scenario.rules.ticks_per_step;
  if (scenario.last_step > most) {
    throw InputError(
        run.key(end),
        fmt::format("{} steps are more than the limit of {} ticks", scenario.last_step, max_ticks),
        fmt::format("Shorten it to at most {} steps.", most));
  }
}

/// Nothing for cells that are always open.
std::optional<Door> schedule_of(const SectionValues& section) {
  const Door door{{}, section.given("opens") ? section.steps("opens") : 0, section.steps("closes")};
  if (door.opens == 0 && door.closes == never) return std::nullopt;
  if (door.opens == door.closes && door.opens > 0) {
    throw InputError(section.key("closes"), "falls in the same step as opens",
                     "Set them at least a step apart. To keep it shut, give only closes = 0.");
  }
  return door;
}

void add_doors(const PointContext& point, Scenario& scenario) {
  const std::vector<PlanExit>& exits = scenario.plan->exits;
  for (const Section* section : point.settings.sections(Table::exits)) {
    std::optional<Door> door = schedule_of(point.settings.of(section));
    const auto exit = std::find_if(exits.begin(), exits.end(), [&](const PlanExit& candidate) {
      return candidate.name == section->name;
    });
    if (!door || exit == exits.end()) continue;
    door->cells = exit->cells;
    scenario.doors.push_back(std::move(*door));
  }
  for (const Section* section : point.settings.sections(Table::doors)) {
    const SectionValues values = point.settings.of(section);
    const auto cells = point.cells(values, Among::floor_and_exits);
    if (!values.given("opens") && !values.given("closes")) {
      throw InputError("doors." + section->name, "has no schedule", "Give opens, closes or both.");
    }
    if (std::optional<Door> door = schedule_of(values)) {
      door->cells = *cells;
      scenario.doors.push_back(std::move(*door));
    }
  }
}

void add_zones(const PointContext& point, Scenario& scenario) {
  for (const Section* section : point.settings.sections(Table::zones)) {
    const SectionValues zone = point.settings.of(section);
    scenario.zones.push_back(
        {*point.cells(zone, Among::floor_and_exits), zone.number("speed_factor")});
  }
}

std::pair<Step, Step> measuring_window(const SectionValues& section, Step last_step) {
  const auto window = time_window(section);
  if (window.first >= std::min(window.second, last_step)) {
    throw InputError(section.key("start"), "leaves no step to measure",
                     "Start at least a step before its end, and before the end of the run.");
  }
  return window;
}

MeasuringLine line_of(const PointContext& point, const SectionValues& values) {
  MeasuringLine line{values.name(), pair_of(values.get("from")), pair_of(values.get("to"))};
  if (line.from == line.to) {
    throw InputError(values.key("to"), "is the same point as from", "Give the line a length.");
  }
  const FloorPlan& grid = *point.place.plan.grid;
  const std::array<double, 2> origin{grid.origin_x, grid.origin_y};
  const std::array<int, 2> size{grid.width, grid.height};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const double from = line.from.at(axis) *= point.place.plan.unit;
    const double to = line.to.at(axis) *= point.place.plan.unit;
    if (std::max(from, to) < origin.at(axis) - 1e-9 ||
        std::min(from, to) > origin.at(axis) + size.at(axis) * grid.cell_size + 1e-9) {
      throw InputError(values.key("from"), "the line lies outside the plan",
                       "Check its coordinates and the study's units.");
    }
  }
  return line;
}

Recording recording_of(const PointContext& point, Step last_step) {
  const SectionValues record = point.settings.of(Table::record);
  Recording recording{.every = record.given("every") ? record.steps("every") : 1,
                      .exit_times = record.is_true("exit_times"),
                      .zero_for_nobody = record.is_true("zero_for_nobody"),
                      .congestion_density = record.number("congestion_density"),
                      .congestion_share = record.number("congestion_share")};
  for (const Value& name : record.get("series").items) recording.series.push_back(name.text);
  for (const Value& name : record.get("maps").items) recording.maps.push_back(name.text);
  for (const Section* section : point.settings.sections(Table::lines)) {
    const SectionValues values = point.settings.of(section);
    MeasuringLine& line = recording.lines.emplace_back(line_of(point, values));
    std::tie(line.start, line.end) = measuring_window(values, last_step);
  }
  for (const Section* section : point.settings.sections(Table::areas)) {
    const SectionValues values = point.settings.of(section);
    const auto [start, end] = measuring_window(values, last_step);
    recording.areas.push_back(
        {section->name, *point.cells(values, Among::floor_and_exits), start, end});
  }
  return recording;
}

}  // namespace

std::pair<Step, Step> time_window(const SectionValues& section) {
  const Step start = section.steps("start");
  const Step end = section.steps("end");
  if (end < start) {
    throw InputError(section.key("end"), "comes before start", "Give a later end.");
  }
  return {start, end};
}

PointSetup set_up_point(PointSettings& settings, const Places& places, const Place& place) {
  const SectionValues model = settings.of(Table::model);
  const bool obstructed = !place.empty_room || !settings.sections(Table::doors).empty();
  if (obstructed && model.text("static_field") == "straight") {
    settings.imply("static_field", Value::of_text("fast-marching"));
  }

  const PointContext point{settings, places, place};
  Scenario scenario{.plan = place.plan.grid};
  set_model(settings, scenario);
  if (scenario.field.kind == FieldKind::file) {
    scenario.field.values = places.field_values(place, model);
  }
  set_clock(settings.of(Table::run), scenario);
  add_doors(point, scenario);
  add_incidents(point, scenario);
  add_crowds(point, scenario);
  add_zones(point, scenario);
  check_parts(scenario);
  Recording recording = recording_of(point, scenario.last_step);
  return {std::move(scenario), std::move(recording)};
}

}  // namespace throng
