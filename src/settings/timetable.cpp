#include "settings/timetable.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "settings/settings.h"
#include "values/csv_reader.h"
#include "values/number_reader.h"
#include "values/words.h"

namespace throng {
namespace {

constexpr std::size_t most_timetable_rows = 100'000;
constexpr double most_people_in_row = 1e7;
constexpr std::string_view timetable_columns = "time|people|spread";

void check_timetable_row(const Value& row, std::size_t index, const std::string& key,
                         const Source& source) {
  if (index >= most_timetable_rows) {
    throw InputError(key, fmt::format("there are more than {} rows", most_timetable_rows),
                     "Join rows that follow each other, and give them a spread.", source);
  }
  const auto fault = [&](const std::string& remedy) {
    return InputError(key, "the row " + brief_text(row) + " is not allowed", remedy, source);
  };
  const auto is_amount = [](const Value& item) {
    return item.is(Value::Kind::number) && range::non_negative.holds(item.number);
  };
  if (!row.is(Value::Kind::list) || row.items.size() < 2 || row.items.size() > 3 ||
      !std::all_of(row.items.begin(), row.items.end(), is_amount)) {
    throw fault("Give rows of numbers from 0 to 1e12, as in [[time, people, spread], ...].");
  }
  const double people = row.items[1].number;
  if (people != std::floor(people) || people > most_people_in_row) {
    throw fault(fmt::format("Give a whole number of people, up to {:.0f}.", most_people_in_row));
  }
}

/// For each field of the header, its place in a row, or -1 if it is not read. Other columns, such
/// as a train's name, need all three of ours, so that a slip in "spread" is not taken for one.
std::vector<int> timetable_places(const std::vector<std::string>& header, const std::string& key,
                                  const Source& source) {
  std::vector<int> places;
  for (const std::string& heading : header)
    places.push_back(index_in(timetable_columns, lower_case(heading)));
  const auto count = [&](int place) { return std::count(places.begin(), places.end(), place); };
  const auto unnamed = std::count(header.begin(), header.end(), "");
  if (count(0) == 1 && count(1) == 1 && (count(2) == 1 || (count(2) == 0 && count(-1) == unnamed)))
    return places;
  throw InputError(key, "cannot use the headings " + shortened(toml_string(join(header, ","))),
                   "Begin the file with the line: time,people,spread", source);
}

/// "1.000" and "1,000" are a thousand to some and 1 to others, so a count has digits alone.
double timetable_number(const std::string& given, bool count, NumberReader& numbers,
                        const std::string& key, const Source& source) {
  std::string field = given;
  if (count && field.ends_with(".0")) field.resize(field.size() - 2);
  if (!count || field.find_first_of(".,") == std::string::npos) {
    if (const std::optional<double> number = numbers.read(field, count, source)) return *number;
  }
  throw InputError(
      key, shortened(toml_string(given)) + (count ? " is not a whole number" : " is not a number"),
      count ? "Write its digits alone."
            : "Write it in the study's unit of time from the start of the run, with no unit.",
      source);
}

}  // namespace

void check_timetable_rows(const Value& rows, const std::string& key) {
  for (std::size_t index = 0; index < rows.items.size(); ++index) {
    check_timetable_row(rows.items[index], index, key, rows.items[index].source());
  }
}

Value read_timetable(std::string_view text, const std::string& file, const std::string& key) {
  text = csv_text(text, key, file);
  std::vector<std::string> fields;
  char separator = ',';
  for (const char candidate : {';', '\t'}) {
    if (CsvReader(text, candidate).next(fields) && fields.size() > 1) separator = candidate;
  }
  CsvReader reader(text, separator);
  std::vector<std::string> headings;
  if (!reader.next(headings)) headings.clear();
  const std::vector<int> places = timetable_places(headings, key, {file, reader.line()});

  NumberReader numbers(separator);
  Value rows{.kind = Value::Kind::list};
  while (reader.next(fields)) {
    const Source source{file, reader.line()};
    reader.check_record(fields, headings, key, file);
    if (fields.size() != places.size()) {
      throw InputError(key, fmt::format("the row does not have {} fields", places.size()),
                       "Give one number under each heading.", source);
    }
    Value row{.kind = Value::Kind::list, .items = std::vector<Value>(3)};
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (places[i] < 0) continue;
      row.items[places[i]].number =
          timetable_number(fields[i], places[i] == 1, numbers, key, source);
    }
    check_timetable_row(row, rows.items.size(), key, source);
    rows.items.push_back(std::move(row));
  }
  numbers.check_one_meaning(key);
  return rows;
}

}  // namespace throng
