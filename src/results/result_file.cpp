#include "results/result_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/input_error.h"
#include "journal/format.h"
#include "journal/journal_folder.h"
#include "results/result_parts.h"
#include "results/study_groups.h"

namespace throng {
namespace {

void require_result_exists(const std::filesystem::path& path) {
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
    if (name == "runs" || name == "inputs" || name == "provenance") continue;
    const hdf5::Object object = parts.file.object(name);
    if (!object.has_attribute("kind")) continue;
    const std::string kind = object.text("kind");
    if (kind == "map") {
      parts.maps.push_back({name, object.text("units"), object.text("long_name")});
      parts.schema.maps.push_back(name);
    }
    const auto* known = std::find(axis_kinds.begin(), axis_kinds.end(), kind);
    if (known == axis_kinds.end()) continue;

    const auto axis = static_cast<Axis>(known - axis_kinds.begin());
    const bool whole = object.has_attribute("whole");
    parts.schema.outputs.push_back(
        {name, object.text("units"), object.text("long_name"), axis, whole});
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
  } catch (const std::runtime_error& error) {
    throw InputError("", fmt::format("not a result of Throng's, or damaged ({})", error.what()),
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

std::size_t map_cells(const ResultFile& file, std::string_view name) {
  const auto& names = file.parts().schema.maps;
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    throw InputError(std::string(name), "the file has no such map", "", {file.path().string()});
  }
  const hdf5::Shape shape = file.parts().dataset(name).shape();
  return shape.at(1) * shape.at(2);
}

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

}  // namespace

std::size_t axis_length(Axis axis, const Schema& schema, const Extents& extents) {
  switch (axis) {
    case Axis::exit:
      return schema.exit_names.size();
    case Axis::crowd:
      return schema.crowd_names.size();
    case Axis::time:
      return extents.samples;
    case Axis::person:
      return extents.people;
    case Axis::none:
      break;
  }
  return 1;
}

const hdf5::Dataset& ResultFile::Parts::dataset(std::string_view name) const {
  const auto found = open_datasets.find(name);
  if (found != open_datasets.end()) return found->second;
  return open_datasets.emplace(name, file.dataset(std::string(name))).first->second;
}

ResultFile::ResultFile(const std::filesystem::path& path) {
  require_result_exists(path);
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

const Study& ResultFile::study() const {
  if (!parts_->study) parts_->study = Study::from_inputs(inputs());
  return *parts_->study;
}

std::string ResultFile::study_text() const {
  return reading(path(), [&] { return read_study_text(parts_->file); });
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

const std::vector<OutputSpec>& ResultFile::outputs() const { return parts_->schema.outputs; }

const OutputSpec* ResultFile::find_output(std::string_view name) const {
  for (const OutputSpec& output : outputs()) {
    if (output.name == name) return &output;
  }
  return nullptr;
}

std::size_t ResultFile::length(Axis axis) const {
  return axis_length(axis, parts_->schema, parts_->extents);
}

const std::vector<std::string>& ResultFile::names(Axis axis) const {
  return axis == Axis::exit ? parts_->schema.exit_names : parts_->schema.crowd_names;
}

std::vector<double> ResultFile::times() const {
  if (length(Axis::time) == 0) return {};
  return rows_of<double>(*parts_, "time", {0, length(Axis::time)}, 1);
}

std::vector<double> ResultFile::read(std::string_view output, RunRange runs) const {
  const OutputSpec* spec = find_output(output);
  if (spec == nullptr) {
    throw InputError(std::string(output), "the file has no such result", "", {path().string()});
  }
  return rows_of<double>(*parts_, output, runs, length(spec->axis));
}

std::vector<std::string> ResultFile::differences(std::uint64_t run, const RunRecord& record,
                                                 const Scenario& scenario) const {
  // The record follows this release's outputs, which may be more than the file has.
  Schema schema = parts_->schema;
  schema.outputs = declared_outputs(study().setup(point_of(run)).recording);
  RunRecord scratch;
  NameOrder order(scenario, schema);
  const RunRecord& ordered = order.apply(record, scratch);

  std::vector<std::string> names;
  for (const OutputSpec& output : outputs()) {
    const std::vector<double> stored = read(output.name, {run, 1});
    const std::span<const double> made = ordered.output(schema.index_of(output.name));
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
  return rows_of<double>(*parts_, name, {point, 1}, map_cells(*this, name));
}

MapSum ResultFile::read_map_sum(std::string_view name, std::uint64_t point) const {
  const std::size_t cells = map_cells(*this, name);
  return {rows_of<std::uint64_t>(*parts_, fmt::format("{}.sum", name), {point, 1}, cells),
          rows_of<std::uint64_t>(*parts_, fmt::format("{}.weight", name), {point, 1}, 1).at(0)};
}

}  // namespace throng
