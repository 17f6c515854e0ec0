#include "store/run_groups.h"

#include <hdf5.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace throng {
namespace {

void set_value(const hdf5::Object& object, const std::string& name, double value, bool whole) {
  if (whole) {
    object.set_integer(name, static_cast<std::int64_t>(value));
  } else {
    object.set_number(name, value);
  }
}

template <class Value>
void replace_value(const hdf5::Object& object, const std::string& name, hid_t type, Value value) {
  const hdf5::Handle attribute(H5Aopen(object.id(), name.c_str(), H5P_DEFAULT));
  hdf5::checked(H5Awrite(attribute.id(), type, &value));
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

// Copying the group before and mending what differs takes a third less time than making a new one.
void RunGroups::add(std::uint64_t row, RunAddress at, const RunRecord& record) {
  const std::string name = std::to_string(row);
  const bool copied = point_ == at.point;
  if (copied) {
    hdf5::checked(H5Ocopy(runs_.id(), std::to_string(row - 1).c_str(), runs_.id(), name.c_str(),
                          H5P_DEFAULT, H5P_DEFAULT));
  }
  const hdf5::Group group = copied ? runs_.group(name) : create(name, at.point);
  replace_value(group, "replicate", H5T_NATIVE_UINT64, at.replicate);
  replace_value(group, "seed", H5T_NATIVE_UINT64, study_->seed(at));
  for (std::size_t index = 0; index < schema_->outputs.size(); ++index) {
    const OutputSpec& output = schema_->outputs[index];
    if (output.axis != Axis::none) continue;
    const double value = record.output(index)[0];
    const auto bits = std::bit_cast<std::uint64_t>(value);
    if (std::exchange(last_bits_[index], bits) == bits) continue;
    if (output.whole) {
      replace_value(group, output.name, H5T_NATIVE_INT64, static_cast<std::int64_t>(value));
    } else {
      replace_value(group, output.name, H5T_NATIVE_DOUBLE, value);
    }
  }
}

/// With the point's settings, and zeros for the rest.
hdf5::Group RunGroups::create(const std::string& name, std::uint64_t point) {
  point_ = point;
  last_bits_.assign(schema_->outputs.size(), 0);
  hdf5::Group group = runs_.create_group(name);
  group.set_integer("point_id", static_cast<std::int64_t>(point));
  group.set_integer("replicate", 0);
  group.set_unsigned("seed", 0);
  for (const OutputSpec& output : schema_->outputs) {
    if (output.axis == Axis::none) set_value(group, output.name, 0, output.whole);
  }
  for (const ResolvedSetting& setting : chosen_settings(*study_, point))
    set_setting(group, setting);
  return group;
}

}  // namespace throng
