// Highway includes this file from itself once for each instruction set.
#ifndef THRONG_KERNELS_SHARED
#define THRONG_KERNELS_SHARED

// On x86, only AVX2 and AVX-512 are built beside the compiler's baseline, which is the portable
// path. On 64-bit ARM that baseline is NEON, also where there is SVE: the kernels need a fixed
// width.
#include <hwy/detect_compiler_arch.h>
#if HWY_ARCH_ARM_A64
#define HWY_COMPILE_ONLY_STATIC
#define TOOLCHAIN_MISS_SYS_AUXV_H  // or Highway 1.0 asks for the cryptographic instructions too
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#else
#define HWY_DISABLED_TARGETS \
  ((HWY_ARCH_X86 ? ~(HWY_AVX3 | HWY_AVX2) : ~0LL) & ~(HWY_SCALAR | HWY_EMU128))
#endif

#include "kernels/kernels.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <string>

#include "base/random.h"

namespace throng::kernels {
namespace {

enum DirectionBit : std::uint32_t {
  east = 1,
  west = 2,
  north = 4,
  south = 8,
  north_east = 16,
  south_west = 32,
  north_west = 64,
  south_east = 128,
};

constexpr std::array<int, 8> offsets_of(int stride) {
  return {1, -1, stride, -stride, stride + 1, -stride - 1, stride - 1, 1 - stride};
}

/// For each byte, the positions of its set bits, lowest first.
[[maybe_unused]] alignas(64) constexpr auto bit_positions = [] {
  std::array<std::array<std::uint32_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    std::size_t found = 0;
    for (std::uint8_t bit = 0; bit < 8; ++bit) {
      if ((byte >> bit & 1U) != 0) table[byte][found++] = bit;
    }
  }
  return table;
}();

/// For each piece of a line of sight, read forwards and backwards, and each pattern of people in it
/// at distances m: 256 * sum m^2 + count. The last piece is only there to be read past.
constexpr auto sight_sums = [] {
  using Sums = std::array<std::uint32_t, 1U << sight_piece>;
  std::array<std::array<Sums, 2>, max_sight / sight_piece + 2> table{};
  for (std::uint32_t piece = 0; piece + 1 < table.size(); ++piece) {
    for (const std::uint32_t backwards : {0, 1}) {
      std::uint32_t* sums = table[piece][backwards].data();
      for (std::uint32_t bit = 0; bit < sight_piece; ++bit) {
        const std::uint32_t m =
            piece * sight_piece + (backwards != 0 ? sight_piece - bit : bit + 1);
        for (std::uint32_t lower = 0; lower < 1U << bit; ++lower)
          sums[1U << bit | lower] = sums[lower] + 256 * m * m + 1;
      }
    }
  }
  return table;
}();

constexpr std::uint32_t short_sight = 8;

/// `density_ahead` of short rays, plain and normalised: read forwards and backwards, for each
/// length from 1, and each pattern of people.
constexpr auto short_densities = [] {
  std::array<std::array<float, 2 * short_sight << short_sight>, 2> table{};
  for (std::uint32_t index = 0; index < table[0].size(); ++index) {
    const std::uint32_t backwards = (index >> short_sight) / short_sight;
    const std::uint32_t people = index % (1U << short_sight);
    const std::uint32_t sums =
        sight_sums[0][backwards][people << backwards * (sight_piece - short_sight)];
    const auto n = static_cast<float>((index >> short_sight) % short_sight + 1);
    const float weighted =
        static_cast<float>(sums & 0xFF) - static_cast<float>(sums >> 8) / ((n + 1) * (n + 1));
    table[0][index] = weighted * (4.4742F * 0.335F) / n;
    table[1][index] = weighted / (n - n * (n + (n + 1)) / (6 * (n + 1)));
  }
  return table;
}();

}  // namespace
}  // namespace throng::kernels
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace throng::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

#include "kernels/lanes-inl.h"

#include "kernels/gathers-inl.h"
#include "kernels/random-inl.h"

#include "kernels/choice-inl.h"
#include "kernels/spans-inl.h"
#include "kernels/terms-inl.h"

#include "kernels/marching-inl.h"
#include "kernels/scan-inl.h"
#include "kernels/sight-inl.h"
#include "kernels/steering-inl.h"

// It builds on those above.
#include "kernels/columns-inl.h"

template <int Neighbours>
constexpr Kernels table{
    .relax_4 = relax<4>,
    .relax_8 = relax<8>,
    .find_between = find_between,
    .scan_densely = scan_densely<Neighbours>,
    .scan_thinly = scan_thinly,
    .set_floor_terms = set_floor_terms<Neighbours>,
    .set_steering_terms = set_steering_terms,
    .flip_in_strips = flip_in_strips,
    .add_bells = add_bells,
    .lay_costs = lay_costs,
    .advance_front = advance_front,
    .take_like_first = take_like_first,
    .add_field_term = add_field_term<Neighbours>,
    .add_sight_terms = add_sight_terms<Neighbours>,
    .flip_moves = flip_moves<Neighbours>,
    .add_flat_term = add_flat_term<Neighbours>,

    .find_blocked = find_blocked,
    .find_flagged = find_flagged,
    .pick = pick<Neighbours>,
    .resolve = resolve<Neighbours>,
    .draw = draw,
    .find_rivals = find_rivals<Neighbours>,
    .evaluate = evaluate,
    .gather = gather,
    .gather_around = gather_around<Neighbours>,
    .add_difference = add_difference,
    .add_stamps = add_stamps,
};

[[maybe_unused]] const Kernels* table_for(int neighbours) {
  return neighbours == 8 ? &table<8> : &table<4>;
}

}  // namespace
}  // namespace throng::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace throng {
namespace kernels {
namespace {

using TableFor = const Kernels* (*)(int);

constexpr InstructionSet baseline =
    HWY_ARCH_ARM_A64 ? InstructionSet::neon : InstructionSet::portable;

TableFor tables_of(InstructionSet set) {
  if (set == InstructionSet::portable || set == baseline) return &HWY_STATIC_DISPATCH(table_for);
#if HWY_ARCH_X86
  static const std::int64_t supported = hwy::SupportedTargets();
  if (set == InstructionSet::avx2 && (supported & HWY_AVX2) != 0) return HWY_CHOOSE_AVX2(table_for);
  if (set == InstructionSet::avx512 && (supported & HWY_AVX3) != 0)
    return HWY_CHOOSE_AVX3(table_for);
#endif
  return nullptr;
}

}  // namespace

const Kernels& kernels_for(InstructionSet set, int neighbours) {
  const TableFor tables = tables_of(set);
  if (tables == nullptr) {
    throw std::runtime_error("this CPU cannot run " + std::string(name_of(set)) + " code");
  }
  return *tables(neighbours);
}

}  // namespace kernels

std::string_view name_of(InstructionSet set) {
  switch (set) {
    case InstructionSet::avx2:
      return "avx2";
    case InstructionSet::avx512:
      return "avx512";
    case InstructionSet::neon:
      return "neon";
    case InstructionSet::portable:
      break;
  }
  return "portable";
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets;
  for (const auto set : instruction_sets) {
    if (kernels::tables_of(set) != nullptr) sets.push_back(set);
  }
  return sets;
}

}  // namespace throng
#endif
