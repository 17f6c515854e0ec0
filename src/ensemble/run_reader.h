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
  /// The sums over the stored runs of a point; without cells if it has none.
  std::vector<MapSum> maps_of(std::uint64_t point);

 private:
  void load_batch(const Inventory::Piece& piece, std::uint64_t stored_as);
  void load_row(std::uint64_t row);

  const Inventory* inventory_;
  std::vector<NameOrder> orders_;  ///< for each source
  RunRecord record_;
  RunRecord scratch_;

  std::map<std::uint32_t, OpenFile> open_journals_;
  BatchReader batch_;
  const Inventory::Piece* batch_piece_ = nullptr;

  RunRange rows_;  ///< of the result file that are in `columns_`
  std::vector<std::vector<double>> columns_;
};

}  // namespace throng
