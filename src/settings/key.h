#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "settings/tables.h"

namespace throng {

/// A dotted key such as crowds.a.area.x, matched with the table of settings.
struct Key {
  const TableSpec* table = nullptr;
  std::string name;  ///< in a named table; of a criterion after the first, its number
  const SettingSpec* spec = nullptr;  ///< null if the key is only a table
  std::string component;

  /// crowds.a
  [[nodiscard]] std::string table_text() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool same_table(const Key& other) const {
    return table == other.table && name == other.name;
  }
  [[nodiscard]] bool is_rival_of(const Key& other) const;

  bool operator==(const Key&) const = default;
};

/// The setting that `dotted` names, if any. A name may itself hold dots.
std::optional<Key> find_key(std::string_view dotted);
/// The table that `dotted` names, if any.
std::optional<Key> find_table(std::string_view dotted);
/// The error for a key that is no setting, with the best suggestion.
InputError unknown_key(std::string_view dotted, Source source);

/// The row that values of this key must satisfy: a component is a plain number.
SettingSpec spec_of_values(const Key& key);

}  // namespace throng
