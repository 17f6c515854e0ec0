#include "metrics/frames.h"

namespace throng {

void FrameMaker::reset(const Simulation& /*simulation*/) {
  frame_.people.clear();
  last_sent_ = -1;
}

PersonView FrameMaker::view_of(const Person& person, const RunState& run) const {
  return {.id = person.id,
          .cell = run.lattice.cell_of(person.site),
          .crowd = person.crowd,
          .mode = person.mode,
          .moved = person.moved_at > last_sent_,
          .delayed = run.scenario.crowds[person.crowd].delay && person.sets_off > run.tick &&
                     person.moved_at < 0,
          .left = !person.inside};
}

void FrameMaker::after_tick(const Simulation& simulation) {
  const RunState& run = simulation.state();
  for (const Departure& departure : run.departures) {
    frame_.people.push_back(view_of(run.people[departure.slot], run));
  }
  if (watcher_->every_tick && run.tick + 1 < run.step_end_time()) send(simulation);
}

void FrameMaker::after_step(const Simulation& simulation) { send(simulation); }

void FrameMaker::send(const Simulation& simulation) {
  const RunState& run = simulation.state();
  frame_.step = run.step;
  frame_.time = run.seconds(static_cast<double>(run.tick + 1));
  frame_.tally = run.tally;
  for (const Person& person : run.people) {
    if (person.inside) frame_.people.push_back(view_of(person, run));
  }
  const auto by_id = [](const PersonView& one, const PersonView& other) {
    return one.id < other.id;
  };
  std::sort(frame_.people.begin(), frame_.people.end(), by_id);
  const float* trace = watcher_->with_trace ? simulation.trace().values() : nullptr;
  frame_.trace.resize(trace != nullptr ? run.scenario.plan->size() : 0);
  if (trace != nullptr) {
    const auto unit = static_cast<float>(simulation.trace().unit());
    run.lattice.for_each_cell(
        [&](CellIndex cell, Site site) { frame_.trace[cell] = unit * trace[site]; });
  }
  watcher_->receive(frame_);
  frame_.people.clear();
  last_sent_ = run.tick;
}

}  // namespace throng
