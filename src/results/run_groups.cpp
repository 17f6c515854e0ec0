#include "results/run_groups.h"

#include <hdf5.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace throng {
namespace {

void set_setting(const hdf5::Object& object, const ResolvedSetting& setting) {
  if (const auto* text = std::get_if<std::string>(&setting.value)) {
    object.set_text(setting.key, *text);
  } else if (const auto* flag = std::get_if<bool>(&setting.value)) {
    object.set_integer(setting.key, *flag ? 1 : 0);
  } else if (setting.whole) {
    object.set_integer(setting.key, static_cast<std::int64_t>(std::get<double>(setting.value)));
  } else {
    object.set_number(setting.key, std::get<double>(setting.value));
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

// The first group of a point serves as a pattern: it takes each later run's values through
// attributes that stay open, and is copied. That is quicker than making a group anew.
void RunGroups::add(std::uint64_t row, RunAddress at, const RunRecord& record) {
  std::vector<std::uint64_t> words{at.replicate, study_->seed(at)};
  for (std::size_t index = 0; index < schema_->outputs.size(); ++index) {
    const OutputSpec& output = schema_->outputs[index];
    if (output.axis != Axis::none) continue;
    const double value = record.output(index)[0];
    words.push_back(output.whole ? static_cast<std::uint64_t>(static_cast<std::int64_t>(value))
                                 : std::bit_cast<std::uint64_t>(value));
  }
  const std::string name = std::to_string(row);
  if (fields_.empty()) {
    create_pattern(name, at.point);
    own_words_ = words;
  }
  fill_pattern(words);
  if (name == pattern_name_) return;
  hdf5::checked(H5Ocopy(runs_.id(), pattern_name_.c_str(), runs_.id(), name.c_str(), H5P_DEFAULT,
                        H5P_DEFAULT));
}

void RunGroups::end_point() {
  fill_pattern(own_words_);
  fields_.clear();
}

void RunGroups::create_pattern(const std::string& name, std::uint64_t point) {
  pattern_name_ = name;
  const hdf5::Group group = runs_.create_group(name);
  group.set_integer("point_id", static_cast<std::int64_t>(point));
  const auto add_field = [&](const std::string& key, hdf5::Type type) {
    fields_.push_back({group.create_attribute(key, type)});
  };
  add_field("replicate", hdf5::Type::int64);
  add_field("seed", hdf5::Type::uint64);
  for (const OutputSpec& output : schema_->outputs) {
    if (output.axis != Axis::none) continue;
    add_field(output.name, output.whole ? hdf5::Type::int64 : hdf5::Type::float64);
  }
  for (const ResolvedSetting& setting : chosen_settings(*study_, point))
    set_setting(group, setting);
}

void RunGroups::fill_pattern(const std::vector<std::uint64_t>& words) {
  for (std::size_t index = 0; index < fields_.size(); ++index) {
    Field& field = fields_[index];
    if (std::exchange(field.word, words[index]) != words[index])
      field.attribute.write(&words[index]);
  }
}

}  // namespace throng
