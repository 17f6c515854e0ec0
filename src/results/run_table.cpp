#include "results/run_table.h"

#include "results/axes.h"

namespace throng {
namespace {

Variables::Along dimensions_of(const OutputSpec& output) {
  Variables::Along along{"run"};
  if (output.axis != Axis::none) {
    along.emplace_back(axis_dimensions.at(static_cast<std::size_t>(output.axis)));
  }
  return along;
}

hdf5::Type stored_type(const OutputSpec& output, const Extents& extents) {
  const bool by_name = output.axis == Axis::exit || output.axis == Axis::crowd;
  const bool padded = by_name ? extents.gaps : output.axis != Axis::none;
  return output.whole && !padded ? hdf5::Type::int64 : hdf5::Type::float64;
}

std::uint64_t values_per_row(const Variables& variables, const ResultOutline& outline) {
  std::uint64_t values = 3 + 2 * outline.experiment.varied().size();
  for (const OutputSpec& output : outline.schema.outputs) {
    values += output.axis == Axis::none ? 1 : variables.shape_along(dimensions_of(output)).at(1);
  }
  return values;
}

}  // namespace

RunTable::RunTable(const hdf5::Group& root, Variables& variables, const ResultOutline& outline)
    : experiment_(&outline.experiment),
      run_counts_(variables.add_numbers({"run_count", "1", "runs at the point"}, hdf5::Type::int64,
                                        {"point"})),
      layout_{.rows = outline.run_count,
              .rows_per_block = rows_per_block(values_per_row(variables, outline))} {
  add_column(variables, {"point_id", "1", "point of the run"}, hdf5::Type::int64, {"run"});
  add_column(variables, {"replicate", "1", "number of the run at its point"}, hdf5::Type::int64,
             {"run"});
  add_column(variables, {"seed", "1", "random seed"}, hdf5::Type::uint64, {"run"});
  for (std::size_t key = 0; key < experiment_->varied().size(); ++key) {
    add_setting(variables, {key, false});
    if (experiment_->varied()[key].rounded) add_setting(variables, {key, true});
  }
  for (const OutputSpec& output : outline.schema.outputs) {
    add_column(variables,
               {output.name, output.units, output.long_name,
                axis_kinds.at(static_cast<std::size_t>(output.axis))},
               stored_type(output, outline.extents), dimensions_of(output));
    if (output.whole) columns_.back().dataset().set_integer("whole", 1);
  }
  if (outline.run_count <= experiment_->run_group_limit()) {
    groups_.emplace(root, *experiment_, outline.schema);
  }
}

void RunTable::add_column(Variables& variables, const VariableLabel& label, hdf5::Type type,
                          const Variables::Along& along) {
  columns_.push_back(variables.add_chunked(label, type, along, layout_.rows_per_block));
  layout_.columns.push_back(columns_.back().layout());
}

void RunTable::add_setting(Variables& variables, RowLayout::Setting setting) {
  const VariedKey& key = experiment_->varied()[setting.key];
  const auto label = setting.effective
                         ? VariableLabel{key.key + ".effective", key.units,
                                         key.long_name + ", after rounding", "effective_setting"}
                         : VariableLabel{key.key, key.units, key.long_name, "setting"};
  if (key.type == VariedKey::Type::text) {
    texts_.push_back({setting.key, variables.add_texts(label, {"run"})});
    return;
  }
  const bool real = setting.effective || key.type == VariedKey::Type::number;
  add_column(variables, label, real ? hdf5::Type::float64 : hdf5::Type::int64, {"run"});
  layout_.settings.push_back(setting);
}

void RunTable::write(ResultSource& source, const CancellationCheck& check_cancelled) {
  source.encode_rows(layout_, [this](const EncodedChunk& chunk) {
    columns_.at(chunk.column).write(chunk.first, chunk.bytes);
  });
  std::uint64_t row = 0;
  for (std::uint64_t point = 0; point < experiment_->point_count(); ++point) {
    check_cancelled();
    const std::uint64_t runs = source.count_runs(point);
    run_counts_.add_word(runs);
    if (runs == 0) continue;
    add_texts(point, runs, check_cancelled);
    if (groups_) add_groups(point, row, source, check_cancelled);
    row += runs;
  }
  for (TextColumn& column : texts_) column.flush();
}

void RunTable::add_texts(std::uint64_t point, std::uint64_t runs,
                         const CancellationCheck& check_cancelled) {
  constexpr std::size_t texts_at_once = 1024;
  for (TextColumn& column : texts_) {
    const std::string text = to_text(experiment_->requested(point).at(column.key));
    for (std::uint64_t i = 0; i < runs; ++i) {
      column.waiting.push_back(text);
      if (column.waiting.size() < texts_at_once) continue;
      check_cancelled();
      column.flush();
    }
  }
}

void RunTable::add_groups(std::uint64_t point, std::uint64_t first_row, ResultSource& source,
                          const CancellationCheck& check_cancelled) {
  groups_->begin_point(first_row, point, source.given_settings(point));
  std::uint64_t row = first_row;
  source.read_runs(point, [&](std::uint64_t replicate, const RunRecord& record) {
    check_cancelled();
    groups_->add(row++, {point, replicate}, record);
  });
  groups_->end_point();
}

void RunTable::TextColumn::flush() {
  dataset.write_texts(written, waiting);
  written += waiting.size();
  waiting.clear();
}

}  // namespace throng
