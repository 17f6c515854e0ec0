#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "points/document.h"

namespace throng {

/// The value of each setting that a study leaves out, under each preset.
class Defaults {
 public:
  /// This version's values, unless the document pins others.
  Defaults(Units units, const Document& document);

  /// Null if the setting has none. `preset` indexes `presets()`.
  [[nodiscard]] const Value* find(std::size_t preset, const TableSpec& table,
                                  const SettingSpec& spec) const {
    const auto& value = by_preset_[preset][static_cast<std::size_t>(table.id)][table.row_of(spec)];
    return value ? &*value : nullptr;
  }
  /// The hash of the default in the table of settings, which neither presets nor pins change.
  [[nodiscard]] std::uint64_t plain_hash(const TableSpec& table, const SettingSpec& spec) const {
    return plain_hashes_[static_cast<std::size_t>(table.id)][table.row_of(spec)];
  }

  /// Takes the values that `stored` has for the corrected rules. False if they were the same.
  bool adopt_corrected_rules(const Defaults& stored);

  /// The values before any preset.
  [[nodiscard]] const Assignments& common() const { return common_; }
  /// What a preset changes.
  [[nodiscard]] const Assignments& of_preset(std::size_t preset) const { return presets_[preset]; }

 private:
  using Values = std::vector<std::vector<std::optional<Value>>>;

  Assignments common_;
  std::vector<Assignments> presets_;
  std::vector<Values> by_preset_;
  std::vector<std::vector<std::uint64_t>> plain_hashes_;
};

}  // namespace throng
