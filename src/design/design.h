#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

// Sampled designs in the unit cube. Any point is computed from its number alone, with the same
// bits on every machine.
namespace throng {

enum class DesignMethod { sobol, morris, lhs, random, table };

std::string_view name_of(DesignMethod method);

struct DesignSpec {
  DesignMethod method = DesignMethod::sobol;
  int factors = 0;
  std::uint64_t samples = 0;  ///< base points, trajectories or rows; below 2^32
  bool second_order = false;  ///< sobol only
  int levels = 4;             ///< morris only; even
  std::uint64_t seed = 0;
};

/// The move from one row of a Morris trajectory to the next.
struct MorrisStep {
  int factor = 0;
  double change = 0;  ///< plus or minus levels / (2 (levels - 1))
};

/// Point = sample * rows_per_sample() + row. With D factors, the rows of a sample are
///   sobol:   A, AB1..ABD, then BA1..BAD with second order, then B (Saltelli 2002)
///   morris:  the D + 1 corners of a trajectory (Morris 1991)
///   others:  one.
/// More samples leave the earlier points as they are, except in a Latin hypercube.
class Design {
 public:
  explicit Design(const DesignSpec& spec);

  [[nodiscard]] const DesignSpec& spec() const { return spec_; }
  [[nodiscard]] std::uint64_t rows_per_sample() const;
  [[nodiscard]] std::uint64_t point_count() const { return spec_.samples * rows_per_sample(); }

  /// Writes one coordinate for each factor: strictly between 0 and 1, except that Morris levels
  /// include both ends. Not for a table, whose values come from its file.
  void coordinates(std::uint64_t point, std::span<double> unit) const;

  /// Step i leads from row i to row i + 1.
  [[nodiscard]] std::vector<MorrisStep> morris_steps(std::uint64_t sample) const;

 private:
  DesignSpec spec_;
  std::vector<std::uint32_t> directions_;  ///< of the Sobol sequence: 32 for each dimension
};

}  // namespace throng
