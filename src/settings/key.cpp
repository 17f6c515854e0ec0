#include "settings/key.h"

#include <fmt/core.h>

#include "values/words.h"

namespace throng {
namespace {

std::optional<std::string_view> after_prefix(std::string_view dotted, const TableSpec& table) {
  if (table.prefix.empty()) return dotted;
  const std::size_t length = table.prefix.size();
  if (!dotted.starts_with(table.prefix) || dotted.substr(length, 1) != ".") return std::nullopt;
  return dotted.substr(length + 1);
}

std::optional<Key> match_setting(const TableSpec& table, std::string_view name,
                                 std::string_view tail) {
  const std::size_t dot = table.find(tail) != nullptr ? std::string_view::npos : tail.find('.');
  const SettingSpec* spec = table.find(tail.substr(0, dot));
  if (spec == nullptr) return std::nullopt;
  if (dot == std::string_view::npos) return Key{&table, std::string(name), spec, ""};
  const std::string_view component = tail.substr(dot + 1);
  if (!has_component(*spec, component)) return std::nullopt;
  return Key{&table, std::string(name), spec, std::string(component)};
}

/// What may follow a table's prefix: its settings, and the tables within it.
std::vector<std::string> entries_of(const TableSpec& table) {
  std::vector<std::string> names;
  for (const SettingSpec& spec : table.settings) names.emplace_back(spec.name);
  for (const TableSpec& other : setting_tables) {
    const auto inner = after_prefix(other.prefix, table);
    if (inner && !inner->empty() && inner->find('.') == std::string_view::npos) {
      names.emplace_back(*inner);
    }
  }
  if (table.id == Table::top) names.insert(names.end(), {"sweep", "variants"});
  if (table.id == Table::design) names.emplace_back("factors");
  return names;
}

std::string header_of(const TableSpec& table) {
  if (table.prefix.empty()) return "above the first table";
  return fmt::format("in [{}{}]", table.prefix, table.named ? ".NAME" : "");
}

std::string remedy_within(const TableSpec& table, std::string_view tail) {
  const std::vector<std::string> parts = split(tail, '.');
  const std::string word = parts.empty() ? "" : parts.front();
  if (const SettingSpec* spec = table.find(word)) {
    const std::vector<std::string> components = split(components_of(*spec), '|');
    if (components.empty()) return word + " has no parts. Give " + accepted_values(*spec) + ".";
    return suggestion(parts.back(), components);
  }
  if (table.id == Table::crowds && word == "model") {
    return "A crowd can override the couplings k_s, k_d, k_a, k_p and k_w, and any of [constants].";
  }
  const std::vector<std::string> entries = entries_of(table);
  std::vector<std::string> homes;
  for (const TableSpec& other : setting_tables) {
    if (other.find(word) != nullptr) homes.push_back(header_of(other));
  }
  const std::string nearest = nearest_word(word, entries);
  if (nearest == word) return word + " is a table: give it as { key = value, ... }.";
  if (!homes.empty() && nearest.empty()) return word + " belongs " + alternatives(homes) + ".";
  if (!nearest.empty() || table.id != Table::model) return suggestion(word, entries);
  return "See: throng explain model";
}

}  // namespace

std::string Key::table_text() const {
  return std::string(table->prefix) + (table->named ? "." + name : "");
}

std::string Key::text() const {
  std::string dotted = table_text();
  if (spec != nullptr && !table->bare())
    dotted += (dotted.empty() ? "" : ".") + std::string(spec->name);
  return component.empty() ? dotted : dotted + "." + component;
}

bool Key::is_rival_of(const Key& other) const {
  return same_table(other) && spec != nullptr && other.spec != nullptr &&
         index_in(spec->rivals, other.spec->name) >= 0;
}

std::optional<Key> find_key(std::string_view dotted) {
  for (const TableSpec& table : setting_tables) {
    const auto rest = after_prefix(dotted, table);
    if (!rest) continue;
    if (table.bare() && !rest->empty())
      return Key{&table, std::string(*rest), table.settings.data(), ""};
    if (!table.named) {
      if (auto key = match_setting(table, "", *rest)) return key;
      continue;
    }
    for (std::size_t dot = rest->find('.', 1); dot != std::string_view::npos;
         dot = rest->find('.', dot + 1)) {
      if (auto key = match_setting(table, rest->substr(0, dot), rest->substr(dot + 1))) return key;
    }
  }
  return std::nullopt;
}

std::optional<Key> find_table(std::string_view dotted) {
  for (const TableSpec& table : setting_tables) {
    if (dotted == table.prefix) return Key{&table};
    const auto name = after_prefix(dotted, table);
    if (table.id == Table::crowds && name && name->ends_with(".model")) return std::nullopt;
    if (table.named && name && !name->empty()) return Key{&table, std::string(*name)};
  }
  return std::nullopt;
}

InputError unknown_key(std::string_view dotted, Source source) {
  const TableSpec* home = &table_spec(Table::top);
  for (const TableSpec& table : setting_tables) {
    if (table.prefix.size() > home->prefix.size() && after_prefix(dotted, table)) home = &table;
  }
  std::string_view tail = after_prefix(dotted, *home).value_or(dotted);
  std::string remedy;
  if (home->named && tail.find('.') == std::string_view::npos) {
    remedy = fmt::format("Each has a name of your choice and a table of its own: [{}.NAME].",
                         home->prefix);
  } else {
    if (home->named) tail.remove_prefix(tail.find('.') + 1);
    remedy = remedy_within(*home, tail);
    // What follows an unknown word is only its value.
    const std::size_t dot = tail.find('.');
    if (dot != std::string_view::npos && home->id != Table::top &&
        home->find(tail.substr(0, dot)) == nullptr) {
      dotted.remove_suffix(tail.size() - dot);
    }
  }
  return {shortened(std::string(dotted)), "unknown key", remedy, std::move(source)};
}

SettingSpec spec_of_values(const Key& key) {
  SettingSpec spec = *key.spec;
  if (key.component.empty()) return spec;
  if (spec.type == SettingType::distribution) spec.range = {};
  if (key.component == "width" || key.component == "height") spec.range = range::positive;
  spec.type = SettingType::number;
  return spec;
}

}  // namespace throng
