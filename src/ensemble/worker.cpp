#include "ensemble/worker.h"

#include <algorithm>

#include "ensemble/run_fault.h"
#include "ensemble/stored_form.h"

namespace throng {
namespace {

constexpr std::size_t full_batch_bytes = std::size_t{1} << 18;
/// Every batch carries whole maps, so large maps make for longer batches.
constexpr double map_cells_per_second = 1e6;
constexpr double longest_batch_seconds = 10;

}  // namespace

std::shared_ptr<const PreparedPoints::Point> PreparedPoints::get(
    const Study& study, std::uint64_t point, const CancellationCheck& check_cancelled) {
  std::shared_ptr<Point> prepared;
  {
    const std::lock_guard lock(mutex_);
    std::erase_if(in_use_, [](const auto& entry) { return entry.second.expired(); });
    std::weak_ptr<Point>& shared = in_use_[point];
    prepared = shared.lock();
    if (!prepared) shared = prepared = std::make_shared<Point>();
  }
  const std::lock_guard lock(prepared->preparing);
  if (!prepared->model) {
    PointSetup setup = study.setup(point);
    prepared->converter = RecordConverter(schema_of(setup), *schema_);
    prepared->recording = std::move(setup.recording);
    prepared->model =
        std::make_shared<const Model>(std::move(setup.scenario), fields_, check_cancelled);
  }
  return prepared;
}

Worker::Worker(const WorkerContext& context, InstructionSet instruction_set, int cell_threads)
    : context_(context),
      study_(context.study),
      runner_({instruction_set, cell_threads, [this] { return between_steps(); }}),
      batch_(context.stored) {
  if (context.study.precision()) gauge_ = precision_gauge(context.study, context.stored.schema);
  if (study_.search() != nullptr) search_gauge_ = search_gauge(study_, context.stored.schema);
}

void Worker::work() {
  double seconds_per_run = 0;
  for (;;) {
    const double map_cells =
        maps_.empty() ? 0 : static_cast<double>(maps_.size() * maps_[0].sums.size());
    batch_seconds_ = std::clamp(map_cells / map_cells_per_second, context_.board.batch_seconds(),
                                longest_batch_seconds);
    const std::optional<RunRange> runs = context_.board.take(
        seconds_per_run, batch_seconds_, [&] { context_.journal.sync_if_due(); });
    if (!runs) return;
    taken_ = *runs;
    if (search_gauge_) study_ = context_.growing.from(context_.study);
    try {
      perform_taken();
    } catch (const InputError& error) {
      flush();  // a formula fails before its run is added to the maps
      throw RunFault(error, study_.address(current_run_));
    } catch (...) {
      if (maps_.empty()) flush();  // maps may already hold part of the run that failed
      throw;
    }
    flush();
    seconds_per_run =
        since_taken_.seconds() / static_cast<double>(std::max<std::uint64_t>(begun_, 1));
  }
}

void Worker::perform_taken() {
  begun_ = 0;
  since_taken_.restart();
  since_flushed_.restart();
  while (taken_.count > 0 && !context_.board.closed()) {
    const std::uint64_t run = taken_.first;
    current_run_ = run;
    taken_ = {run + 1, taken_.count - 1};
    ++begun_;
    if (!perform(run)) return;
    if (batch_.size() >= full_batch_bytes && maps_.empty()) flush();
    give_back_if_overdue();
  }
}

bool Worker::perform(std::uint64_t run) {
  const RunAddress at = study_.address(run);
  if ((!point_ || at.point != point_number_) && !go_to(at.point)) return false;
  if (!context_.points.rows().run(runner_, study_, at, point_->model, point_->recording, record_,
                                  maps_)) {
    return false;
  }
  const RunRecord& record = point_->converter.apply(record_, scratch_);
  batch_.add(run, record);
  if (gauge_) readings_.push_back({run, gauge_->read(record).for_precision()});
  if (search_gauge_) {
    std::vector<stats::Observation> numbers;
    search_gauge_->read(record, numbers);
    for (const stats::Observation number : numbers) readings_.push_back({run, number});
  }
  return true;
}

/// False if the board closed meanwhile.
bool Worker::go_to(std::uint64_t point) {
  struct Closed {};
  if (!maps_.empty()) flush();
  try {
    point_ = context_.points.get(study_, point, [&] {
      if (context_.board.closed()) throw Closed{};
    });
  } catch (const Closed&) {
    return false;
  }
  point_number_ = point;
  return true;
}

// A long run must not hold up the short ones before it, nor those after it.
bool Worker::between_steps() {
  if (since_flushed_.seconds() > 2 * batch_seconds_) flush();
  give_back_if_overdue();
  return !context_.board.closed();
}

void Worker::give_back_if_overdue() {
  if (taken_.count == 0) return;
  const double seconds = since_taken_.seconds();
  if (seconds <= 2 * batch_seconds_) return;
  context_.board.give_back(taken_, seconds / static_cast<double>(begun_));
  taken_.count = 0;
}

void Worker::flush() {
  const std::uint64_t runs = batch_.runs().count;
  if (runs > 0) {
    context_.journal.append(batch_.seal(maps_));
    for (MapSum& map : maps_) {
      std::fill(map.sums.begin(), map.sums.end(), 0);
      map.weight = 0;
    }
  }
  const double busy_seconds = since_flushed_.seconds();
  since_flushed_.restart();
  context_.board.note_finished(runs, busy_seconds, readings_);
  readings_.clear();
  context_.journal.sync_if_due();
}

}  // namespace throng
