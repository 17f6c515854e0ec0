#pragma once

#include "engine/run_view.h"
#include "language/own_model.h"

namespace throng {

/// Up to `batch_size` people, cells or rows for which a program is worked out.
struct Subjects {
  std::size_t count = 0;
  const std::uint32_t* sites = nullptr;  ///< valid sites follow the last, to fill a vector
  /// For people: where each stands now, which may differ from the site at which they are read.
  const std::uint32_t* standing = nullptr;
  int crowd = 0;                          ///< for cells: the layer that is being worked out
  const std::uint32_t* places = nullptr;  ///< in the static fields, if they are known
  const float* claims = nullptr;
  const std::uint32_t* row_counts = nullptr;  ///< by row, and within it by crowd

  [[nodiscard]] Site site(std::size_t i) const { return static_cast<Site>(sites[i]); }
};

/// A list of sites that can be read in whole vectors.
class SiteList {
 public:
  void clear() { size_ = 0; }
  void add(Site site) {
    const std::size_t last = size_;
    resize(last + 1)[last] = static_cast<std::uint32_t>(site);
  }
  /// Returns the sites, for the caller to set.
  std::uint32_t* resize(std::size_t size) {
    if (size + kernels::max_lanes >= sites_.size())
      sites_.resize(2 * size + 2 * kernels::max_lanes);
    size_ = size;
    return sites_.data();
  }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const std::uint32_t* data() const { return sites_.data(); }

  /// Where everyone stands, in no particular order.
  void list_people(const RunView& run);
  /// Every cell that is no wall, or the floor alone.
  static SiteList of_cells(const FloorPlan& plan, const Lattice& lattice, bool with_exits);

 private:
  std::vector<std::uint32_t> sites_;
  std::size_t size_ = 0;
};

/// The columns in which one thread works out one program. They are scratch space, which copies
/// leave out.
class Evaluator {
 public:
  /// What a value must be.
  enum class Range { finite, chance };

  Evaluator() = default;
  Evaluator(const Evaluator& /*other*/) {}
  Evaluator& operator=(const Evaluator& /*other*/) { return *this; }

  void evaluate(const RunView& run, const language::Program& program, const Subjects& subjects);

  [[nodiscard]] const float* column(std::size_t index) const {
    return columns_.data() + index * kernels::batch_size;
  }
  /// An output at the own cell. Throws InputError unless all its values are in range.
  [[nodiscard]] const float* checked(const RunView& run, const Subjects& subjects, int output = 0,
                                     Range range = Range::finite) const;

  /// Works out a program batch by batch, and calls `visit(subjects, index of their first)` after
  /// each. `all` describes the whole list.
  template <class Visit>
  void for_batches(const RunView& run, const language::Program& program, Subjects all,
                   Visit visit) {
    for (std::size_t first = 0; first < all.count; first += kernels::batch_size) {
      Subjects some = all;
      some.count = std::min(kernels::batch_size, all.count - first);
      some.sites += first;
      if (all.standing != nullptr) some.standing += first;
      if (all.claims != nullptr) some.claims += first;
      evaluate(run, program, some);
      visit(some, first);
    }
  }

  /// Calls `visit(site, index, value)` with the first output for each of `all`.
  template <class Visit>
  void for_each(const RunView& run, const language::Program& program, Subjects all, Range range,
                Visit visit) {
    for_batches(run, program, all, [&](const Subjects& some, std::size_t first) {
      const float* values = checked(run, some, 0, range);
      for (std::size_t i = 0; i < some.count; ++i) visit(some.site(i), first + i, values[i]);
    });
  }

 private:
  const language::Program* program_ = nullptr;
  Buffer<float> columns_;
};

inline Subjects people_at(const SiteList& list) { return {list.size(), list.data(), list.data()}; }
inline Subjects cells_at(const SiteList& list, int crowd = 0) {
  return {.count = list.size(), .sites = list.data(), .crowd = crowd};
}

/// Stops the study, and names the formula, the cell and the step.
[[noreturn]] void refuse_value(const RunView& run, const std::string& key, Site site, float value,
                               Evaluator::Range range = Evaluator::Range::finite);

}  // namespace throng
