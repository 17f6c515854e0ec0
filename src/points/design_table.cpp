#include "points/design_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>

#include "settings/limits.h"
#include "values/csv_reader.h"
#include "values/number_reader.h"
#include "values/words.h"

namespace throng {
namespace {

constexpr int most_title_rows = 50;

std::optional<Key> heading_key(const std::string& heading, const Document& document) {
  std::optional<Key> key = find_key(lower_case(heading));
  if (!key || key->table->id == Table::top) return std::nullopt;
  if (!key->table->named) return key;
  key->name = heading.substr(key->table->prefix.size() + 1, key->name.size());
  if (key->spec->holds_named_numbers())
    key->component = heading.substr(heading.size() - key->component.size());
  const std::vector<std::string> names = declared_names(document, *key->table);
  if (std::find(names.begin(), names.end(), key->name) != names.end()) return key;
  for (const std::string& name : names) {
    if (lower_case(name) == lower_case(key->name)) key->name = name;
  }
  return key;
}

struct Heading {
  char separator = ',';
  int line = 0;
  std::size_t keys = 0;
};

/// The first row that holds a key, under the separator that finds the most there.
Heading find_heading(std::string_view text, const Document& document) {
  Heading best;
  std::vector<std::string> fields;
  // Semicolons come first, so that a single column may have decimal commas.
  for (const char separator : {';', '\t', ','}) {
    CsvReader reader(text.substr(0, std::size_t{1} << 20), separator);
    for (int row = 0; row < most_title_rows && reader.next(fields); ++row) {
      fields.resize(std::min(fields.size(), 2 * limits::varied_keys));
      const auto keys = static_cast<std::size_t>(std::count_if(
          fields.begin(), fields.end(),
          [&](const std::string& field) { return heading_key(field, document).has_value(); }));
      // Under the wrong separator, a whole row can pass for one key with a long name.
      const bool split_better = keys > 0 && keys == best.keys && fields.size() > 1;
      if (keys > best.keys || split_better) best = {separator, reader.line(), keys};
      if (keys > 0) break;
    }
  }
  return best;
}

/// Collects the cells of one column.
class Column {
 public:
  Column(const Key& key, std::size_t field, int line)
      : field_(field), spec_(spec_of_values(key)), name_(key.text()), dimension_{key} {
    dimension_.given.line = line;
  }

  [[nodiscard]] std::size_t field() const { return field_; }

  void add(const std::string& cell, NumberReader& numbers, const Source& source) {
    if (cell.empty()) throw InputError(name_, "the cell is empty", "Give it a value.", source);
    try {
      Value value = value_of(cell, numbers, source);
      check_value(spec_, value, name_);
      value.line = dimension_.given.line;
      add_value(std::move(value));
    } catch (const InputError& error) {
      throw InputError(name_, error.problem(), error.remedy(), source);
    }
  }

  Dimension finish() { return std::move(dimension_); }

 private:
  [[nodiscard]] Value value_of(const std::string& cell, NumberReader& numbers,
                               const Source& source) const {
    const SettingType type = spec_.type;
    if (type == SettingType::word) return Value::of_text(lower_case(cell));
    if (type == SettingType::text || type == SettingType::path) return Value::of_text(cell);
    if (cell.front() == '[' || cell.front() == '{') return parse_toml_value(cell, 0);
    if (type == SettingType::timetable || index_in(spec_.words, cell) >= 0)
      return Value::of_text(cell);
    if (type == SettingType::boolean) {
      const int index = index_in("false|true|0|1|no|yes", lower_case(cell));
      if (index >= 0) return Value::of_boolean(index % 2 == 1);
    }
    const std::optional<double> number = numbers.read(cell, type == SettingType::whole, source);
    if (!number && type != SettingType::area && type != SettingType::formula &&
        type != SettingType::boolean) {
      throw InputError("", shortened(toml_string(cell)) + " is not a number",
                       "Write it with no unit, no per cent sign and no mark for thousands.");
    }
    return number ? Value::of_number(*number) : Value::of_text(cell);
  }

  void add_value(Value value) {
    std::vector<double>& levels = dimension_.levels;
    if (dimension_.options.empty() && value.is(Value::Kind::number)) {
      levels.push_back(value.number);
      return;
    }
    if (dimension_.options.empty()) {
      for (double& level : levels) level = option_index(Value::of_number(level, value.line));
    }
    levels.push_back(option_index(std::move(value)));
  }

  double option_index(Value value) {
    const auto [place, is_new] = indices_.try_emplace(hash_of(value), indices_.size());
    if (is_new) dimension_.options.push_back(std::move(value));
    return static_cast<double>(place->second);
  }

  std::size_t field_;
  SettingSpec spec_;
  std::string name_;
  Dimension dimension_;
  std::unordered_map<std::uint64_t, std::size_t> indices_;
};

std::vector<Column> columns_of(const std::vector<std::string>& headings, const Source& source,
                               int study_line, const Document& document) {
  std::vector<Column> columns;
  for (std::size_t field = 0; field < headings.size(); ++field) {
    if (headings[field].empty()) continue;
    const std::optional<Key> key = heading_key(headings[field], document);
    if (!key && headings[field].find('.') != std::string::npos)
      throw unknown_key(headings[field], source);
    if (!key) {
      throw InputError(shortened(headings[field]), "heads a column, but is no dotted key",
                       "Write the whole key, such as model.k_s, or remove the column.", source);
    }
    check_may_vary(*key, source);
    columns.emplace_back(*key, field, study_line);
    if (columns.size() > limits::varied_keys) {
      throw InputError("", fmt::format("has more than {} columns", limits::varied_keys),
                       "Vary fewer settings.", source);
    }
  }
  return columns;
}

InputError no_heading(std::string_view text, const std::string& file) {
  const std::string_view first = text.substr(0, text.find_first_of(",;\t\r\n"));
  const bool dotted_word = first.find('.') != std::string_view::npos && first.front() > '9';
  if (dotted_word) return unknown_key(first, {file, 1});
  return {"design.file",
          "no row names the columns",
          "Head each column with a dotted key, such as model.k_s, and separate them by commas, "
          "semicolons or tabs.",
          {file, 0}};
}

}  // namespace

std::vector<Dimension> read_design_table(std::string_view text, const Value& path,
                                         Document& document) {
  text = csv_text(text, "design.file", path.text);
  const Heading heading = find_heading(text, document);
  if (heading.keys == 0) throw no_heading(text, path.text);

  CsvReader reader(text, heading.separator);
  std::vector<std::string> headings;
  while (reader.line() < heading.line && reader.next(headings)) {
  }
  Source source{path.text, heading.line};
  std::vector<Column> columns = columns_of(headings, source, path.line, document);
  NumberReader numbers(headings.size() > 1 ? heading.separator : '\0');
  bool row_labels = false;
  std::size_t rows = 0;
  for (std::vector<std::string> cells; reader.next(cells); ++rows) {
    source.line = reader.line();
    reader.check_record(cells, headings, "", path.text);
    row_labels = row_labels || (headings.front().empty() && !cells.front().empty());
    cells.resize(headings.size());
    for (Column& column : columns) column.add(cells[column.field()], numbers, source);
  }
  if (rows == 0) throw InputError("design.file", "the table has no rows", "Add one.", source);
  numbers.check_one_meaning("");
  if (row_labels) {
    document.warnings.push_back(path.text + ": the first column has no heading, and is left out");
  }
  std::vector<Dimension> dimensions;
  for (Column& column : columns) dimensions.push_back(column.finish());
  return dimensions;
}

std::string design_table_text(const std::vector<Dimension>& columns) {
  std::string text;
  const auto end_of = [&](const Dimension& column) {
    return &column == &columns.back() ? '\n' : ',';
  };
  for (const Dimension& column : columns) text += csv_field(column.key.text()) + end_of(column);
  for (std::size_t row = 0; row < columns.front().levels.size(); ++row) {
    for (const Dimension& column : columns) {
      text += csv_field(to_text(scalar_of(column.value_at(column.levels[row])))) + end_of(column);
    }
  }
  return text;
}

}  // namespace throng
