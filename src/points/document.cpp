#include "points/document.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "settings/limits.h"
#include "values/words.h"

namespace throng {
namespace {

bool holds_only_components(const SettingSpec& spec, const Value& value) {
  // Shares are one value, except in a sweep, where each entry is a list or a range.
  if (spec.type == SettingType::shares && !value.items.empty() &&
      value.items.front().is(Value::Kind::number)) {
    return false;
  }
  return value.is(Value::Kind::table) && !value.items.empty() &&
         std::all_of(value.items.begin(), value.items.end(),
                     [&](const Value& item) { return has_component(spec, item.name); });
}

const Value& as_table(const Value& value, const std::string& key) {
  if (value.is(Value::Kind::table)) return value;
  throw InputError(key, "must be a table", "Write [" + key + "] with its entries below.",
                   value.source());
}

/// Quoted and unquoted dotted keys and nested tables all come to the same.
void flatten(const Value& value, const std::string& path, Assignments& into) {
  if (path.find('\0') != std::string::npos) {
    throw InputError("", "a key holds a null character", "Remove it.", value.source());
  }
  const std::optional<Key> key = find_key(path);
  if (key && !(key->component.empty() && holds_only_components(*key->spec, value))) {
    into.push_back({*key, value});
    return;
  }
  const std::optional<Key> table = key ? std::nullopt : find_table(path);
  if (table && table->table->id == Table::require && value.is(Value::Kind::list)) {
    for (std::size_t i = 0; i < value.items.size(); ++i) {
      std::size_t entry = into.size();
      flatten(as_table(value.items[i], path), path, into);
      for (; i > 0 && entry < into.size(); ++entry) into[entry].key.name = std::to_string(i + 1);
    }
    return;
  }
  if (table && !value.is(Value::Kind::table) && table->name.empty()) {
    throw InputError(path, "must be a table",
                     fmt::format("Write [{}{}] in single brackets, with its settings below.", path,
                                 table->table->named && !table->table->bare() ? ".NAME" : ""),
                     value.source());
  }
  if (!value.is(Value::Kind::table) || (!key && !table && !path.empty() && value.items.empty())) {
    throw unknown_key(path, value.source());
  }
  if (table && table->table->named == !table->name.empty()) {
    into.push_back({*table, {.line = value.line}});
  }
  for (const Value& item : value.items) {
    flatten(item, path.empty() ? item.name : path + "." + item.name, into);
  }
}

void check_no_clashes(const Assignments& assignments) {
  std::map<std::string, std::vector<const Key*>> tables;
  for (const auto& [key, value] : assignments) {
    if (key.spec == nullptr) continue;
    std::vector<const Key*>& earlier = tables[key.table_text()];
    for (const Key* other : earlier) {
      if (key == *other)
        throw InputError(key.text(), "is given twice", "Keep one.", value.source());
      if (key.is_rival_of(*other)) {
        throw InputError(key.text(), "cannot go with " + other->text(), "Keep one of the two.",
                         value.source());
      }
    }
    earlier.push_back(&key);
  }
}

std::vector<NamedAssignments> read_named(const Value& tables, const std::string& key) {
  if (as_table(tables, key).items.size() > limits::variants) {
    throw InputError(key, fmt::format("there are more than {}", limits::variants),
                     "List the points in a design table instead.", tables.source());
  }
  std::vector<NamedAssignments> named;
  for (const Value& table : tables.items) {
    if (table.name.empty() || table.name.find('\0') != std::string::npos) {
      throw InputError(key, "a name is empty or holds a null", "Name it.", table.source());
    }
    if (!table.is(Value::Kind::table)) {
      throw InputError(key + "." + table.name, "must be a table",
                       "Each has a name and a table of its own: [" + key + ".NAME].",
                       table.source());
    }
    named.push_back({table.name, read_assignments(table, "")});
  }
  return named;
}

/// Removes an entry from a table. An absent one comes as an empty table.
Value take_entry(Value& table, std::string_view name) {
  const auto found = std::find_if(table.items.begin(), table.items.end(),
                                  [&](const Value& item) { return item.name == name; });
  if (found == table.items.end()) return {.kind = Value::Kind::table};
  Value entry = std::move(*found);
  table.items.erase(found);
  return entry;
}

Value override_value(std::string_view key, std::string_view text) {
  try {
    return parse_toml_value(text, command_line);
  } catch (const InputError& error) {
    // A shell strips the quotes from model.preset="bonds".
    if (text.find_first_of("[{\"'") == 0) {
      throw InputError(std::string(key), error.problem(), error.remedy(), {"", command_line});
    }
  }
  try {
    return parse_toml_value(toml_string(text), command_line);
  } catch (const InputError&) {
    throw InputError(std::string(key), "the value is not UTF-8", "", {"", command_line});
  }
}

void put_dimension(std::vector<Dimension>& dimensions, Dimension dimension) {
  const auto same = std::find_if(dimensions.begin(), dimensions.end(), [&](const Dimension& other) {
    return other.key == dimension.key;
  });
  if (same == dimensions.end()) {
    dimensions.push_back(std::move(dimension));
  } else {
    *same = std::move(dimension);
  }
}

void pin_variant(Document& document, const Value& name) {
  std::vector<std::string> names;
  for (const NamedAssignments& variant : document.variants) names.push_back(variant.name);
  const std::string wanted = name.is(Value::Kind::text) ? name.text : toml_text(name);
  std::erase_if(document.variants, [&](const auto& variant) { return variant.name != wanted; });
  if (!document.variants.empty()) return;
  throw InputError("variant", "the study has none named " + toml_string(wanted),
                   suggestion(wanted, names), name.source());
}

/// A slip in a name must not quietly add a second crowd.
void check_new_name(Document& document, const Assignment& assignment) {
  const Key& key = assignment.key;
  if (!key.table->named || key.spec == nullptr || is_alarm_of_repeat(document, key)) return;
  const std::vector<std::string> names = declared_names(document, *key.table);
  if (std::find(names.begin(), names.end(), key.name) != names.end()) return;
  const std::string nearest = nearest_word(key.name, names);
  if (nearest.empty()) {
    document.warnings.push_back("--set adds [" + key.table_text() + "], which the file lacks");
    return;
  }
  throw InputError(key.text(), "the study has no [" + key.table_text() + "]",
                   fmt::format("Did you mean {}? To add one, set its whole table: {}={{ ... }}",
                               nearest, key.table_text()),
                   assignment.value.source());
}

void override_setting(Document& document, Assignment assignment) {
  check_new_name(document, assignment);
  const Key& key = assignment.key;
  // A constant or a term has no table that would declare it and keep its place among the others.
  bool replaced = false;
  for (Assignment& other : document.base) {
    if (!key.table->bare() || other.key != key) continue;
    other.value = assignment.value;
    replaced = true;
  }
  if (key.spec != nullptr) {
    const auto displaced = [&](const Assignment& other) {
      return key == other.key || key.is_rival_of(other.key);
    };
    if (!replaced) std::erase_if(document.base, displaced);
    for (NamedAssignments& variant : document.variants) {
      std::erase_if(variant.assignments, displaced);
    }
    std::erase_if(document.factors, [&](const Dimension& factor) { return factor.key == key; });
    for (Dimension& swept : document.sweep) {
      if (swept.key != key) continue;
      Value only{.kind = Value::Kind::list, .items = {assignment.value}, .line = command_line};
      swept = sweep_dimension(key, std::move(only), document.warnings);
      return;
    }
  }
  if (!replaced) document.base.push_back(std::move(assignment));
}

/// A list of criteria replaces all. One setting of a criterion needs the study to have only one.
void clear_criteria(Document& document, const std::string& key, const Value& value) {
  const Value* list = key == "analysis" ? value.find("require") : &value;
  const auto is_criterion = [](const Assignment& entry) {
    return entry.key.table->id == Table::require;
  };
  if (list == nullptr || (key != "analysis" && !key.starts_with("analysis.require"))) return;
  if (list->is(Value::Kind::list)) std::erase_if(document.base, is_criterion);
  for (const Assignment& entry : document.base) {
    if (!is_criterion(entry) || entry.key.name.empty()) continue;
    throw InputError(key, "the study has several criteria, so it is not clear which is meant",
                     "Set them all: analysis.require=[{ metric = ... }, { metric = ... }]",
                     value.source());
  }
}

}  // namespace

Assignments varied_entries(const Value& table, const std::string& path) {
  Assignments entries;
  flatten(table, path, entries);
  std::erase_if(entries, [](const Assignment& entry) { return entry.key.spec == nullptr; });
  std::stable_sort(entries.begin(), entries.end(), [](const Assignment& a, const Assignment& b) {
    return std::tie(a.value.line, a.value.column) < std::tie(b.value.line, b.value.column);
  });
  if (entries.size() > limits::varied_keys) {
    throw InputError("", fmt::format("more than {} settings vary", limits::varied_keys),
                     "Vary fewer.", table.source());
  }
  return entries;
}

Assignments read_assignments(const Value& value, const std::string& path) {
  Assignments assignments;
  flatten(value, path, assignments);
  for (const auto& [key, given] : assignments) {
    if (key.spec != nullptr) check_value(spec_of_values(key), given, key.text());
  }
  check_no_clashes(assignments);
  return assignments;
}

Document read_document(std::string_view text) {
  Value root = parse_toml(text);
  Value sweep = take_entry(root, "sweep");
  const Value variants = take_entry(root, "variants");
  Value pinned = take_entry(root, "pinned");
  Value factors{.kind = Value::Kind::table};
  for (Value& table : root.items) {
    if (table.name == "design") factors = take_entry(table, "factors");
  }

  Document document;
  document.base = read_assignments(root, "");
  document.variants = read_named(variants, "variants");
  if (sweep.find("together") != nullptr) document.together = take_entry(sweep, "together");
  std::uint64_t values = 0;
  for (auto& [key, value] : varied_entries(as_table(sweep, "sweep"), "")) {
    document.sweep.push_back(sweep_dimension(key, std::move(value), document.warnings));
    // Far past the limit on points, which is checked once overrides have had their say.
    values += document.sweep.back().levels.size();
    if (values > 3 * limits::sweep_values) throw too_many_points(key.text(), sweep.line);
  }
  for (auto& [key, value] : varied_entries(as_table(factors, "design.factors"), "")) {
    document.factors.push_back(factor_dimension(key, std::move(value)));
  }
  document.pinned_defaults =
      read_assignments(as_table(take_entry(pinned, "defaults"), "pinned.defaults"), "");
  document.pinned_presets = read_named(take_entry(pinned, "presets"), "pinned.presets");
  if (!as_table(pinned, "pinned").items.empty()) {
    throw InputError("pinned." + pinned.items[0].name, "unknown key", "Use defaults or presets.",
                     pinned.items[0].source());
  }
  return document;
}

bool is_alarm_of_repeat(const Document& document, const Key& key) {
  if (key.spec != &Setting<Table::storeys>("alarm").spec()) return false;
  const std::vector<std::string> names = declared_names(document, *key.table);
  return std::ranges::count(names, key.name.substr(0, key.name.rfind('_'))) > 0;
}

void apply_override(Document& document, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  std::string key(trimmed(assignment.substr(0, equals)));
  if (equals == std::string_view::npos || key.empty()) {
    throw InputError(key, "is not of the form KEY=VALUE", "Write, for example, model.k_s=3.",
                     {"", command_line});
  }
  std::erase(key, '"');
  const Value value = override_value(key, trimmed(assignment.substr(equals + 1)));
  constexpr std::string_view in_sweep = "sweep.";
  constexpr std::string_view in_factors = "design.factors.";
  if (key == "variant") {
    pin_variant(document, value);
  } else if (key.starts_with("variants.")) {
    throw InputError(key, "--set applies to all variants",
                     "Pick one with --set variant=NAME, and set the key itself.", value.source());
  } else if (key == "sweep.together") {
    document.together = value;
  } else if (key.starts_with(in_sweep)) {
    for (const Assignment& entry : varied_entries(value, key.substr(in_sweep.size()))) {
      put_dimension(document.sweep, sweep_dimension(entry.key, entry.value, document.warnings));
    }
  } else if (key.starts_with(in_factors)) {
    for (const Assignment& entry : varied_entries(value, key.substr(in_factors.size()))) {
      put_dimension(document.factors, factor_dimension(entry.key, entry.value));
    }
  } else {
    clear_criteria(document, key, value);
    for (Assignment& entry : read_assignments(value, key)) {
      override_setting(document, std::move(entry));
    }
  }
}

InputError too_many_points(const std::string& key, int line) {
  return {key,
          fmt::format("the study has more than {} points", limits::points),
          "Take fewer values or samples.",
          {"", line}};
}

std::vector<std::string> declared_names(const Document& document, const TableSpec& table) {
  std::vector<std::string> names;
  std::unordered_set<std::string> seen;
  const auto collect = [&](const Assignments& assignments) {
    for (const auto& [key, value] : assignments) {
      if (key.table == &table && seen.insert(key.name).second) names.push_back(key.name);
    }
  };
  collect(document.base);
  for (const NamedAssignments& variant : document.variants) collect(variant.assignments);
  return names;
}

}  // namespace throng
