#include "store/run_groups.h"

#include <algorithm>

namespace throng {
namespace {

void set_value(const hdf5::Object& object, const std::string& name, double value, bool whole) {
  if (whole) {
    object.set_integer(name, static_cast<std::int64_t>(value));
  } else {
    object.set_number(name, value);
  }
}

void set_setting(const hdf5::Object& object, const ResolvedSetting& setting) {
  if (const auto* text = std::get_if<std::string>(&setting.value)) {
    object.set_text(setting.key, *text);
  } else if (const auto* flag = std::get_if<bool>(&setting.value)) {
    object.set_integer(setting.key, *flag ? 1 : 0);
  } else {
    set_value(object, setting.key, std::get<double>(setting.value), setting.whole);
  }
}

/// Not the defaults: HDF5 would take as long over those as a small run takes, and /inputs has them.
std::vector<ResolvedSetting> chosen_settings(const Study& study, std::uint64_t point) {
  std::vector<ResolvedSetting> chosen;
  const std::vector<Scalar> values = study.requested(point);
  for (const VariedKey& key : study.varied()) {
    chosen.push_back({key.key, values[chosen.size()], key.type == VariedKey::Type::whole});
  }
  for (const ResolvedSetting& setting : study.settings(point)) {
    const auto same_key = [&](const ResolvedSetting& other) { return other.key == setting.key; };
    if (setting.given && std::none_of(chosen.begin(), chosen.end(), same_key)) {
      chosen.push_back(setting);
    }
  }
  return chosen;
}

}  // namespace

RunGroups::RunGroups(const hdf5::Group& root, const Study& study, const Schema& schema)
    : runs_(root.create_group("runs")), study_(&study), schema_(&schema) {}

void RunGroups::add(std::uint64_t row, RunAddress at, const RunRecord& record) {
  if (point_ != at.point) {
    point_ = at.point;
    settings_ = chosen_settings(*study_, at.point);
  }
  const hdf5::Group group = runs_.create_group(std::to_string(row));
  group.set_integer("point_id", static_cast<std::int64_t>(at.point));
  group.set_integer("replicate", static_cast<std::int64_t>(at.replicate));
  group.set_unsigned("seed", study_->seed(at));
  for (std::size_t index = 0; index < schema_->outputs.size(); ++index) {
    const OutputSpec& output = schema_->outputs[index];
    if (output.axis == Axis::none)
      set_value(group, output.name, record.output(index)[0], output.whole);
  }
  for (const ResolvedSetting& setting : settings_) set_setting(group, setting);
}

}  // namespace throng
