#pragma once

#include <cstdint>
#include <forward_list>
#include <string>
#include <string_view>
#include <vector>

#include "points/point_space.h"

namespace throng {

class PointSettings;

/// The settings of one section at one point, by name.
class SectionValues {
 public:
  SectionValues(const PointSettings& point, const Section& section)
      : point_(&point), section_(&section) {}

  [[nodiscard]] const Section& section() const { return *section_; }
  [[nodiscard]] const std::string& name() const { return section_->name; }
  [[nodiscard]] const SettingSpec& spec(std::string_view setting) const;
  [[nodiscard]] std::string key(std::string_view setting) const;

  /// By the user, and not by a default or a preset.
  [[nodiscard]] bool given(std::string_view setting) const;
  /// Null if it is neither given nor has a default.
  [[nodiscard]] const Value* find(std::string_view setting) const;
  /// Throws InputError where `find` gives null.
  [[nodiscard]] const Value& get(std::string_view setting) const;
  [[nodiscard]] double number(std::string_view setting) const { return get(setting).number; }
  [[nodiscard]] bool is_true(std::string_view setting) const { return number(setting) != 0; }
  [[nodiscard]] const std::string& text(std::string_view setting) const {
    return get(setting).text;
  }
  /// A word as the enum that it names.
  template <class Enum>
  [[nodiscard]] Enum word(std::string_view setting) const {
    return static_cast<Enum>(word_index(setting));
  }
  /// A time, rounded as the setting's row says. `never` if it has no value.
  [[nodiscard]] Step steps(std::string_view setting) const;

 private:
  [[nodiscard]] int word_index(std::string_view setting) const;

  const PointSettings* point_;
  const Section* section_;
};

/// Every setting of one point: given, varied, or by default.
class PointSettings {
 public:
  PointSettings(const PointSpace& space, std::uint64_t point);
  PointSettings(const PointSettings&) = delete;
  PointSettings& operator=(const PointSettings&) = delete;

  [[nodiscard]] const PointSpace& space() const { return *space_; }
  [[nodiscard]] const std::vector<const Section*>& sections(Table table) const {
    return layer_->sections[static_cast<std::size_t>(table)];
  }
  [[nodiscard]] bool has(const Section& section) const;
  [[nodiscard]] SectionValues of(Table table) const { return {*this, *sections(table).front()}; }
  [[nodiscard]] SectionValues of(const Section* section) const { return {*this, *section}; }

  [[nodiscard]] bool given(std::size_t slot) const {
    return values_[slot] != nullptr && values_[slot]->line != 0;
  }
  [[nodiscard]] const Value* find(const Section& section, const SettingSpec& spec) const {
    const Value* value = values_[section.slot(spec)];
    return value != nullptr ? value : space_->defaults().find(preset_, *section.table, spec);
  }
  /// Replaces a default of [model] by one that suits the other settings.
  void imply(std::string_view setting, Value value);

  /// Steps in one of the study's units of time.
  [[nodiscard]] double steps_per_unit() const { return steps_per_unit_; }
  /// The step at which run.max_time or run.duration ends a run.
  [[nodiscard]] std::int64_t last_step() const;
  /// Of everything that bears on a run, but for run.max_time.
  [[nodiscard]] std::uint64_t hash() const;
  /// The line that holds `key`, or else its table.
  [[nodiscard]] int line_of(std::string_view key) const;

 private:
  void set_component(const Key& key, std::size_t slot, const Value& part);
  void imply_model_parts();

  const PointSpace* space_;
  const Layer* layer_;
  std::vector<const Value*> values_;
  std::forward_list<Value> own_values_;
  std::size_t preset_ = 0;
  double steps_per_unit_ = 1;
};

}  // namespace throng
