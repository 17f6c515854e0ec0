#include "points/observed.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "values/csv_reader.h"
#include "values/number_reader.h"
#include "values/words.h"

namespace throng {
namespace {

constexpr std::size_t most_curve_bytes = std::size_t{1} << 20;
constexpr std::size_t most_data = 500;
constexpr std::size_t most_observed_names = 20;
constexpr int most_rows_above_heading = 50;

/// Where a curve's file has its numbers.
struct CurveColumns {
  char separator = ',';
  int line = 0;
  std::vector<std::string> headings;
  std::size_t time = 0;
  std::size_t value = 0;
  std::optional<std::size_t> sd;
};

/// The values are headed "value", or by the series' name, which may be any if `name` is empty.
std::optional<CurveColumns> curve_columns(const std::vector<std::string>& headings,
                                          const std::string& name) {
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    std::string kind = lower_case(headings[i]);
    if (kind.empty()) continue;
    if (kind != "time" && kind != "sd" && (name.empty() || kind == lower_case(name)))
      kind = "value";
    if (index_in("time|value|sd", kind) < 0 || !places.emplace(kind, i).second) return std::nullopt;
  }
  if (!places.contains("time") || !places.contains("value")) return std::nullopt;
  CurveColumns columns{.headings = headings, .time = places["time"], .value = places["value"]};
  if (places.contains("sd")) columns.sd = places["sd"];
  return columns;
}

CurveColumns find_curve_columns(std::string_view text, const std::string& name,
                                const std::string& key, const std::string& file) {
  std::vector<std::string> cells;
  for (const char separator : {',', ';', '\t'}) {
    CsvReader reader(text, separator);
    for (int row = 0; row < most_rows_above_heading && reader.next(cells); ++row) {
      std::optional<CurveColumns> columns = curve_columns(cells, name);
      if (!columns) continue;
      columns->separator = separator;
      columns->line = reader.line();
      return *columns;
    }
  }
  throw InputError(key, "no row names the columns",
                   "Head them time, value and, if it is known, sd. Remove any others.", {file});
}

void read_curve(std::string name, const Value& path, StudyFiles& files, std::vector<Datum>& data) {
  const std::string key = "search.observed" + (name.empty() ? "" : "." + name);
  const std::string_view text = csv_text(files.load(path, most_curve_bytes, key), key, path.text);
  const CurveColumns columns = find_curve_columns(text, name, key, path.text);
  if (name.empty()) name = columns.headings[columns.value];
  CsvReader reader(text, columns.separator);
  NumberReader numbers(columns.separator);
  const std::size_t first = data.size();
  int unsorted_line = 0;
  for (std::vector<std::string> cells; reader.next(cells);) {
    if (reader.line() <= columns.line) continue;
    const auto fault = [&](const std::string& problem, const char* remedy) {
      return InputError(key, problem, remedy, {path.text, reader.line()});
    };
    const auto number = [&](std::size_t column) {
      if (cells[column].empty()) {
        throw fault("the cell under " + shortened(columns.headings[column]) + " is empty",
                    "Give it a value, or remove the row.");
      }
      // Most series count people.
      const std::optional<double> read =
          numbers.read(cells[column], column == columns.value, {path.text, reader.line()});
      if (read && std::abs(*read) <= Range::endless) return *read;
      throw fault(shortened(toml_string(cells[column])) + " is not a number",
                  "Write it with no unit. Times are seconds.");
    };
    reader.check_record(cells, columns.headings, key, path.text);
    cells.resize(columns.headings.size());
    const Datum datum{name, number(columns.time), number(columns.value),
                      columns.sd ? number(*columns.sd) : 0};
    const bool rises = data.size() > first ? datum.time > data.back().time : *datum.time >= 0;
    if (!rises && unsorted_line == 0) unsorted_line = reader.line();
    if (datum.sd < 0) throw fault("sd is negative", "Give 0 or more.");
    if (data.size() >= most_data) {
      throw fault(fmt::format("there are more than {} measured values", most_data),
                  "Thin the curve out. A few dozen points are enough.");
    }
    data.push_back(datum);
  }
  // A mark for thousands also puts the times out of order, and is then the fault to name.
  numbers.check_one_meaning(key);
  if (unsorted_line != 0) {
    throw InputError(key, "the times must rise, from 0 or later", "Sort the rows by time.",
                     {path.text, unsorted_line});
  }
  if (data.size() == first) throw InputError(key, "the file has no rows", "Add some.", {path.text});
}

bool is_measured_number(const Value* value) {
  return value != nullptr && value->is(Value::Kind::number) &&
         std::abs(value->number) <= Range::endless;
}

/// An unquoted dotted name comes as nested tables.
void read_measured(const Value& entry, const std::string& name, StudyFiles& files,
                   std::vector<std::string>& names, std::vector<Datum>& data) {
  const auto is_nested = [](const Value& item) {
    return item.is(Value::Kind::table) || (item.is(Value::Kind::text) && item.name != "value");
  };
  if (entry.is(Value::Kind::table) && !entry.items.empty() &&
      (name.empty() || std::all_of(entry.items.begin(), entry.items.end(), is_nested))) {
    for (const Value& item : entry.items) {
      read_measured(item, name.empty() ? item.name : name + "." + item.name, files, names, data);
    }
    return;
  }
  const std::string key = shortened("search.observed" + (name.empty() ? "" : "." + name));
  if (std::find(names.begin(), names.end(), name) != names.end()) {
    throw InputError(key, "is given twice", "Keep one.", entry.source());
  }
  names.push_back(name);
  if (names.size() > most_observed_names) {
    throw InputError(key, fmt::format("more than {} results are measured", most_observed_names),
                     "Keep those that tell most.", entry.source());
  }
  if (entry.is(Value::Kind::text)) return read_curve(name, entry, files, data);
  const Value* value = entry.find("value");
  const Value* sd = entry.find("sd");
  if (!is_measured_number(value) || !is_measured_number(sd) || sd->number < 0 ||
      entry.items.size() != 2) {
    throw InputError(key, brief_text(entry) + " is no measurement",
                     "Write METRIC = { value = 41.5, sd = 1.0 }, where sd is the error of "
                     "measurement, or SERIES = \"file.csv\".",
                     entry.source());
  }
  data.push_back({name, std::nullopt, value->number, sd->number});
}

}  // namespace

std::vector<Datum> read_observed(const Value& observed, StudyFiles& files) {
  std::vector<std::string> names;
  std::vector<Datum> data;
  read_measured(observed, "", files, names, data);
  std::stable_sort(data.begin(), data.end(),
                   [](const Datum& a, const Datum& b) { return a.name < b.name; });
  return data;
}

}  // namespace throng
