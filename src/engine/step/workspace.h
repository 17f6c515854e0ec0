#pragma once

#include <exception>
#include <vector>

#include "base/open_list.h"
#include "engine/state/state.h"
#include "engine/step/sweep.h"

namespace throng {

struct Move {
  Site from;
  Site to;
  int direction;
};

struct Departure {
  static constexpr int removed = -1;

  Site site;
  int exit;  ///< or `removed`
  int crowd;
  Slot slot;  ///< only where people are kept
};

/// Consecutive spans that one thread handles at a time. No result depends on the cut.
struct Band {
  kernels::SpanRange spans;
  Buffer<std::uint32_t> storage;
  kernels::MoveList moves;  ///< this tick's claims from these spans, then the moves granted
  Site* arrivals;           ///< the ends of moves that are marked as a goal
  std::uint32_t* ready_room;
  std::span<const std::uint32_t> ready;  ///< its share of `Workspace::ready`
  std::size_t arrival_count = 0;
  std::int64_t conflicts = 0;
  std::exception_ptr failure;
};

/// Scratch space. Nothing in it outlasts a step, so a copy of a run starts with a clear one.
struct Workspace {
  Workspace(const Scenario& scenario, const Lattice& lattice, int thread_count);

  void clear();

  Grid<kernels::Intent> intent;
  std::vector<Site> claiming_ghosts;  ///< those that hold an intent
  std::vector<Band> bands;
  Sweep sweep;
  const int threads;

  // See thin_scan.h.
  bool thin = false;
  bool lists_ready = false;  ///< in this tick
  Tick next_review = 0;
  OpenList<std::uint32_t> ready;  ///< sites; after the scan, also those of late claims

  // What has just happened, in no particular order.
  std::vector<Move> late_moves;  ///< this tick's follows, then its swaps
  std::vector<Departure> departures;
  std::vector<Site> entries;    ///< at the start, or at the end of this step; if anyone needs them
  std::vector<Slot> newcomers;  ///< whom the parts have yet to welcome
};

/// A part's own scratch space, as a member of its state. Copies leave it out.
template <class T>
struct Scratch : T {
  Scratch() = default;
  Scratch(const Scratch& /*other*/) : T() {}
  Scratch& operator=(const Scratch& /*other*/) { return *this; }
};

/// What threads note side by side while people choose, for a later hook of the tick.
template <class T>
class Notes {
 public:
  void clear(const Workspace& work) {
    lists_.resize(work.threads);
    for (List& list : lists_) list.notes.clear();
  }
  void add(int thread, T note) { lists_[thread].notes.push_back(note); }
  /// In no particular order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const List& list : lists_) std::ranges::for_each(list.notes, visit);
  }

 private:
  struct alignas(64) List {
    std::vector<T> notes;
  };

  Scratch<std::vector<List>> lists_;
};

}  // namespace throng
