#include <algorithm>
#include <exception>
#include <limits>
#include <utility>

#include "api/extension.h"
#include "base/names.h"
#include "engine/fields.h"
#include "engine/profile_numbers.h"
#include "ensemble/run_fault.h"
#include "ensemble/stored_form.h"
#include "metrics/recorded_run.h"
#include "outputs/metric.h"
#include "space/building.h"
#include "values/words.h"

namespace throng::api {
namespace {

/// As a result file computes its coordinates, so that the two compare equal.
double centre(double origin, double cell_size, int index) {
  return origin + cell_size / 2 + index * cell_size;
}

Grid grid_on(const FloorPlan& plan, std::vector<double> values) {
  Grid grid{.values = std::move(values)};
  for (int x = 0; x < plan.width; ++x) grid.x.push_back(centre(plan.origin_x, plan.cell_size, x));
  for (int y = 0; y < plan.height; ++y) grid.y.push_back(centre(plan.origin_y, plan.cell_size, y));
  return grid;
}

/// What `read` gives for each person inside, in the order of their ids.
template <class Read>
auto of_people(const RunView& run, Read read) {
  std::vector<const Person*> people;
  for (const Person& person : run.state.people) {
    if (person.inside) people.push_back(&person);
  }
  std::sort(people.begin(), people.end(), [](auto* a, auto* b) { return a->id < b->id; });
  std::vector<decltype(read(Person{}))> values;
  values.reserve(people.size());
  for (const Person* person : people) values.push_back(read(*person));
  return values;
}

Building::Spot spot_of(const RunView& run, const Person& person) {
  const auto& building = run.scenario.plan->building;
  return building ? building->spots[run.lattice.cell_of(person.site)] : Building::Spot{.storey = 0};
}

void collect_outputs(const RecordedRun& run, RunResults& results) {
  const Schema schema = schema_of(PointSetup{run.view().scenario, run.recording()});
  RunRecord record;
  run.write(record);
  const outputs::RunEnd end = outputs::EndGauge(schema.outputs).read(record);
  for (const outputs::Metric& metric :
       outputs::metrics_of(schema.outputs, schema.exit_names, schema.crowd_names)) {
    const std::size_t index = schema.index_of(metric.output);
    const double value = metric.pick(record.output(index));
    if (schema.outputs[index].whole) results.counts.push_back(metric.name);
    results.metrics[metric.name] = value;
    if (metric.read(value, end).lower_bound) results.censored.push_back(metric.name);
  }
  for (std::size_t index = 0; index < schema.outputs.size(); ++index) {
    const OutputSpec& output = schema.outputs[index];
    if (output.axis != Axis::time && output.axis != Axis::person) continue;
    results.lists[output.name].assign(record.output(index).begin(), record.output(index).end());
  }
}

void collect_maps(const RecordedRun& run, RunResults& results) {
  const Scenario& scenario = run.view().scenario;
  std::vector<MapSum> sums;
  run.add_to(sums);
  auto map = sums.begin();
  for (const MapSpec& spec : declared_maps(run.recording(), scenario)) {
    std::vector<double> values;
    // A weight of 0 gives NaN, as in a file.
    for (const std::uint64_t sum : map->sums) {
      values.push_back(spec.scale * static_cast<double>(sum) / static_cast<double>(map->weight));
    }
    results.maps[spec.name] = grid_on(*scenario.plan, std::move(values));
    ++map;
  }
}

}  // namespace

struct Simulation::Parts {
  Parts(const throng::Study& of, RunAddress address, PointSetup setup,
        const CancellationCheck& check)
      : study(of),
        at(address),
        recorded(std::make_shared<const Model>(std::move(setup.scenario), FieldCache(), check),
                 std::move(setup.recording),
                 {.instruction_set = available_instruction_sets().back(), .keep_people = true}) {
    recorded.start(study.seed(at));
  }

  /// A step that failed was left half done.
  [[nodiscard]] const RunView& view() const {
    if (failure) std::rethrow_exception(failure);
    return recorded.view();
  }

  template <class Work>
  void guarded(Work work) {
    try {
      with_public_errors([&] { naming_the_run(study, at, work); });
    } catch (...) {
      failure = std::current_exception();
      throw;
    }
  }

  throng::Study study;
  RunAddress at;
  RecordedRun recorded;
  std::exception_ptr failure;
};

Simulation::Simulation(const Study& study, std::uint64_t point, std::uint64_t replicate,
                       const StopRequest& stop) {
  require_point(point, study.point_count());
  const throng::Study& inner = Extension::inner(study);
  const RunAddress at{point, replicate};
  with_public_errors([&] {
    inner.require_runnable(point);
    naming_the_run(inner, at, [&] {
      parts_ = std::make_unique<Parts>(inner, at, inner.setup(point), check_of(stop));
    });
  });
}

Simulation::Simulation(const Simulation& other) : parts_(std::make_unique<Parts>(*other.parts_)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

Simulation& Simulation::operator=(Simulation other) noexcept {
  parts_ = std::move(other.parts_);
  return *this;
}

void Simulation::step(std::uint64_t steps, const StopRequest& stop) {
  const CancellationCheck check = check_of(stop);
  for (; !done() && steps > 0; --steps) {
    check();
    parts_->guarded([&] { parts_->recorded.step(); });
  }
}

RunResults Simulation::run(const StopRequest& stop) {
  step(std::numeric_limits<std::uint64_t>::max(), stop);
  RunResults results;
  parts_->guarded([&] { collect_outputs(parts_->recorded, results); });
  collect_maps(parts_->recorded, results);
  return results;
}

Simulation Simulation::copy(std::uint64_t seed) const {
  Simulation other(*this);
  other.parts_->recorded.reseed(seed);
  return other;
}

double Simulation::time() const {
  const RunView& view = parts_->view();
  return view.seconds(static_cast<double>(view.step_end_time()));
}

bool Simulation::done() const { return parts_->view().ended(); }

std::vector<std::array<double, 2>> Simulation::positions() const {
  const RunView& view = parts_->view();
  const FloorPlan& plan = *view.scenario.plan;
  return of_people(view, [&](const Person& person) {
    const auto [x, y, height] = position_of(plan, view.lattice.cell_of(person.site));
    return std::array{x, y};
  });
}

std::vector<double> Simulation::heights() const {
  const RunView& view = parts_->view();
  return of_people(view, [&](const Person& person) {
    return position_of(*view.scenario.plan, view.lattice.cell_of(person.site))[2];
  });
}

std::vector<std::int64_t> Simulation::storeys() const {
  const RunView& view = parts_->view();
  return of_people(
      view, [&](const Person& person) { return std::int64_t{spot_of(view, person).storey}; });
}

std::vector<std::int64_t> Simulation::stairs() const {
  const RunView& view = parts_->view();
  return of_people(view,
                   [&](const Person& person) { return std::int64_t{spot_of(view, person).stair}; });
}

std::vector<std::string> Simulation::storey_names() const {
  const auto& building = parts_->view().scenario.plan->building;
  return building ? names_of(building->storeys) : std::vector<std::string>{};
}

std::vector<std::string> Simulation::stair_names() const {
  const auto& building = parts_->view().scenario.plan->building;
  return building ? names_of(building->stairs) : std::vector<std::string>{};
}

std::vector<std::int64_t> Simulation::ids() const {
  return of_people(parts_->view(), [](const Person& person) { return std::int64_t{person.id}; });
}

std::vector<std::int64_t> Simulation::crowds() const {
  return of_people(parts_->view(), [](const Person& person) { return std::int64_t{person.crowd}; });
}

std::vector<std::string> Simulation::crowd_names() const {
  return names_of(parts_->view().scenario.crowds);
}

std::vector<std::int64_t> Simulation::profiles() const {
  const ProfileNumbers numbers(parts_->view().scenario);
  return of_people(parts_->view(), [&](const Person& person) { return numbers.of(person); });
}

std::vector<std::string> Simulation::profile_names() const {
  return ProfileNumbers(parts_->view().scenario).names();
}

Grid Simulation::field(const std::string& name) const {
  const RunView& view = parts_->view();
  const std::vector<std::string> names = field_names(view.scenario);
  std::vector<float> values(view.scenario.plan->size());
  if (std::find(names.begin(), names.end(), name) != names.end()) {
    read_field(view, name, values);
  } else if (name != "trace") {
    throw Extension::publish(
        {name, "the run has no such field", "Choose from " + join(names, ", ") + "."});
  }
  return grid_on(*view.scenario.plan, {values.begin(), values.end()});
}

}  // namespace throng::api
