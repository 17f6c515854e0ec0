#include "results/result_writer.h"

#include <algorithm>
#include <chrono>
#include <limits>
#include <optional>
#include <utility>

#include "base/version.h"
#include "journal/format.h"
#include "results/axes.h"
#include "results/run_groups.h"
#include "results/study_groups.h"
#include "results/variables.h"

namespace throng {
namespace {

using hdf5::Type;

constexpr double padding = std::numeric_limits<double>::quiet_NaN();

/// A varied setting, repeated for each run of a point.
class SettingColumn {
 public:
  SettingColumn(Variables& variables, const VariedKey& key, std::size_t index, bool effective)
      : index_(index), effective_(effective) {
    const auto label = effective
                           ? VariableLabel{key.key + ".effective", key.units,
                                           key.long_name + ", after rounding", "effective_setting"}
                           : VariableLabel{key.key, key.units, key.long_name, "setting"};
    if (key.type == VariedKey::Type::text) {
      texts_ = variables.add_texts(label, {"run"});
    } else {
      const bool real = effective || key.type == VariedKey::Type::number;
      numbers_ = variables.add_numbers(label, real ? Type::float64 : Type::int64, {"run"});
    }
  }

  void add(const std::vector<Scalar>& requested, const std::vector<Scalar>& effective,
           std::uint64_t runs, const CancellationCheck& check_cancelled) {
    const Scalar& value = (effective_ ? effective : requested).at(index_);
    if (numbers_) {
      const double number = as_number(value);
      for (std::uint64_t i = 0; i < runs; ++i) numbers_->add(number);
      return;
    }
    const std::string text = to_text(value);
    for (std::uint64_t i = 0; i < runs; ++i) {
      waiting_.push_back(text);
      if (waiting_.size() < texts_at_once) continue;
      check_cancelled();
      flush();
    }
  }

  void flush() {
    texts_.write_texts(texts_written_, waiting_);
    texts_written_ += waiting_.size();
    waiting_.clear();
  }

 private:
  static constexpr std::size_t texts_at_once = 1024;

  std::size_t index_;
  bool effective_;
  std::optional<ColumnWriter> numbers_;
  hdf5::Dataset texts_;
  std::vector<std::string> waiting_;
  std::uint64_t texts_written_ = 0;
};

/// All that has the dimension `run`, filled point by point.
class RunTable {
 public:
  RunTable(const hdf5::Group& root, Variables& variables, const ResultOutline& outline)
      : experiment_(&outline.experiment),
        run_counts_(
            variables.add_numbers({"run_count", "1", "runs at the point"}, Type::int64, {"point"})),
        points_(variables.add_numbers({"point_id", "1", "point of the run"}, Type::int64, {"run"})),
        replicates_(variables.add_numbers({"replicate", "1", "number of the run at its point"},
                                          Type::int64, {"run"})),
        seeds_(variables.add_numbers({"seed", "1", "random seed"}, Type::uint64, {"run"})) {
    for (std::size_t index = 0; index < experiment_->varied().size(); ++index) {
      const VariedKey& key = experiment_->varied()[index];
      settings_.emplace_back(variables, key, index, false);
      if (key.rounded) settings_.emplace_back(variables, key, index, true);
      any_rounded_ = any_rounded_ || key.rounded;
    }
    for (const OutputSpec& output : outline.schema.outputs) {
      outputs_.push_back(add_output(variables, output, outline.extents));
    }
    if (outline.run_count <= experiment_->run_group_limit()) {
      groups_.emplace(root, *experiment_, outline.schema);
    }
  }

  void write(ResultSource& source, const CancellationCheck& check_cancelled) {
    for (std::uint64_t point = 0; point < experiment_->point_count(); ++point) {
      check_cancelled();
      const std::uint64_t first_row = rows_;
      source.read_runs(point, [&](std::uint64_t replicate, const RunRecord& record) {
        if (groups_ || rows_ % 64 == 0) check_cancelled();
        if (groups_ && rows_ == first_row) {
          groups_->begin_point(rows_, point, source.given_settings(point));
        }
        add_run({point, replicate}, record);
      });
      end_point(point, rows_ - first_row, source, check_cancelled);
    }
    for (SettingColumn& setting : settings_) setting.flush();
  }

 private:
  void add_run(RunAddress at, const RunRecord& record) {
    points_.add_word(at.point);
    replicates_.add_word(at.replicate);
    seeds_.add_word(experiment_->seed(at));
    for (std::size_t index = 0; index < outputs_.size(); ++index) {
      ColumnWriter& column = outputs_[index];
      const std::span<const double> values = record.output(index);
      for (std::size_t i = 0; i < column.width(); ++i) {
        column.add(i < values.size() ? values[i] : padding);
      }
    }
    if (groups_) groups_->add(rows_, at, record);
    ++rows_;
  }

  void end_point(std::uint64_t point, std::uint64_t runs, ResultSource& source,
                 const CancellationCheck& check_cancelled) {
    run_counts_.add_word(runs);
    if (runs == 0) return;
    if (groups_) groups_->end_point();
    if (settings_.empty()) return;
    const std::vector<Scalar> requested = experiment_->requested(point);
    const auto effective = any_rounded_ ? source.effective_values(point) : std::vector<Scalar>{};
    for (SettingColumn& setting : settings_)
      setting.add(requested, effective, runs, check_cancelled);
  }

  static ColumnWriter add_output(Variables& variables, const OutputSpec& output,
                                 const Extents& extents) {
    const auto axis = static_cast<std::size_t>(output.axis);
    std::vector<std::string> along{"run"};
    if (output.axis != Axis::none) along.emplace_back(axis_dimensions.at(axis));
    const bool by_name = output.axis == Axis::exit || output.axis == Axis::crowd;
    const bool padded = by_name ? extents.gaps : output.axis != Axis::none;
    ColumnWriter column =
        variables.add_numbers({output.name, output.units, output.long_name, axis_kinds.at(axis)},
                              output.whole && !padded ? Type::int64 : Type::float64, along);
    if (output.whole) column.dataset().set_integer("whole", 1);
    return column;
  }

  const Experiment* experiment_;
  ColumnWriter run_counts_;
  ColumnWriter points_;
  ColumnWriter replicates_;
  ColumnWriter seeds_;
  std::vector<SettingColumn> settings_;
  bool any_rounded_ = false;
  std::vector<ColumnWriter> outputs_;
  std::optional<RunGroups> groups_;
  std::uint64_t rows_ = 0;
};

void write_dimensions(Variables& variables, const ResultOutline& outline) {
  const Schema& schema = outline.schema;
  const auto has = [&](Axis axis) {
    return std::any_of(schema.outputs.begin(), schema.outputs.end(),
                       [axis](const OutputSpec& output) { return output.axis == axis; });
  };
  variables.add_dimension({"run", "1", "run"}, outline.run_count);
  variables.add_dimension({"point", "1", "parameter point"}, outline.experiment.point_count());
  variables.add_dimension({"exit", "1", "exit"}, schema.exit_names);
  variables.add_dimension({"crowd", "1", "crowd"}, schema.crowd_names);
  if (has(Axis::time)) {
    variables.add_dimension({"time", "s", "time"}, outline.extents.samples, Type::float64, 0,
                            schema.sample_interval);
  }
  if (has(Axis::person)) {
    variables.add_dimension({"person", "1", "person"}, outline.extents.people);
  }
  if (!schema.maps.empty()) {
    const MapGrid& grid = outline.grid;
    variables.add_dimension({"y", "m", "northward position of the cell's centre"}, grid.height,
                            Type::float64, grid.origin_y + grid.cell_size / 2, grid.cell_size);
    variables.add_dimension({"x", "m", "eastward position of the cell's centre"}, grid.width,
                            Type::float64, grid.origin_x + grid.cell_size / 2, grid.cell_size);
  }
}

struct MapColumns {
  MapColumns(Variables& variables, const MapSpec& map)
      : values(variables.add_numbers({map.name, map.units, map.long_name, "map"}, Type::float64,
                                     {"point", "y", "x"})),
        sums(variables.add_numbers({map.name + ".sum", "1", "integer sum behind " + map.name},
                                   Type::uint64, {"point", "y", "x"})),
        weights(variables.add_numbers({map.name + ".weight", "1", "divisor of that sum"},
                                      Type::uint64, {"point"})) {}

  void add(MapSum map, double scale) {
    if (map.sums.empty()) map.sums.resize(sums.width());
    if (map.sums.size() != sums.width()) throw std::logic_error("the grids of two points differ");
    weights.add_word(map.weight);
    const auto weight = static_cast<double>(map.weight);
    for (const std::uint64_t sum : map.sums) {
      sums.add_word(sum);
      values.add(map.weight == 0 ? padding : scale * static_cast<double>(sum) / weight);
    }
  }

  ColumnWriter values;
  ColumnWriter sums;
  ColumnWriter weights;
};

void write_maps(Variables& variables, const ResultOutline& outline, ResultSource& source,
                const CancellationCheck& check_cancelled) {
  if (outline.schema.maps.empty()) return;
  std::vector<MapColumns> columns;
  for (std::uint64_t point = 0; point < outline.experiment.point_count(); ++point) {
    check_cancelled();
    std::vector<ResultSource::Map> maps = source.maps(point);
    for (std::size_t index = 0; index < maps.size(); ++index) {
      if (point == 0) columns.emplace_back(variables, maps[index].spec);
      columns[index].add(std::move(maps[index].sum), maps[index].spec.scale);
    }
  }
}

void write_root_attributes(const hdf5::Group& root, const ResultOutline& outline) {
  root.set_text("format", std::string(format_name));
  root.set_integer("format_version", format_version);
  root.set_integer("rules_version", rules_version);
  root.set_text("throng_version", throng_version());
  root.set_integer("complete", outline.run_count == outline.planned_runs ? 1 : 0);
  root.set_integer("planned_runs", static_cast<std::int64_t>(outline.planned_runs));
  root.set_text("title", outline.experiment.title());
}

}  // namespace

void write_result_file(const std::filesystem::path& path, const ResultOutline& outline,
                       ResultSource& source, const CancellationCheck& check_cancelled) {
  const auto start = std::chrono::steady_clock::now();
  hdf5::File file = hdf5::File::create(path);
  write_root_attributes(file, outline);
  {
    const std::size_t columns = outline.schema.outputs.size() + outline.experiment.varied().size();
    Variables variables(file, ChunkCompressor(columns, check_cancelled));
    write_dimensions(variables, outline);
    RunTable(file, variables, outline).write(source, check_cancelled);
    write_maps(variables, outline, source, check_cancelled);
  }
  write_audit(file, outline.survey, check_cancelled);
  write_inputs(file, outline.experiment, check_cancelled);
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  write_provenance(file, outline.study_text, outline.launches, spent.count());
  file.close();
}

}  // namespace throng
