#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/columns.h"
#include "kernels/divisor.h"
#include "kernels/instruction_set.h"
#include "kernels/marching.h"
#include "kernels/windows.h"

// The vector loops of a step. They work on grids: flat arrays with one element for each site, in
// rows `stride` apart, which may be read a little beyond both ends. Directions are numbered
// E, W, N, S, NE, SW, NW, SE, and a set of them is a mask with one bit for each.
namespace throng::kernels {

/// Grids are visited, or skipped, in spans of this many sites.
inline constexpr int span_sites = 64;
/// Lists are read and written in whole vectors, so each needs this many spare elements.
inline constexpr std::size_t max_lanes = 16;
inline constexpr std::size_t batch_size = 256;

/// Lines of sight are read in pieces of this many sites.
inline constexpr int sight_piece = 10;
inline constexpr int max_sight = 64;

/// In the state grid, 0 is a free site, and this bit marks someone who may choose now.
inline constexpr std::uint8_t state_ready = 1;
/// In the state grid, this bit marks a site that holds someone.
inline constexpr std::uint8_t state_occupied = 2;
/// In a sight length, this bit says that the line leaves by an exit, beyond which all is empty.
inline constexpr std::uint8_t sight_open_beyond = 0x80;

/// A site's two random numbers are Philox2x32-10 of the counter (site, salt).
struct SiteKey {
  std::uint32_t key = 0;
  std::uint32_t salt = 0;
};

/// What a claimant leaves at its site: the bit of the direction claimed, below 24 random bits.
/// The random bits of all who claim one site, combined, decide between them.
using Intent = std::uint32_t;

struct SpanRange {
  int first = 0;
  int count = 0;
  bool last = false;  ///< no other thread owns the spans that follow
};

/// Trace below 2^-20 of a deposit is 0. That keeps denormals out and lets spans fall idle.
inline constexpr float trace_cutoff = 0x1p-20F;

/// The share of its own trace that each site of a span keeps; NaN where no trace can lie.
struct alignas(64) SpanKeeps {
  std::array<float, span_sites> of_site;
};

/// to = keep * from + spread * (sum of the neighbours), and 0 unless that exceeds the cutoff.
struct RelaxJob {
  const float* from;
  float* to;
  const std::uint8_t* from_live;  ///< for each span, 0 only if it is all 0
  std::uint8_t* to_live;
  int stride;
  float spread;
  const SpanKeeps* keeps;
  const std::uint32_t* keeps_of_span;  ///< indices into `keeps`
};

struct ScanJob {
  const std::uint8_t* state;
  const std::uint8_t* passable;
  std::uint8_t* awake;  ///< for each span; cleared where nobody is ready
  Intent* intent;       ///< cleared in every awake span
  int stride;
  bool list_boxed_in;
  std::uint32_t* sites;  ///< the list that it fills
  std::uint32_t* open;   ///< and the free directions of each
};

/// Some of the people who choose in this tick.
struct Batch {
  std::size_t count;
  int stride;
  const std::uint32_t* sites;  ///< in any order; valid sites follow the last, to fill a vector
  std::uint32_t* open;         ///< directions of free neighbours; 0 after the last
  template <class T>
  using Column = std::array<T, batch_size>;
  alignas(64) Column<std::uint32_t> taken;  ///< occupied neighbours that are candidates too
  alignas(64) std::array<Column<float>, 8> utility;  ///< log2 of the weight, relative to staying
  alignas(64) Column<std::uint32_t> chosen;          ///< a direction's bit, or 0 to stay
};

/// A coupling: `each[i]` for person i, or `all` if `each` is null.
struct Weight {
  float all = 0;
  const float* each = nullptr;
};

/// A static field and each person's place in it.
struct FieldView {
  const std::uint32_t* distance;
  const std::uint32_t* places;
};

/// The two floor fields: static_weight * (own distance - neighbour's), times `diagonal_factor` on
/// a diagonal, plus trace_weight * (neighbour's trace - own).
struct FloorJob {
  FieldView field;
  Weight static_weight;
  float diagonal_factor;
  const float* trace;  ///< may be null
  float trace_weight;
};

/// What steering has found out about a batch.
struct Steering {
  alignas(64) std::array<Batch::Column<float>, 8> gain;
  alignas(64) Batch::Column<std::uint32_t> heading;  ///< the direction of the greatest gain
  alignas(64) Batch::Column<std::uint32_t> forward;  ///< directions, whether open or not
  alignas(64) Batch::Column<float> density;          ///< people for each cell, in that heading
  alignas(64) Batch::Column<float> queue;            ///< the same, without those who are oncoming
};

/// Occupancy, one bit for each site, ordered so that a step in one direction leads to the next bit.
struct SightLines {
  static constexpr std::size_t margin = 4;  ///< words that may be read beyond both ends

  SightLines() = default;
  /// `offset` is that step, in a grid of `sites`.
  constexpr SightLines(std::uint32_t offset, std::uint32_t sites)
      : length(offset > 1 ? (sites + offset - 1) / offset : 1),
        rewind(offset * length - 1),
        by_offset(offset) {}

  /// (site % offset) * length + site / offset, which is below sites + offset.
  [[nodiscard]] constexpr std::uint32_t position(std::uint32_t site) const {
    return site * length - by_offset.divide(site) * rewind;
  }

  std::uint64_t* bits = nullptr;
  std::uint32_t length = 0;
  std::uint32_t rewind = 0;
  Divisor by_offset;
};

struct SightJob {
  const SightLines* lines;  ///< for the directions 0, 2, 4 and 6; null without the density term
  const std::uint32_t* lengths;  ///< for each site, a byte for each direction
  /// For each place, the passable directions with the largest static gain; null without the wall
  /// term.
  const std::uint8_t* steepest;
  const std::uint32_t* places;
  bool with_taken;  ///< otherwise the density is left out of the directions that are not open
  int sight;
  bool normalised;
  float density_weight;
  float wall_weight;
};

enum class Pick {
  best,
  sample,
  sample_patiently,  ///< who draws a taken site draws again, with staying in place of those sites
};

struct PickJob {
  Pick pick;
  bool may_stay;
  bool with_taken;
  float tie_tolerance;
  Intent* intent;
  SiteKey key;  ///< a site's first word picks, and its second goes into the intent
};

/// Claims on sites, and later the moves that were granted.
struct MoveList {
  std::uint32_t* origin;  ///< site * 8 + direction
  std::uint32_t* target;
  std::size_t count;
};

struct ConflictJob {
  const Intent* intent;
  int stride;
  std::uint32_t friction;  ///< probability * 2^31
};

/// The loops for one instruction set and one neighbourhood.
struct Kernels {
  /// A field has a neighbourhood of its own.
  void (*relax_4)(const RelaxJob&, SpanRange);
  void (*relax_8)(const RelaxJob&, SpanRange);
  /// Lists the indices of the values from `least` to `most`, and returns the list's end. The values
  /// fill whole vectors, and all numbers are below 2^31 - 1.
  std::uint32_t* (*find_between)(std::span<const std::uint32_t> values, std::uint32_t least,
                                 std::uint32_t most, std::uint32_t* list);
  /// Lists the ready people who have a free neighbour, in order, and returns how many.
  std::size_t (*scan_densely)(const ScanJob&, SpanRange);
  /// The same from the sites of all who are ready, which valid sites follow to fill a vector. It
  /// leaves `awake` and the intents alone.
  std::size_t (*scan_thinly)(const ScanJob&, std::span<const std::uint32_t> ready);

  /// Sets the utilities, to which the other terms add.
  void (*set_floor_terms)(Batch&, const FloorJob&);
  /// The same, for people who steer. It bars the directions that lead back.
  void (*set_steering_terms)(Batch&, const FloorJob&, const SteeringJob&, Steering&);
  /// Flips the bits at both ends of each move, in one plane of strips.
  void (*flip_in_strips)(Strips, std::uint16_t* plane, const MoveList&);
  /// Spreads people over what is visible from their sites. `sums` has a window's margin.
  void (*add_bells)(std::span<const Bell>, const Window*, const std::uint32_t* window_of_site,
                    int stride, std::uint32_t* sums);
  /// `sites` is a whole number of spans.
  void (*lay_costs)(CostJob, std::size_t sites, std::uint32_t* times);
  /// Returns how many neighbours it has found.
  std::size_t (*advance_front)(const FrontJob&);
  /// As space/marching.h describes it. All lists have room for a vector more.
  std::size_t (*take_like_first)(std::uint32_t* sites, std::uint32_t* keys, std::size_t count,
                                 std::uint32_t* taken);
  /// Adds weight * (neighbour's value - own).
  void (*add_field_term)(Batch&, const float* field, Weight);
  /// Subtracts the density ahead and the wall ahead.
  void (*add_sight_terms)(Batch&, const SightJob&);
  /// Flips the bits at both ends of each move, in the lines of each axis.
  void (*flip_moves)(const SightLines*, const MoveList&);
  /// Adds `term` in each person's `directions`.
  void (*add_flat_term)(Batch&, const std::uint32_t* directions, float term);

  /// The passable directions that are not open.
  void (*find_blocked)(const Batch&, const std::uint8_t* passable, std::uint32_t* out);
  /// The passable directions in which `grid` has any of `bits`.
  void (*find_flagged)(const Batch&, const std::uint8_t* grid, std::uint8_t bits,
                       const std::uint8_t* passable, std::uint32_t* out);

  /// Fills `chosen`, and makes claims of the choices of free sites.
  void (*pick)(Batch&, const PickJob&, MoveList& claims);
  /// Keeps the claims that win, and returns how many sites were disputed.
  std::size_t (*resolve)(const ConflictJob&, MoveList& claims);

  /// The two random numbers of each site, with its number added to the salt.
  void (*draw)(SiteKey, const std::uint32_t* sites, const std::uint32_t* numbers, std::size_t count,
               std::uint32_t* first, std::uint32_t* second);

  /// For each claim, the intents of all who claim its target, combined by exclusive or.
  void (*find_rivals)(const ConflictJob&, const MoveList& claims, std::uint32_t* out);

  /// Runs the instructions on the first `count` lanes of the columns.
  void (*evaluate)(std::span<const Instruction>, float* columns, std::size_t count);
  /// Fills a column with a grid's 32-bit elements at some places.
  void (*gather)(const void* grid, const std::uint32_t* places, std::size_t count, float* column);
  /// The same, and then a column for each direction from them.
  void (*gather_around)(const void* grid, int stride, const std::uint32_t* places,
                        std::size_t count, float* columns);
  /// Adds `there` less `here` to the utility of a direction. Returns false if that is not below
  /// `largest_value` for some candidate.
  bool (*add_difference)(Batch&, int direction, const float* there, const float* here);
  /// `sums` starts on a cache line, and both arrays have 2 `max_lanes` spare elements at each end.
  void (*add_stamps)(std::span<const Stamp>, const float* weights, std::int32_t* sums);
};

/// `neighbours` is 4 or 8. Throws std::runtime_error if the set is not available.
const Kernels& kernels_for(InstructionSet set, int neighbours);

}  // namespace throng::kernels
