#include "store/run_groups.h"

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

}  // namespace

RunGroups::RunGroups(const hdf5::Group& root, const Study& study, const Schema& schema)
    : runs_(root.create_group("runs")), study_(&study), schema_(&schema) {}

void RunGroups::add(std::uint64_t row, RunAddress at, const RunRecord& record) {
  if (point_ != at.point) {
    point_ = at.point;
    settings_ = study_->settings(at.point);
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
