#pragma once

#include <cmath>

#include "engine/formulas/evaluator.h"
#include "engine/parts/part.h"

namespace throng {

/// A study's terms, and its rules that bear on a choice: barred, pace and haste.
class OwnTerms : public Part {
 public:
  struct Own {
    Scratch<std::vector<Evaluator>> of_thread;
  };

  static bool is_used(const Scenario& scenario) {
    return scenario.own && !scenario.own->choice.empty();
  }

  static void declare(const Scenario& scenario, Needs& needs) {
    needs.people |= scenario.own->needs_people();
  }

  OwnTerms(const Scenario& scenario, Layout& layout)
      : model_(*scenario.own),
        notes_turns_(layout.needs.clocks && model_.reads(language::Input::recent_direction)) {}

  void welcome(Run& run, Own& /*own*/, Slot slot) const {
    if (notes_turns_) run.state.own.turn_after_move.give(slot, -1);
  }

  [[gnu::noinline]] static void begin_step(Run& run, Own& own) {
    own.of_thread.resize(run.work.threads);
  }

  [[gnu::noinline]] void prepare_choice(Run& run, Own& own, Choosers& choosers) const {
    Evaluator& evaluator = own.of_thread[choosers.thread];
    const Subjects subjects{.count = choosers.size(),
                            .sites = choosers.batch.sites,
                            .standing = choosers.batch.sites,
                            .places = choosers.floor.field.places};
    evaluator.evaluate(run, model_.choice, subjects);
    if (model_.barred >= 0) bar(run, evaluator, choosers);
    if (model_.pace >= 0)
      hold_back(run, evaluator.checked(run, subjects, model_.pace, Evaluator::Range::chance),
                choosers);
    if (model_.haste >= 0) {
      choosers.hasten([haste = evaluator.checked(run, subjects, model_.haste)](std::size_t i) {
        return haste[i];
      });
    }
  }

  [[gnu::noinline]] void add_terms(Run& run, Own& own, Choosers& choosers) const {
    const Evaluator& evaluator = own.of_thread[choosers.thread];
    for (const language::Output& term :
         std::span(model_.choice.outputs).first(model_.definitions.terms.size())) {
      for (int direction = 0; direction < std::ssize(term.there); ++direction) {
        const float* here = evaluator.column(term.here);
        const float* there = evaluator.column(term.there[direction]);
        if (run.kernels.add_difference(choosers.batch, direction, there, here)) continue;
        for (std::size_t i = 0; i < choosers.size(); ++i) {
          if (!is_candidate(choosers, i, direction) ||
              std::abs(there[i] - here[i]) < kernels::largest_value)
            continue;
          if (!(std::abs(here[i]) < kernels::largest_value / 2))
            refuse_value(run, term.key, choosers.site(i), here[i]);
          refuse_value(run, term.key, run.lattice.neighbour(choosers.site(i), direction), there[i]);
        }
      }
    }
  }

  [[gnu::noinline]] void end_tick(Run& run, Own& /*own*/) const {
    if (!notes_turns_) return;
    run.for_each_move([&](Move move) {
      run.state.own.turn_after_move[run.slot_at(move.to)] = run.next_turn_at(move.to);
    });
  }

 private:
  static bool is_candidate(const Choosers& choosers, std::size_t i, int direction) {
    return has_direction(choosers.batch.open[i] | choosers.batch.taken[i], direction);
  }

  void bar(const Run& run, const Evaluator& evaluator, Choosers& choosers) const {
    const language::Output& rule = model_.choice.outputs[model_.barred];
    for (int direction = 0; direction < std::ssize(rule.there); ++direction) {
      const float* barred = evaluator.column(rule.there[direction]);
      for (std::size_t i = 0; i < choosers.size(); ++i) {
        if (barred[i] == 0) continue;
        if (!std::isfinite(barred[i]) && is_candidate(choosers, i, direction)) {
          refuse_value(run, rule.key, run.lattice.neighbour(choosers.site(i), direction),
                       barred[i]);
        }
        choosers.bar(i, 1U << direction);
      }
    }
  }

  /// Who does not act has no candidate.
  static void hold_back(const Run& run, const float* pace, Choosers& choosers) {
    Choosers::Column<std::uint32_t> words, unused;
    choosers.directions.fill(0);
    run.kernels.draw(run.state.draws.site_key(Purpose::pace, run.state.tick), choosers.batch.sites,
                     choosers.directions.data(), choosers.size(), words.data(), unused.data());
    for (std::size_t i = 0; i < choosers.size(); ++i) {
      choosers.bar(i, static_cast<float>(words[i] >> 8) * 0x1p-24F < pace[i] ? 0 : 0xFF);
    }
  }

  const language::OwnModel& model_;
  bool notes_turns_;
};

}  // namespace throng
