#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "ensemble/inventory.h"
#include "journal/journal.h"

namespace throng {

/// Reads the runs that an inventory lists, in the order of its schema. Quickest when ascending.
class RunReader {
 public:
  using Visit = std::function<void(std::uint64_t run, const RunRecord& record)>;

  explicit RunReader(const Inventory& inventory);

  /// Visits those of `runs` that are stored.
  void read(RunRange runs, const Visit& visit);
  void read(const Inventory::Piece& piece, const Visit& visit);

  /// Maps are stored as sums: one for a batch, and one for a point of the result.
  struct StoredMaps {
    std::vector<MapSum> sums;
    std::vector<std::uint64_t> replicates;  ///< of all the runs in them, ascending
  };
  /// The sums that include the runs of `piece`.
  StoredMaps maps_around(const Inventory::Piece& piece);

 private:
  void load_batch(const Inventory::Piece& piece);
  void load_row(std::uint64_t row);

  const Inventory* inventory_;
  std::vector<RecordConverter> converters_;  ///< for each source
  RunRecord record_;
  RunRecord scratch_;

  std::map<std::uint32_t, OpenFile> open_journals_;
  BatchReader batch_;
  Inventory::Piece batch_piece_;  ///< one that lies in `batch_`

  RunRange rows_;  ///< of the result file that are in `columns_`
  std::vector<std::vector<double>> columns_;
};

}  // namespace throng
