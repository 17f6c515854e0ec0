#include "ensemble/run_reader.h"

#include <fcntl.h>

#include <algorithm>

namespace throng {
namespace {

constexpr std::size_t most_open_journals = 200;  // well below the usual limit of 1,024 files
constexpr std::uint64_t values_at_once = 1 << 18;

}  // namespace

RunReader::RunReader(const Inventory& inventory) : inventory_(&inventory) {
  for (const Schema& source : inventory.sources()) {
    orders_.emplace_back(source.exit_names, source.crowd_names, inventory.schema());
  }
}

void RunReader::read(RunRange runs, const Visit& visit) {
  for (const Inventory::Piece& piece : inventory_->pieces_in(runs)) {
    const Schema& schema = inventory_->sources()[piece.source];
    const bool journalled = piece.source != Inventory::result_source;
    const std::uint64_t first = std::max(runs.first, piece.runs.first);
    const std::uint64_t end = std::min(runs.end(), piece.runs.end());
    std::uint64_t stored_as = piece.stored_as + (first - piece.runs.first);
    if (journalled) {
      load_batch(piece, stored_as);
      while (batch_.position() < stored_as) batch_.next(schema, record_);
    }
    for (std::uint64_t run = first; run < end; ++run, ++stored_as) {
      if (journalled) {
        batch_.next(schema, record_);
      } else {
        load_row(stored_as);
      }
      visit(run, orders_[piece.source].apply(record_, scratch_));
    }
  }
}

std::vector<MapSum> RunReader::maps_of(std::uint64_t point) {
  const Study& study = inventory_->study();
  const auto pieces = inventory_->pieces_in({study.run_number({point, 0}), study.seeds()});
  std::vector<MapSum> maps(inventory_->schema().maps.size());

  const auto in_result = std::find_if(pieces.begin(), pieces.end(), [](const auto& piece) {
    return piece.source == Inventory::result_source;
  });
  for (std::size_t index = 0; in_result != pieces.end() && index < maps.size(); ++index) {
    const ResultFile& result = *inventory_->result();
    maps[index] = result.read_map_sum(inventory_->schema().maps[index],
                                      result.point_of(in_result->stored_as));
  }
  for (const Inventory::Piece& piece : pieces) {
    if (piece.source == Inventory::result_source) continue;
    load_batch(piece, piece.stored_as);
    batch_.add_maps(maps);
  }
  return maps;
}

void RunReader::load_batch(const Inventory::Piece& piece, std::uint64_t stored_as) {
  if (batch_piece_ != nullptr && batch_piece_->journal == piece.journal &&
      batch_piece_->offset == piece.offset && batch_.position() <= stored_as) {
    return;
  }
  if (open_journals_.size() >= most_open_journals) open_journals_.erase(open_journals_.begin());
  const OpenFile& journal =
      open_journals_.try_emplace(piece.journal, inventory_->journals()[piece.journal], O_RDONLY)
          .first->second;
  if (!batch_.load(journal, piece.offset, journal.size())) {
    throw std::runtime_error(journal.path().string() + " changed while it was being read");
  }
  batch_piece_ = &piece;
}

void RunReader::load_row(std::uint64_t row) {
  const ResultFile& result = *inventory_->result();
  if (row < rows_.first || row >= rows_.end()) {
    std::uint64_t width = 1;
    for (const OutputSpec& output : result.outputs()) width += result.length(output.axis);
    rows_ = {row, std::min(result.run_count() - row, 1 + values_at_once / width)};
    columns_.clear();
    for (const OutputSpec& output : result.outputs()) {
      columns_.push_back(result.read(output.name, rows_));
    }
  }
  record_.values.clear();
  record_.ends.clear();
  for (const std::vector<double>& column : columns_) {
    const std::size_t length = column.size() / rows_.count;
    const double* values = column.data() + (row - rows_.first) * length;
    record_.values.insert(record_.values.end(), values, values + length);
    record_.ends.push_back(static_cast<std::uint32_t>(record_.values.size()));
  }
}

}  // namespace throng
