// What the manual knows of the models' limits, for the studies that meet them.
#include <fmt/core.h>

#include <algorithm>

#include "settings/presets.h"
#include "space/building.h"
#include "study/advice.h"

namespace throng {
namespace {

void note_limit(std::vector<Warning>& warnings, const std::string& key, std::string_view limit) {
  std::string text = fmt::format("{}: known limit: {}", key, limit);
  if (limit.empty() || std::ranges::count(warnings, text, &Warning::text) > 0) return;
  warnings.push_back({text, text});
}

void warn_of_voided_fit(const PointSettings& settings, std::vector<Warning>& warnings) {
  const std::size_t index = preset_index(settings.of<Table::model>()["preset"].text());
  if (!presets()[index].fitted) return;
  const auto compare_with_fit = [&]<Table table>(Setting<table> setting) {
    const PointValue value = settings.of<table>()[setting];
    const double fitted =
        settings.space().defaults().find(index, table_spec(table), setting.spec())->number;
    if (value.number() == fitted) return;
    warnings.push_back({value.key(), fmt::format("{0}: the preset {1} is fitted for {2} {3}, so at "
                                                 "{4:g} {3} its speeds and flows are no longer the "
                                                 "measured ones; keep {2}, or fit the model anew",
                                                 value.key(), presets()[index].name, fitted,
                                                 setting.spec().unit.metric, value.number())});
  };
  constexpr Setting<Table::plan> cell_size("cell_size");
  constexpr Setting<Table::run> time_step("time_step");
  compare_with_fit(cell_size);
  compare_with_fit(time_step);
}

/// Whether it gives a verdict on a plan in metres, which a reader takes for a real building.
bool judges_building(const ResolvedPoint& point) {
  const auto is_criterion = [](const Assignment& given) {
    return given.key.spec == &Setting<Table::require>("metric").spec();
  };
  return !point.place->plan.grid_units &&
         std::ranges::any_of(point.settings.space().document().base, is_criterion);
}

void note_limits_of_crowds(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  const Scenario& scenario = point.setup.scenario;
  const auto starts_inside = [](const Crowd& crowd) {
    return crowd.count > 0 || !crowd.positions.empty();
  };
  if (scenario.any_crowd(starts_inside) && scenario.building.alarms.empty() &&
      !scenario.any_crowd([](const Crowd& crowd) { return crowd.has(&Traits::delay); })) {
    note_limit(warnings, "crowds",
               "nobody has a pre-movement time, so the verdict is on movement alone; give a delay");
  }
  const bool has_choice = scenario.plan->exits.size() > 1 ||
                          (scenario.plan->building && scenario.plan->building->stairs.size() > 1);
  for (std::size_t i = 0; i < point.settings.sections(Table::crowds).size(); ++i) {
    if (scenario.rules.routing == Routing::quickest && has_choice &&
        !point.settings.of<Table::crowds>(i)["informed"].given()) {
      note_limit(warnings, "model.routing",
                 "everyone knows every queue, even behind walls, which is optimistic; set informed "
                 "for each crowd");
    }
    const auto is_built_in = [&](const Profile& profile) {
      return std::ranges::none_of(point.settings.all<Table::profiles>(),
                                  [&](const auto& own) { return own.name() == profile.name; });
    };
    if (std::ranges::any_of(scenario.crowds[i].mix, is_built_in)) {
      note_limit(warnings, "profiles",
                 "the built-in IMO and RiMEA speeds are partly second-hand; compare them with the "
                 "edition that you must meet");
    }
  }
}

}  // namespace

void warn_of_model_limits(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  warn_of_voided_fit(point.settings, warnings);
  const auto model = point.settings.of<Table::model>();
  const PointValue name = model["preset"];
  const Preset& preset = presets()[preset_index(name.text())];
  const Recording& recording = point.setup.recording;
  if (!recording.areas.empty() || !recording.maps.empty())
    note_limit(warnings, name.key(), preset.limits.density);
  if (!judges_building(point)) return;
  if (!preset.fitted) {
    return note_limit(warnings, name.key(),
                      fmt::format("{} is not fitted to real crowds, so its verdict does not hold "
                                  "for a real building; use egress or egress-sfpe",
                                  preset.name));
  }
  note_limit(warnings, name.key(), preset.limits.doors);
  const bool gives_stairs = model["stair_flow"].given() && model["stair_speed_down"].given() &&
                            model["stair_speed_up"].given();
  if (!point.setup.scenario.building.ascents.empty() && !gives_stairs)
    note_limit(warnings, name.key(), preset.limits.stairs);
  note_limits_of_crowds(point, warnings);
}

}  // namespace throng
