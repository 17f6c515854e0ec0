#include "results/result_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <map>
#include <optional>
#include <utility>

#include "base/version.h"
#include "ensemble/run_reader.h"
#include "files/files.h"
#include "journal/format.h"
#include "results/column_writer.h"
#include "results/result_parts.h"
#include "results/run_groups.h"
#include "results/study_groups.h"

namespace throng {
namespace {

using hdf5::Type;

constexpr double padding = std::numeric_limits<double>::quiet_NaN();

struct Label {
  std::string name;
  std::string units;
  std::string long_name;
  std::string kind;  ///< empty for those that only tell runs and points apart
};

/// Makes dimensions, and the variables along them, the way netCDF expects.
class Variables {
 public:
  explicit Variables(const hdf5::Group& root) : root_(&root) {}

  /// Its coordinates are `first`, `first + step` and so on.
  void add_dimension(const Label& label, std::uint64_t length, Type type = Type::int64,
                     double first = 0, double step = 1) {
    {
      ColumnWriter column(*root_, label.name, type, {length}, compressor_);
      for (std::uint64_t i = 0; i < length; ++i) column.add(first + static_cast<double>(i) * step);
    }
    adopt_dimension(label, root_->dataset(label.name));
  }
  void add_dimension(const Label& label, const std::vector<std::string>& names) {
    adopt_dimension(label, root_->create_list(label.name, names));
  }

  ColumnWriter add_numbers(const Label& label, Type type, const std::vector<std::string>& along) {
    ColumnWriter column(*root_, label.name, type, shape_along(along), compressor_);
    attach(column.dataset(), label, along);
    return column;
  }
  hdf5::Dataset add_texts(const Label& label, const std::vector<std::string>& along) {
    hdf5::Dataset dataset = root_->create_dataset(label.name, Type::text, shape_along(along));
    attach(dataset, label, along);
    return dataset;
  }

 private:
  void adopt_dimension(const Label& label, hdf5::Dataset dataset) {
    dataset.describe(label.units, label.long_name);
    dataset.make_dimension(label.name);
    dimensions_.emplace(label.name, std::move(dataset));
  }

  [[nodiscard]] hdf5::Shape shape_along(const std::vector<std::string>& along) const {
    hdf5::Shape shape;
    for (const std::string& name : along) shape.push_back(dimensions_.at(name).shape().at(0));
    return shape;
  }

  void attach(const hdf5::Dataset& dataset, const Label& label,
              const std::vector<std::string>& along) const {
    dataset.describe(label.units, label.long_name);
    if (!label.kind.empty()) dataset.set_text("kind", label.kind);
    for (unsigned axis = 0; axis < along.size(); ++axis) {
      dataset.attach_dimension(axis, dimensions_.at(along[axis]));
    }
  }

  const hdf5::Group* root_;
  ChunkCompressor compressor_;
  std::map<std::string, hdf5::Dataset> dimensions_;
};

/// A varied setting, repeated for each run of a point.
class SettingColumn {
 public:
  SettingColumn(Variables& variables, const VariedKey& key, std::size_t index, bool effective)
      : index_(index), effective_(effective) {
    const Label label = effective ? Label{key.key + ".effective", key.units,
                                          key.long_name + ", after rounding", "effective_setting"}
                                  : Label{key.key, key.units, key.long_name, "setting"};
    if (key.type == VariedKey::Type::text) {
      texts_ = variables.add_texts(label, {"run"});
    } else {
      const bool real = effective || key.type == VariedKey::Type::number;
      numbers_ = variables.add_numbers(label, real ? Type::float64 : Type::int64, {"run"});
    }
  }

  void add(const std::vector<Scalar>& requested, const std::vector<Scalar>& effective,
           std::uint64_t runs) {
    const Scalar& value = (effective_ ? effective : requested).at(index_);
    if (numbers_) {
      const double number = as_number(value);
      for (std::uint64_t i = 0; i < runs; ++i) numbers_->add(number);
      return;
    }
    const std::string text = to_text(value);
    for (std::uint64_t i = 0; i < runs; ++i) {
      waiting_.push_back(text);
      if (waiting_.size() == texts_at_once) flush();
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
  RunTable(const hdf5::Group& root, Variables& variables, const Inventory& inventory)
      : study_(&inventory.study()),
        run_counts_(
            variables.add_numbers({"run_count", "1", "runs at the point"}, Type::int64, {"point"})),
        points_(variables.add_numbers({"point_id", "1", "point of the run"}, Type::int64, {"run"})),
        replicates_(variables.add_numbers({"replicate", "1", "number of the run at its point"},
                                          Type::int64, {"run"})),
        seeds_(variables.add_numbers({"seed", "1", "random seed"}, Type::uint64, {"run"})) {
    for (std::size_t index = 0; index < study_->varied().size(); ++index) {
      const VariedKey& key = study_->varied()[index];
      settings_.emplace_back(variables, key, index, false);
      if (key.rounded) settings_.emplace_back(variables, key, index, true);
      any_rounded_ = any_rounded_ || key.rounded;
    }
    for (const OutputSpec& output : inventory.schema().outputs) {
      outputs_.push_back(add_output(variables, output, inventory.extents()));
    }
    if (inventory.run_count() <= study_->run_group_limit())
      groups_.emplace(root, *study_, inventory.schema());
  }

  void add_run(RunAddress at, const RunRecord& record) {
    points_.add_word(at.point);
    replicates_.add_word(at.replicate);
    seeds_.add_word(study_->seed(at));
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

  void end_point(std::uint64_t point) {
    const std::uint64_t runs = rows_ - std::exchange(first_row_of_point_, rows_);
    run_counts_.add_word(runs);
    if (groups_) groups_->end_point();
    if (runs == 0 || settings_.empty()) return;
    const std::vector<Scalar> requested = study_->requested(point);
    const auto effective = any_rounded_ ? study_->effective(point) : std::vector<Scalar>{};
    for (SettingColumn& setting : settings_) setting.add(requested, effective, runs);
  }

  void finish() {
    for (SettingColumn& setting : settings_) setting.flush();
  }

 private:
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

  const Study* study_;
  ColumnWriter run_counts_;
  ColumnWriter points_;
  ColumnWriter replicates_;
  ColumnWriter seeds_;
  std::vector<SettingColumn> settings_;
  bool any_rounded_ = false;
  std::vector<ColumnWriter> outputs_;
  std::optional<RunGroups> groups_;
  std::uint64_t rows_ = 0;
  std::uint64_t first_row_of_point_ = 0;
};

void write_dimensions(Variables& variables, const Inventory& inventory) {
  const Schema& schema = inventory.schema();
  const auto has = [&](Axis axis) {
    return std::any_of(schema.outputs.begin(), schema.outputs.end(),
                       [axis](const OutputSpec& output) { return output.axis == axis; });
  };
  variables.add_dimension({"run", "1", "run"}, inventory.run_count());
  variables.add_dimension({"point", "1", "parameter point"}, inventory.study().point_count());
  variables.add_dimension({"exit", "1", "exit"}, schema.exit_names);
  variables.add_dimension({"crowd", "1", "crowd"}, schema.crowd_names);
  if (has(Axis::time)) {
    variables.add_dimension({"time", "s", "time"}, inventory.extents().samples, Type::float64, 0,
                            schema.sample_interval);
  }
  if (has(Axis::person)) {
    variables.add_dimension({"person", "1", "person"}, inventory.extents().people);
  }
  if (!schema.maps.empty()) {
    const auto plan = inventory.study().setup(0).scenario.plan;
    variables.add_dimension({"y", "m", "northward position of the cell's centre"}, plan->height,
                            Type::float64, plan->origin_y + plan->cell_size / 2, plan->cell_size);
    variables.add_dimension({"x", "m", "eastward position of the cell's centre"}, plan->width,
                            Type::float64, plan->origin_x + plan->cell_size / 2, plan->cell_size);
  }
}

void write_runs(const hdf5::Group& root, Variables& variables, const Inventory& inventory,
                const Checkpoint& checkpoint) {
  const Study& study = inventory.study();
  RunTable table(root, variables, inventory);
  RunReader reader(inventory);
  for (std::uint64_t point = 0; point < study.point_count(); ++point) {
    const std::uint64_t first = study.run_number({point, 0});
    reader.read({first, study.seeds()}, [&](std::uint64_t run, const RunRecord& record) {
      if ((run - first) % 64 == 0) checkpoint();
      table.add_run({point, run - first}, record);
    });
    table.end_point(point);
  }
  table.finish();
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

void write_maps(Variables& variables, const Inventory& inventory, const Checkpoint& checkpoint) {
  if (inventory.schema().maps.empty()) return;
  RunReader reader(inventory);
  std::vector<MapColumns> columns;
  for (std::uint64_t point = 0; point < inventory.study().point_count(); ++point) {
    checkpoint();
    const PointSetup setup = inventory.study().setup(point);
    const std::vector<MapSpec> specs = declared_maps(setup.recording, setup.scenario);
    std::vector<MapSum> maps = reader.maps_of(point);
    for (std::size_t index = 0; index < specs.size(); ++index) {
      if (point == 0) columns.emplace_back(variables, specs[index]);
      columns[index].add(std::move(maps[index]), specs[index].scale);
    }
  }
}

/// Those of the old result, then the folder's. A launch that both know is as the folder has it.
std::vector<Launch> all_launches(const JournalFolder& folder, const Inventory& inventory) {
  const std::vector<Launch> recent = folder.launches();
  std::vector<Launch> launches;
  if (inventory.result() != nullptr) launches = read_launches(inventory.result()->parts().file);
  std::erase_if(launches, [&](const Launch& old) {
    return std::any_of(recent.begin(), recent.end(), [&](const Launch& launch) {
      return launch.started == old.started && launch.host == old.host && launch.shard == old.shard;
    });
  });
  launches.insert(launches.end(), recent.begin(), recent.end());
  return launches;
}

void write_root_attributes(const hdf5::Group& root, const Inventory& inventory,
                           std::uint64_t planned_runs) {
  root.set_text("format", std::string(format_name));
  root.set_integer("format_version", format_version);
  root.set_integer("rules_version", rules_version);
  root.set_text("throng_version", throng_version());
  root.set_integer("complete", inventory.run_count() == planned_runs ? 1 : 0);
  root.set_integer("planned_runs", static_cast<std::int64_t>(planned_runs));
  root.set_text("title", inventory.study().title());
}

}  // namespace

void write_result(const JournalFolder& folder, const Inventory& inventory,
                  std::uint64_t planned_runs, const std::string& study_text,
                  const Checkpoint& checkpoint) {
  const auto start = std::chrono::steady_clock::now();
  PendingFile pending(folder.result(), folder.prepare_draft());
  try {
    hdf5::File file = hdf5::File::create(pending.path());
    write_root_attributes(file, inventory, planned_runs);
    {
      Variables variables(file);
      write_dimensions(variables, inventory);
      write_runs(file, variables, inventory, checkpoint);
      write_maps(variables, inventory, checkpoint);
    }
    write_inputs(file, inventory.study());
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
    write_provenance(file, study_text, all_launches(folder, inventory), spent.count());
    file.close();
    pending.commit();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(fmt::format("{}: {}\n  No run is lost: they stay in {}.",
                                         folder.result().string(), error.what(),
                                         folder.path().string()));
  }
  folder.note_result_written();
}

}  // namespace throng
