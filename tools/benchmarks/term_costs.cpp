// What a term costs as a formula, and written by hand for this machine. Both read the same run and
// fill the same utilities, for everyone in the flow room. The reader is terms.py.
//
//     throng-term-costs STUDY field|habit|leader|panic
//
// It prints a line for each turn: nanoseconds of CPU time for a person, by hand and as a formula.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <map>
#include <numbers>
#include <stdexcept>

#include "engine/formulas/evaluator.h"
#include "engine/simulation.h"
#include "study/study.h"

namespace throng {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using kernels::Batch;

constexpr hn::CappedTag<float, kernels::max_lanes> floats;
constexpr std::size_t lanes = hn::MaxLanes(floats);
constexpr float to_log2 = std::numbers::log2e_v<float>;

/// The terms of terms.py, with their constants.
class ByHand {
 public:
  explicit ByHand(const RunView& run)
      : run_(run), neighbours_(run.scenario.own->definitions.surroundings.neighbours) {}

  void field(Batch& batch) { run_.kernels.add_field_term(batch, own_field(), {0.3F * to_log2}); }

  void habit(Batch& batch) {
    for (std::size_t i = 0; i < batch.count; ++i) {
      const Person& person = run_.person_at(site(batch, i));
      const bool has_just_moved = person.last_move >= 0 && person.moved_at + 1 == run_.state.tick;
      directions_[i] = static_cast<std::uint32_t>(has_just_moved) << (person.last_move & 7);
    }
    run_.kernels.add_flat_term(batch, directions_.data(), to_log2);
    add_function_of_field(batch, 0.3F,
                          [](auto wall) { return hn::Min(wall, hn::Set(floats, 10)); });
  }

  void leader(Batch& batch) {
    const int stride = run_.lattice.stride;
    const double per_row = 1.0 / stride;
    for (std::size_t i = 0; i < batch.count; ++i) {
      const Site own = site(batch, i);
      const Site leader = run_.state.own.leaders[run_.slot_at(own)].site;
      const int rows =
          static_cast<int>((own + 0.5) * per_row) - static_cast<int>((leader + 0.5) * per_row);
      columns_[0][i] = static_cast<float>(own - leader - rows * stride);
      columns_[1][i] = static_cast<float>(rows);
    }
    add_differences(batch, -1.5F, [&](int direction, std::size_t i) {
      const auto moved = [&](int axis, const auto& steps) {
        return hn::Add(hn::Load(floats, &columns_[axis][i]),
                       hn::Set(floats, static_cast<float>(direction < 0 ? 0 : steps[direction])));
      };
      const auto x = moved(0, direction_x);
      const auto y = moved(1, direction_y);
      return hn::Sqrt(hn::MulAdd(x, x, hn::Mul(y, y)));
    });
  }

  void panic(Batch& batch) {
    for (std::size_t i = 0; i < batch.count; ++i) {
      columns_[0][i] = 3 * to_log2 * run_.state.own.states[0][run_.slot_at(site(batch, i))];
    }
    run_.kernels.add_field_term(batch, run_.state.trace.data(), {.each = columns_[0].data()});
    add_function_of_field(batch, -2, [](auto wall) {
      return hn::Exp(floats, hn::Mul(wall, hn::Set(floats, -1.0F / 3)));
    });
  }

 private:
  static Site site(const Batch& batch, std::size_t i) { return static_cast<Site>(batch.sites[i]); }
  [[nodiscard]] const float* own_field() const { return run_.state.own.fields[0].data(); }

  /// `value(direction, i)` gives a vector of people's values; direction -1 is their own cell.
  template <class Value>
  void add_differences(Batch& batch, float weight, Value value) const {
    const auto factor = hn::Set(floats, weight * to_log2);
    for (std::size_t i = 0; i < batch.count; i += lanes) {
      const auto here = value(-1, i);
      for (int direction = 0; direction < neighbours_; ++direction) {
        float* utility = &batch.utility[direction][i];
        hn::Store(hn::MulAdd(hn::Sub(value(direction, i), here), factor, hn::Load(floats, utility)),
                  floats, utility);
      }
    }
  }

  template <class Function>
  void add_function_of_field(Batch& batch, float weight, Function function) {
    run_.kernels.gather_around(own_field(), batch.stride, batch.sites, batch.count,
                               columns_[0].data());
    add_differences(batch, weight, [&](int direction, std::size_t i) {
      return function(hn::Load(floats, &columns_[direction + 1][i]));
    });
  }

  alignas(64) std::array<Batch::Column<float>, 9> columns_{};
  Batch::Column<std::uint32_t> directions_{};
  const RunView& run_;
  int neighbours_;
};

/// As the part OwnTerms does it.
void add_formula(const RunView& run, Evaluator& evaluator, Batch& batch) {
  const language::Program& program = run.scenario.own->choice;
  evaluator.evaluate(run, program, {batch.count, batch.sites, batch.sites});
  const language::Output& term = program.outputs.front();
  for (int direction = 0; direction < std::ssize(term.there); ++direction) {
    run.kernels.add_difference(batch, direction, evaluator.column(term.there[direction]),
                               evaluator.column(term.here));
  }
}

/// Everyone, in the order of their sites, with the passable directions as candidates.
class Everyone {
 public:
  explicit Everyone(const RunView& run) {
    const int neighbours = run.scenario.own->definitions.surroundings.neighbours;
    const FloorPlan& plan = *run.scenario.plan;
    run.lattice.for_each_cell([&](CellIndex cell, Site site) {
      if (!run.is_occupied(site)) return;
      sites_.add(site);
      open_.push_back(plan.passable[cell] & ((1U << neighbours) - 1));
    });
    open_.resize(open_.size() + kernels::max_lanes);
    for (std::size_t first = 0; first < sites_.size(); first += kernels::batch_size) {
      batches_.push_back({std::min(kernels::batch_size, sites_.size() - first), run.lattice.stride,
                          sites_.data() + first, open_.data() + first});
    }
  }

  /// What `add` gives each candidate.
  template <class Add>
  [[nodiscard]] std::vector<float> utilities(Add add) const {
    std::vector<float> values;
    for (Batch batch : batches_) {
      add(batch);
      for (std::size_t i = 0; i < batch.count; ++i) {
        for_each_direction(batch.open[i],
                           [&](int direction) { values.push_back(batch.utility[direction][i]); });
      }
    }
    return values;
  }

  template <class Add>
  [[nodiscard]] double nanoseconds_each(Add add) const {
    constexpr int rounds = 1500;
    Batch batch{.stride = batches_.front().stride};
    const std::clock_t start = std::clock();
    for (int round = 0; round < rounds; ++round) {
      for (const Batch& people : batches_) {
        batch.count = people.count;
        batch.sites = people.sites;
        batch.open = people.open;
        add(batch);
      }
    }
    return 1e9 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
           static_cast<double>(rounds * sites_.size());
  }

 private:
  SiteList sites_;
  std::vector<std::uint32_t> open_;
  std::vector<Batch> batches_;
};

void compare_costs(const std::string& study, const std::string& name) {
  constexpr int warm_up_steps = 10;
  constexpr int turns = 15;
  const FieldCache fields;
  Simulation simulation(
      std::make_shared<const Model>(Study::load(study, {}).setup(0).scenario, fields),
      {.instruction_set = available_instruction_sets().back(), .keep_people = true});
  simulation.start(1);
  for (int step = 0; step < warm_up_steps; ++step) simulation.step();
  const RunView& run = simulation.view();

  const std::map<std::string, void (ByHand::*)(Batch&)> terms{{"field", &ByHand::field},
                                                              {"habit", &ByHand::habit},
                                                              {"leader", &ByHand::leader},
                                                              {"panic", &ByHand::panic}};
  ByHand hand(run);
  Evaluator evaluator;
  const auto by_hand = [&, term = terms.at(name)](Batch& batch) { (hand.*term)(batch); };
  const auto as_formula = [&](Batch& batch) { add_formula(run, evaluator, batch); };

  const Everyone everyone(run);
  if (!std::ranges::equal(everyone.utilities(by_hand), everyone.utilities(as_formula),
                          [](float one, float other) { return std::abs(one - other) < 1e-3F; })) {
    throw std::runtime_error("the formula and the hand-written term give different utilities");
  }
  for (int turn = 0; turn < turns; ++turn) {
    const double hand_written = everyone.nanoseconds_each(by_hand);
    std::printf("%g %g\n", hand_written, everyone.nanoseconds_each(as_formula));
  }
}

}  // namespace
}  // namespace throng

int main(int count, char** words) {
  try {
    if (count != 3)
      throw std::invalid_argument("Usage: throng-term-costs STUDY field|habit|leader|panic");
    throng::compare_costs(words[1], words[2]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
