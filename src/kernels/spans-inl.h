// The loops along the grid: the trace's relaxation, and the search for people who can move.

inline constexpr int block_spans = 64;

constexpr std::uint64_t low_bits(int count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

/// Bit i is set if flags[i] is. Up to 64 flags are read, unless they are `guarded`.
HWY_INLINE std::uint64_t flag_bits(const std::uint8_t* flags, int count, bool guarded) {
  std::uint64_t bits = 0;
  if (guarded && count < block_spans) {
    for (int i = 0; i < count; ++i) bits |= std::uint64_t{flags[i] != 0} << i;
    return bits;
  }
  for (int i = 0; i < count; i += byte_lanes) {
    bits |= bits_of(bytes, hn::Ne(hn::LoadU(bytes, flags + i), hn::Zero(bytes))) << i;
  }
  return bits & low_bits(count);
}

HWY_INLINE int pop_lowest(std::uint64_t& bits) {
  const auto index = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(bits));
  bits &= bits - 1;
  return index;
}

/// The spans, of `count` from `live` on, that hold trace or lie next to a site that may.
HWY_INLINE std::uint64_t spans_near_trace(const std::uint8_t* live, int count, int stride) {
  const int nearest = (stride - 1) / span_sites;
  const int farthest = (stride + span_sites) / span_sites;
  std::uint64_t bits = 0;
  for (int i = 0; i < count; i += byte_lanes) {
    const auto load = [&](int offset) { return hn::LoadU(bytes, live + i + offset); };
    auto any = hn::Or(load(0), hn::Or(load(-1), load(1)));
    for (int offset = nearest; offset <= farthest; ++offset) {
      any = hn::Or(any, hn::Or(load(-offset), load(offset)));
    }
    bits |= bits_of(bytes, hn::Ne(any, hn::Zero(bytes))) << i;
  }
  return bits & low_bits(count);
}

/// Returns whether any trace is left in the span.
template <int Neighbours, bool OwnKeeps>
HWY_INLINE bool relax_span(const RelaxJob& job, std::ptrdiff_t first_site) {
  const float* middle = job.from + first_site;
  const float* north = middle + job.stride;
  const float* south = middle - job.stride;

  float* HWY_RESTRICT result = job.to + first_site;
  WordVec any = word(0);
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < span_sites; i += lanes) {
    // Opposite neighbours are added first, so that mirror images get the same bits.
    const auto pair = [&](const float* one, const float* other) {
      return hn::Add(hn::LoadU(floats, one + i), hn::LoadU(floats, other + i));
    };
    FloatVec around = hn::Add(pair(middle + 1, middle - 1), pair(north, south));
    if constexpr (Neighbours == 8) {
      around = hn::Add(around, hn::Add(pair(north + 1, south - 1), pair(north - 1, south + 1)));
    }
    const FloatVec keep = OwnKeeps ? hn::LoadU(floats, job.keeps + first_site + i) : real(job.keep);
    const FloatVec value =
        hn::Add(hn::Mul(keep, hn::LoadU(floats, middle + i)), hn::Mul(real(job.spread), around));
    const WordMask kept = OwnKeeps
                              ? hn::RebindMask(words, hn::Gt(hn::Abs(value), real(trace_cutoff)))
                              : less(hn::ShiftLeft<23>(load_bytes(job.cutoffs + first_site + i)),
                                     hn::BitCast(words, value));
    hn::StoreU(hn::IfThenElseZero(hn::RebindMask(floats, kept), value), floats, result + i);
    any = hn::Or(any, hn::VecFromMask(words, kept));
  }
  return !hn::AllFalse(words, hn::MaskFromVec(any));
}

template <int Neighbours, bool OwnKeeps>
HWY_INLINE void relax_range(const RelaxJob job, SpanRange range) {
  const int end = range.first + range.count;
  for (int block = range.first; block < end; block += block_spans) {
    const int count = std::min(block_spans, end - block);
    // A span that held trace two steps ago is visited to clear it.
    std::uint64_t due = spans_near_trace(job.from_live + block, count, job.stride) |
                        flag_bits(job.to_live + block, count, !range.last);
    while (due != 0) {
      const std::ptrdiff_t span = block + pop_lowest(due);
      job.to_live[span] = relax_span<Neighbours, OwnKeeps>(job, span * span_sites);
    }
  }
}

template <int Neighbours>
void relax(const RelaxJob& job, SpanRange range) {
  if (job.keeps == nullptr) {
    relax_range<Neighbours, false>(job, range);
  } else {
    relax_range<Neighbours, true>(job, range);
  }
}

/// Lists the sites of a span whose bit is set, with their free directions. Returns how many.
HWY_INLINE std::size_t list_sites(std::uint64_t bits, std::uint32_t first_site,
                                  const std::uint8_t* span_open, std::uint32_t* HWY_RESTRICT sites,
                                  std::uint32_t* HWY_RESTRICT open) {
#if HWY_TARGET == HWY_AVX3
  std::array<std::uint8_t, 16> stored{};
  std::memcpy(stored.data(), &bits, sizeof(bits));
  std::size_t count = 0;
  for (std::uint32_t i = 0; i < span_sites; i += lanes) {
    const Packer packer(hn::LoadMaskBits(words, stored.data() + i / 8));
    packer.store(hn::Iota(words, first_site + i), sites + count);
    packer.store(load_bytes(span_open + i), open + count);
    count += packer.count();
  }
#else
  // Four at a time, needed or not, costs less than a mispredicted branch for each.
  const std::size_t count = hwy::PopCount(bits);
  std::size_t listed = 0;
  do {
    HWY_UNROLL(4)
    for (int i = 0; i < 4; ++i, ++listed, bits &= bits - 1) {
      const auto index = static_cast<std::uint32_t>(std::countr_zero(bits));
      sites[listed] = first_site + index;
      open[listed] = span_open[index];
    }
  } while (listed < count);
#endif
  return count;
}

/// Writes each site's free directions to `open`, and returns the sites to list.
template <int Neighbours>
HWY_INLINE std::uint64_t scan_span(const ScanJob& job, std::ptrdiff_t span, std::uint8_t* open) {
  const std::array<int, 8> offsets = offsets_of(job.stride);
  std::uint64_t ready = 0;
  std::uint64_t boxed_in = 0;
  for (int i = 0; i < span_sites; i += byte_lanes) {
    const std::ptrdiff_t site = span * span_sites + i;
    auto free = hn::Zero(bytes);
    for_each_direction<Neighbours>([&](int direction) {
      const auto there = hn::LoadU(bytes, job.state + site + offsets[direction]);
      const auto bit = hn::Set(bytes, static_cast<std::uint8_t>(1U << direction));
      free = hn::Or(free, hn::IfThenElseZero(hn::Eq(there, hn::Zero(bytes)), bit));
    });
    free = hn::And(free, hn::LoadU(bytes, job.passable + site));
    hn::StoreU(free, bytes, open + i);
    hn::StoreU(hn::Zero(bytes), bytes, job.intent + site);
    const auto here = hn::LoadU(bytes, job.state + site);
    ready |= bits_of(bytes, hn::TestBit(here, hn::Set(bytes, state_ready))) << i;
    boxed_in |= bits_of(bytes, hn::Eq(free, hn::Zero(bytes))) << i;
  }
  job.awake[span] = ready != 0;
  return job.list_boxed_in ? ready : ready & ~boxed_in;
}

template <int Neighbours>
std::size_t scan(const ScanJob& shared_job, SpanRange range, std::uint32_t* HWY_RESTRICT sites,
                 std::uint32_t* HWY_RESTRICT open) {
  const ScanJob job = shared_job;
  alignas(64) std::array<std::uint8_t, std::size_t{block_spans + 1} * span_sites> span_open;
  std::array<std::uint64_t, block_spans> found;
  std::array<std::uint32_t, block_spans> first_sites;
  std::size_t listed = 0;
  const int end = range.first + range.count;
  for (int block = range.first; block < end; block += block_spans) {
    std::uint64_t awake =
        flag_bits(job.awake + block, std::min(block_spans, end - block), !range.last);
    std::size_t spans = 0;
    while (awake != 0) {
      const int span = block + pop_lowest(awake);
      found[spans] = scan_span<Neighbours>(job, span, &span_open[spans * span_sites]);
      first_sites[spans] = static_cast<std::uint32_t>(span * span_sites);
      spans += static_cast<std::size_t>(found[spans] != 0);
    }
    for (std::size_t i = 0; i < spans; ++i) {
      listed += list_sites(found[i], first_sites[i], &span_open[i * span_sites], sites + listed,
                           open + listed);
    }
  }
  hn::StoreU(word(0), words, sites + listed);
  hn::StoreU(word(0), words, open + listed);
  return listed;
}
