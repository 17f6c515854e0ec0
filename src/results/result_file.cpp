#include "results/result_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>

#include "journal/format.h"
#include "journal/journal_folder.h"
#include "results/audit_group.h"
#include "results/axes.h"
#include "results/hdf5_file.h"
#include "results/study_groups.h"

namespace throng {

struct ResultFile::Parts {
  std::filesystem::path path;
  hdf5::File file;
  Schema schema;
  Extents extents;
  std::vector<MapSpec> maps;
  std::vector<OutputSpec> added;
  std::vector<std::uint64_t> first_rows;  ///< of each point, then the number of rows
  bool complete = false;

  mutable std::optional<StudyInputs> inputs;
  mutable std::optional<Experiment> experiment;
  mutable std::optional<StudySurvey> audit;
  mutable std::map<std::string, hdf5::Dataset, std::less<>> open_datasets;

  /// Stays open, so that it keeps its last chunk.
  const hdf5::Dataset& dataset(std::string_view name) const;
};

namespace {

void require_readable_result(const std::filesystem::path& path) {
  if (::access(path.c_str(), R_OK) != 0 && errno == EACCES) {
    throw InputError("", "you have no permission to read it",
                     "Have its owner let you read the file, and enter its folder.",
                     {path.string()});
  }
  std::error_code absent;
  if (std::filesystem::is_regular_file(path, absent)) return;
  if (JournalFolder(path).exists()) {
    throw InputError("", "its study is not finished, so the file is not written yet",
                     "`throng status` shows the progress, and `throng merge` writes the file from "
                     "the runs so far.",
                     {path.string()});
  }
  throw InputError("", std::filesystem::exists(path, absent) ? "not a file" : "no such file",
                   "Give the file that `throng run` wrote.", {path.string()});
}

void read_variables(ResultFile::Parts& parts) {
  for (const std::string& name : parts.file.members()) {
    const hdf5::Object object = parts.file.object(name);
    if (!object.has_attribute("kind")) continue;
    const std::string kind = object.text("kind");
    if (kind == "map") {
      parts.maps.push_back({name, object.text("units"), object.text("long_name")});
      parts.schema.maps.push_back(name);
    }
    const auto* known = std::find(axis_kinds.begin(), axis_kinds.end(), kind);
    if (kind == "map" || kind == "setting" || kind == "effective_setting") continue;
    if (known == axis_kinds.end()) throw std::runtime_error(name + " is of no known kind");

    if (object.has_attribute("added")) {
      parts.added.push_back({name, object.text("units"), object.text("long_name")});
      continue;
    }
    const auto axis = static_cast<Axis>(known - axis_kinds.begin());
    const bool whole = object.has_attribute("whole");
    parts.schema.outputs.push_back(
        {name, object.text("units"), object.text("long_name"), axis, whole});
    if (axis == Axis::storey)
      parts.schema.outputs.back().storeys = parts.file.dataset("storey").read_texts();
    const hdf5::Dataset& dataset = parts.dataset(name);
    const auto length = static_cast<std::uint32_t>(dataset.shape().back());
    if (axis == Axis::time) {
      parts.extents.samples = length;
    } else if (axis == Axis::person) {
      parts.extents.people = length;
    } else if (whole && !dataset.holds_integers()) {
      parts.extents.gaps = true;
    }
  }
}

void read_structure(ResultFile::Parts& parts) {
  if (!parts.file.has_attribute("format") || parts.file.text("format") != format_name) {
    throw std::runtime_error("it is an HDF5 file of another kind");
  }
  require_known_format(parts.file.integer("format_version"), parts.path.string());
  parts.complete = parts.file.integer("complete") != 0;
  parts.schema.exit_names = parts.file.dataset("exit").read_texts();
  parts.schema.crowd_names = parts.file.dataset("crowd").read_texts();
  read_variables(parts);

  const hdf5::Dataset counts = parts.file.dataset("run_count");
  parts.first_rows = counts.read_rows<std::uint64_t>(0, counts.shape().at(0), 1);
  parts.first_rows.insert(parts.first_rows.begin(), 0);
  std::partial_sum(parts.first_rows.begin(), parts.first_rows.end(), parts.first_rows.begin());
  if (parts.first_rows.back() != parts.file.dataset("run").shape().at(0)) {
    throw std::runtime_error("/run_count does not add up to its runs");
  }
}

/// Blames the file for whatever HDF5 finds wrong with it.
template <class Read>
auto reading(const std::filesystem::path& path, const Read& read) {
  try {
    return read();
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw DamagedResult("", fmt::format("not a result of Throng's, or damaged ({})", error.what()),
                        "Give a file that `throng run` or `throng merge` wrote.", {path.string()});
  }
}

template <class Value>
std::vector<Value> rows_of(const ResultFile::Parts& parts, std::string_view name, RunRange rows,
                           std::size_t width) {
  return reading(parts.path, [&] {
    return parts.dataset(name).read_rows<Value>(rows.first, rows.count, width);
  });
}

std::size_t map_cells(const ResultFile::Parts& parts, std::string_view name) {
  const auto& names = parts.schema.maps;
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    throw InputError(std::string(name), "the file has no such map", "", {parts.path.string()});
  }
  return reading(parts.path, [&] {
    const hdf5::Shape shape = parts.dataset(name).shape();
    return shape.at(1) * shape.at(2);
  });
}

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

}  // namespace

const hdf5::Dataset& ResultFile::Parts::dataset(std::string_view name) const {
  const auto found = open_datasets.find(name);
  if (found != open_datasets.end()) return found->second;
  return open_datasets.emplace(name, file.dataset(std::string(name))).first->second;
}

ResultFile::ResultFile(const std::filesystem::path& path) {
  require_readable_result(path);
  reading(path, [&] {
    parts_.reset(new Parts{.path = path, .file = hdf5::File::open(path)});
    read_structure(*parts_);
  });
}

ResultFile::~ResultFile() = default;
ResultFile::ResultFile(ResultFile&&) noexcept = default;
ResultFile& ResultFile::operator=(ResultFile&&) noexcept = default;

const std::filesystem::path& ResultFile::path() const { return parts_->path; }

int ResultFile::rules_version() const {
  return static_cast<int>(reading(path(), [&] { return parts_->file.integer("rules_version"); }));
}

std::string ResultFile::throng_version() const {
  return reading(path(), [&] { return parts_->file.text("throng_version"); });
}

bool ResultFile::complete() const { return parts_->complete; }

void ResultFile::require_same_rules() const {
  require_current_rules(rules_version(), path().string());
}

const StudyInputs& ResultFile::inputs() const {
  if (!parts_->inputs) parts_->inputs = reading(path(), [&] { return read_inputs(parts_->file); });
  return *parts_->inputs;
}

const Experiment& ResultFile::experiment() const {
  if (parts_->experiment) return *parts_->experiment;
  const StudyInputs& stored = inputs();
  try {
    return parts_->experiment.emplace(Experiment::from_inputs(stored));
  } catch (const InputError& error) {
    throw DamagedResult(
        "",
        fmt::format("damaged, or of a newer release: its study cannot be read ({}{}{})",
                    error.key(), error.key().empty() ? "" : ": ", error.problem()),
        fmt::format("It was written by Throng {}.", throng_version()), {path().string()});
  }
}

std::vector<Scalar> ResultFile::effective(std::uint64_t point) const {
  std::vector<Scalar> values = experiment().requested(point);
  const RunRange runs = runs_of(point);
  for (std::size_t index = 0; runs.count > 0 && index < values.size(); ++index) {
    const VariedKey& key = experiment().varied()[index];
    if (!key.rounded) continue;
    values[index] = rows_of<double>(*parts_, key.key + ".effective", {runs.first, 1}, 1).at(0);
  }
  return values;
}

const StudySurvey* ResultFile::audit() const {
  reading(path(), [&] {
    if (!parts_->audit && parts_->file.contains("audit")) parts_->audit = read_audit(parts_->file);
  });
  return parts_->audit ? &*parts_->audit : nullptr;
}

const std::string* ResultFile::why_skipped(std::uint64_t point) const {
  if (runs_of(point).count > 0 || audit() == nullptr) return nullptr;
  return skip_reason(audit()->skipped, point);
}

std::vector<Launch> ResultFile::launches() const {
  return reading(path(), [&] { return read_launches(parts_->file); });
}

std::uint64_t ResultFile::run_count() const { return parts_->first_rows.back(); }

std::uint64_t ResultFile::planned_run_count() const {
  return reading(path(), [&] { return parts_->file.integer("planned_runs"); });
}

std::uint64_t ResultFile::point_count() const { return parts_->first_rows.size() - 1; }

RunRange ResultFile::runs_of(std::uint64_t point) const {
  const std::uint64_t first = parts_->first_rows.at(point);
  return {first, parts_->first_rows.at(point + 1) - first};
}

std::uint64_t ResultFile::point_of(std::uint64_t run) const {
  const std::vector<std::uint64_t>& firsts = parts_->first_rows;
  return std::upper_bound(firsts.begin(), firsts.end(), run) - firsts.begin() - 1;
}

std::vector<std::uint64_t> ResultFile::replicates(RunRange runs) const {
  return rows_of<std::uint64_t>(*parts_, "replicate", runs, 1);
}

std::vector<std::uint64_t> ResultFile::seeds(RunRange runs) const {
  return rows_of<std::uint64_t>(*parts_, "seed", runs, 1);
}

const Schema& ResultFile::schema() const { return parts_->schema; }

const Extents& ResultFile::extents() const { return parts_->extents; }

const std::vector<OutputSpec>& ResultFile::outputs() const { return parts_->schema.outputs; }

const std::vector<OutputSpec>& ResultFile::added() const { return parts_->added; }

const OutputSpec* ResultFile::find_output(std::string_view name) const {
  for (const std::vector<OutputSpec>* list : {&outputs(), &added()}) {
    for (const OutputSpec& output : *list) {
      if (output.name == name) return &output;
    }
  }
  return nullptr;
}

std::size_t ResultFile::length(Axis axis) const {
  if (is_named(axis)) return names(axis).size();
  if (axis == Axis::none) return 1;
  return axis == Axis::time ? extents().samples : extents().people;
}

const std::vector<std::string>& ResultFile::names(Axis axis) const { return schema().names(axis); }

std::vector<double> ResultFile::times() const {
  if (length(Axis::time) == 0) return {};
  return rows_of<double>(*parts_, "time", {0, length(Axis::time)}, 1);
}

std::vector<double> ResultFile::coordinates(std::string_view dimension) const {
  const auto count = reading(path(), [&] { return parts_->dataset(dimension).shape().at(0); });
  return rows_of<double>(*parts_, dimension, {0, count}, 1);
}

std::vector<double> ResultFile::read(std::string_view output, RunRange runs) const {
  const OutputSpec* spec = find_output(output);
  if (spec == nullptr) {
    throw InputError(std::string(output), "the file has no such result", "", {path().string()});
  }
  return rows_of<double>(*parts_, output, runs, length(spec->axis));
}

std::vector<std::string> ResultFile::differences(std::uint64_t run, const RunRecord& record,
                                                 const Schema& recorded) const {
  RunRecord scratch;
  const RecordConverter converter(recorded, schema());
  const RunRecord& converted = converter.apply(record, scratch);

  std::vector<std::string> names;
  for (std::size_t index = 0; index < outputs().size(); ++index) {
    const OutputSpec& output = outputs()[index];
    const std::vector<double> stored = read(output.name, {run, 1});
    const std::span<const double> made = converted.output(index);
    std::vector<double> padded(made.begin(), made.end());
    padded.resize(std::max(made.size(), stored.size()), std::nan(""));
    if (!std::equal(stored.begin(), stored.end(), padded.begin(), padded.end(), same_bits)) {
      names.push_back(output.name);
    }
  }
  return names;
}

const std::vector<MapSpec>& ResultFile::maps() const { return parts_->maps; }

std::vector<double> ResultFile::read_map(std::string_view name, std::uint64_t point) const {
  return rows_of<double>(*parts_, name, {point, 1}, map_cells(*parts_, name));
}

MapSum ResultFile::read_map_sum(std::string_view name, std::uint64_t point) const {
  const std::size_t cells = map_cells(*parts_, name);
  return {rows_of<std::uint64_t>(*parts_, fmt::format("{}.sum", name), {point, 1}, cells),
          rows_of<std::uint64_t>(*parts_, fmt::format("{}.weight", name), {point, 1}, 1).at(0)};
}

}  // namespace throng
