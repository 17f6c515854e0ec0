#include "results/run_groups.h"

#include <hdf5.h>

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

namespace throng {
namespace {

void set_setting(const hdf5::Object& object, const GivenSetting& setting) {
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

constexpr std::size_t identifying_attributes = 3;  // point_id, replicate and seed

}  // namespace

RunGroups::RunGroups(const hdf5::Group& root, const Experiment& experiment, const Schema& schema)
    : runs_(root.create_group("runs")), experiment_(&experiment), schema_(&schema) {
  for (std::size_t index = 0; index < schema.outputs.size(); ++index) {
    if (schema.outputs[index].axis == Axis::none) scalars_.push_back(index);
  }
  if (identifying_attributes + scalars_.size() <= most_attributes) return;
  // The results of named tables have dotted names.
  std::erase_if(scalars_, [&](std::size_t index) {
    return schema.outputs[index].name.find('.') != std::string::npos;
  });
  note_omission("omitted_results",
                "those with a dot in their names, which are too many: see the columns");
}

// The first group of a point serves as a pattern: it takes each later run's values through
// attributes that stay open, and is copied. That is quicker than making a group anew.
void RunGroups::begin_point(std::uint64_t row, std::uint64_t point,
                            const std::vector<GivenSetting>& given) {
  pattern_name_ = std::to_string(row);
  const hdf5::Group group = runs_.create_group(pattern_name_);
  group.set_integer("point_id", static_cast<std::int64_t>(point));
  const auto add_field = [&](const std::string& key, hdf5::Type type) {
    fields_.push_back({group.create_attribute(key, type)});
  };
  add_field("replicate", hdf5::Type::int64);
  add_field("seed", hdf5::Type::uint64);
  for (const std::size_t index : scalars_) {
    const OutputSpec& output = schema_->outputs[index];
    add_field(output.name, output.whole ? hdf5::Type::int64 : hdf5::Type::float64);
  }

  std::set<std::string_view> varied;
  const std::vector<Scalar> values = experiment_->requested(point);
  for (const VariedKey& key : experiment_->varied()) {
    set_setting(group, {key.key, values[varied.size()], key.type == VariedKey::Type::whole});
    varied.insert(key.key);
  }
  const auto is_fixed = [&](const GivenSetting& setting) { return !varied.contains(setting.key); };
  const auto fixed = static_cast<std::size_t>(std::count_if(given.begin(), given.end(), is_fixed));
  if (identifying_attributes + scalars_.size() + varied.size() + fixed > most_attributes) {
    note_omission("omitted_settings", "those that are not varied, which are too many: see /inputs");
    return;
  }
  for (const GivenSetting& setting : given) {
    if (is_fixed(setting)) set_setting(group, setting);
  }
}

void RunGroups::add(std::uint64_t row, RunAddress at, const RunRecord& record) {
  std::vector<std::uint64_t> words{at.replicate, experiment_->seed(at)};
  for (const std::size_t index : scalars_) {
    const double value = record.output(index)[0];
    words.push_back(schema_->outputs[index].whole
                        ? static_cast<std::uint64_t>(static_cast<std::int64_t>(value))
                        : std::bit_cast<std::uint64_t>(value));
  }
  fill_pattern(words);
  const std::string name = std::to_string(row);
  if (name == pattern_name_) {
    own_words_ = std::move(words);
    return;
  }
  hdf5::checked(H5Ocopy(runs_.id(), pattern_name_.c_str(), runs_.id(), name.c_str(), H5P_DEFAULT,
                        H5P_DEFAULT));
}

void RunGroups::end_point() {
  fill_pattern(own_words_);
  fields_.clear();
}

void RunGroups::note_omission(const std::string& attribute, const std::string& text) const {
  if (!runs_.has_attribute(attribute)) runs_.set_text(attribute, text);
}

void RunGroups::fill_pattern(const std::vector<std::uint64_t>& words) {
  for (std::size_t index = 0; index < fields_.size(); ++index) {
    Field& field = fields_[index];
    if (std::exchange(field.word, words[index]) != words[index])
      field.attribute.write(&words[index]);
  }
}

}  // namespace throng
