#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "results/result_writer.h"
#include "results/row_blocks.h"
#include "results/variables.h"

namespace throng {

/// Writes all that has the dimension `run`, and the groups under /runs.
class RunTable {
 public:
  RunTable(const hdf5::Group& root, Variables& variables, const ResultOutline& outline);

  void write(ResultSource& source, const CancellationCheck& check_cancelled);

 private:
  /// A varied setting that is text. HDF5 keeps those outside the chunks, so they go in by point.
  struct TextColumn {
    std::size_t key = 0;  ///< index into the experiment's varied keys
    hdf5::Dataset dataset;
    std::vector<std::string> waiting;
    std::uint64_t written = 0;

    void flush();
  };

  void add_column(Variables& variables, const VariableLabel& label, hdf5::Type type,
                  const Variables::Along& along);
  void add_setting(Variables& variables, RowLayout::Setting setting);
  void add_texts(std::uint64_t point, std::uint64_t runs, const CancellationCheck& check_cancelled);
  void add_groups(std::uint64_t point, std::uint64_t first_row, ResultSource& source,
                  const CancellationCheck& check_cancelled);

  const Experiment* experiment_;
  ColumnWriter run_counts_;
  RowLayout layout_;
  std::vector<ChunkedColumn> columns_;
  std::vector<TextColumn> texts_;
  std::optional<RunGroups> groups_;
};

}  // namespace throng
