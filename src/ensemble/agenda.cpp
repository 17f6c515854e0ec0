#include "ensemble/agenda.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ensemble/run_reader.h"

namespace throng {

PrecisionGauge::PrecisionGauge(const std::string& metric, const Schema& schema)
    : status_(schema.index_of("status")), end_time_(schema.index_of("end_time")) {
  for (; output_ < schema.outputs.size(); ++output_) {
    const OutputSpec& output = schema.outputs[output_];
    if (output.axis != Axis::exit && output.axis != Axis::crowd) continue;
    const auto& names = output.axis == Axis::exit ? schema.exit_names : schema.crowd_names;
    for (column_ = 0; column_ < names.size(); ++column_) {
      if (metric == output.name + "." + names[column_]) return;
    }
  }
  output_ = schema.index_of(metric);
  column_ = 0;
}

stats::Observation PrecisionGauge::read(const RunRecord& record) const {
  const double value = record.output(output_)[column_];
  if (record.output(status_)[0] == 0) return {value, false};
  return {std::isinf(value) ? record.output(end_time_)[0] : value, true};
}

Agenda::Agenda(const Inventory& inventory, Shard shard, const Checkpoint& checkpoint)
    : study_(inventory.study()) {
  if (!study_.precision()) {
    add_fixed(inventory, shard);
    return;
  }
  RunReader reader(inventory);
  const PrecisionGauge gauge(study_.precision()->metric, inventory.schema());
  points_.resize(study_.point_count());
  for (std::uint64_t point = shard.index; point < points_.size(); point += shard.count) {
    checkpoint();
    add_until_precise(inventory, point, reader, gauge);
  }
}

// Shards take turns at blocks, so that each gets its part of the slow points. Each round of turns
// starts with another shard, or one of them could meet the same value of a sweep every time.
void Agenda::add_fixed(const Inventory& inventory, Shard shard) {
  constexpr std::uint64_t blocks_per_shard = 256;
  const std::uint64_t runs = study_.run_count();
  const std::uint64_t block = std::max<std::uint64_t>(1, runs / (shard.count * blocks_per_shard));
  for (std::uint64_t round = 0; round * shard.count * block < runs; ++round) {
    const std::uint64_t lead = (round * 0x9E3779B97F4A7C15) >> 40;
    const std::uint64_t first = (round * shard.count + (shard.index + lead) % shard.count) * block;
    if (first < runs) add_missing(inventory, {first, std::min(block, runs - first)});
  }
}

void Agenda::add_until_precise(const Inventory& inventory, std::uint64_t point, RunReader& reader,
                               const PrecisionGauge& gauge) {
  OpenPoint& open = points_[point];
  const std::uint64_t first = study_.run_number({point, 0});
  // Damage to a journal can leave a gap before runs of later looks. Those are needed as well.
  const auto stored = inventory.pieces_in({first, study_.seeds()});
  const std::uint64_t reach =
      stored.empty() ? 0 : std::min(stored.back().runs.end() - first, study_.seeds());
  do {
    open.target = study_.precision()->rule.next_look(open.target);
  } while (open.target < reach);

  open.missing = add_missing(inventory, {first, open.target});
  if (stored.empty()) return;
  open.observations.resize(open.target);
  reader.read({first, open.target}, [&](std::uint64_t run, const RunRecord& record) {
    open.observations[run - first] = gauge.read(record);
  });
  if (open.missing > 0) return;
  if (stops(open)) {
    open = {};
    return;
  }
  const std::uint64_t had =
      std::exchange(open.target, study_.precision()->rule.next_look(open.target));
  open.missing = add_missing(inventory, {first + had, open.target - had});
}

std::uint64_t Agenda::add_missing(const Inventory& inventory, RunRange runs) {
  std::vector<RunRange> gaps;
  inventory.find_missing(runs, gaps);
  const std::uint64_t before = waiting_.size();
  for (const RunRange gap : gaps) waiting_.push_back(gap);
  const std::uint64_t missing = waiting_.size() - before;
  total_ += runs.count;
  finished_ += runs.count - missing;
  return missing;
}

void Agenda::note_finished(std::uint64_t runs, const std::vector<Reading>& readings) {
  finished_ += runs;
  for (const Reading& reading : readings) note(reading);
}

void Agenda::note(const Reading& reading) {
  const RunAddress at = study_.address(reading.run);
  OpenPoint& open = points_.at(at.point);
  open.observations.resize(open.target);
  open.observations.at(at.replicate) = reading.observation;
  if (--open.missing > 0) return;
  if (stops(open)) {
    open = {};
    return;
  }
  // A point that is under way goes first, so that few are open at once.
  open.missing = study_.precision()->rule.next_look(open.target) - open.target;
  waiting_.push_front({study_.run_number({at.point, open.target}), open.missing});
  open.target += open.missing;
  total_ += open.missing;
}

// A point reaches a look only by failing all those before it, so this one alone decides.
bool Agenda::stops(const OpenPoint& point) const {
  return point.target >= study_.seeds() || study_.precision()->rule.is_precise(point.observations);
}

}  // namespace throng
