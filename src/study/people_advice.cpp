// Warnings about profiles, timetables and densities.
#include <fmt/core.h>

#include <algorithm>

#include "metrics/floor_area.h"
#include "study/advice.h"

namespace throng {
namespace {

void advise(std::vector<Warning>& warnings, const std::string& key, const std::string& text) {
  warnings.push_back({key, key + ": " + text});
}

void warn_of_unused_profiles(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  // Where mixes vary, a profile may serve other points.
  const PointSpace& space = point.settings.space();
  const bool mixes_vary =
      !space.document().variants.empty() ||
      std::any_of(space.axes().begin(), space.axes().end(), [](const PointSpace::Axis& axis) {
        return axis.dimension->key.spec->type == SettingType::shares;
      });
  if (mixes_vary) return;
  for (const auto& profile : point.settings.all<Table::profiles>()) {
    const bool mixed = point.setup.scenario.any_crowd([&](const Crowd& crowd) {
      return std::any_of(crowd.mix.begin(), crowd.mix.end(),
                         [&](const Profile& one) { return one.name == profile.name(); });
    });
    if (mixed) continue;
    advise(warnings, "profiles." + profile.name(), "has no effect unless a crowd's mix names it");
  }
}

void warn_of_hidden_traits(const SectionValues<Table::crowds>& values, const Crowd& crowd,
                           std::vector<Warning>& warnings) {
  const auto check = [&](Setting<Table::crowds> setting,
                         std::optional<Distribution> Traits::*trait) {
    const auto has_it = [&](const Traits& traits) { return traits.*trait == crowd.*trait; };
    if (!values[setting].given() || crowd.any_traits(has_it)) return;
    advise(warnings, values[setting].key(),
           "has no effect, since every profile of the mix has its own");
  };
  check("speed", &Traits::speed);
  check("speed_up", &Traits::speed_up);
  check("speed_down", &Traits::speed_down);
  check("delay", &Traits::delay);
}

void warn_of_timetable(const std::string& key, const Scenario& scenario, const Crowd& crowd,
                       std::vector<Warning>& warnings) {
  const Timetable& timetable = crowd.timetable;
  if (timetable.people == 0) {
    advise(warnings, key, "brings nobody");
  } else if (timetable.last_step > scenario.last_step) {
    advise(warnings, key,
           fmt::format("goes on to {:g} s, but runs end at {:g} s; raise run.{}",
                       static_cast<double>(timetable.last_step) * scenario.time_step,
                       static_cast<double>(scenario.last_step) * scenario.time_step,
                       scenario.planned_end ? "duration" : "max_time"));
  }
  const auto overfills = [&](const Timetable::Row& row) {
    return static_cast<double>(row.people) / std::max(1.0, row.spread) >
           static_cast<double>(crowd.area->size());
  };
  if (crowd.when_blocked == WhenBlocked::drop &&
      std::any_of(timetable.rows.begin(), timetable.rows.end(), overfills)) {
    advise(warnings, "crowds." + crowd.name + ".when_blocked",
           "the timetable brings more people at once than the area holds, so some will be dropped "
           "and no verdict can pass; to let them queue outside, set it to \"wait\"");
  }
}

/// Only for a limit that the study gives, since an area may be there for its mean density alone.
void warn_of_density_limits(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  const std::vector<MeasuringArea>& areas = point.setup.recording.areas;
  for (std::size_t i = 0; i < areas.size(); ++i) {
    const PointValue limit = point.settings.of<Table::areas>(i)["density_limit"];
    if (!limit.given()) continue;
    const double area = floor_area(*point.setup.scenario.plan, areas[i].cells);
    const auto cells = static_cast<double>(areas[i].cells.size());
    if (limit.number() * area > cells * (1 + 1e-9)) {
      advise(warnings, limit.key(),
             fmt::format("cannot be reached, since one person in each cell is {:.3g} per m2",
                         cells / area));
    } else if (limit.number() * area <= 2 && areas[i].density_interval == 1) {
      advise(warnings, limit.key(),
             "two people who pass by reach it; enlarge the area, or give it a density_interval");
    }
  }
}

}  // namespace

void warn_of_people(const ResolvedPoint& point, std::vector<Warning>& warnings) {
  const Scenario& scenario = point.setup.scenario;
  warn_of_unused_profiles(point, warnings);
  warn_of_density_limits(point, warnings);
  for (std::size_t i = 0; i < point.settings.sections(Table::crowds).size(); ++i) {
    const auto values = point.settings.of<Table::crowds>(i);
    warn_of_hidden_traits(values, scenario.crowds[i], warnings);
    if (values["timetable"].given())
      warn_of_timetable(values["timetable"].key(), scenario, scenario.crowds[i], warnings);
  }
}

}  // namespace throng
