// The search for people who can move.

/// Lists the sites of a span whose bit is set, each as 256 * number + free directions, where
/// numbers count on from `first_number`. Returns the end of the list.
HWY_INLINE std::uint32_t* list_sites(std::uint64_t bits, std::uint32_t first_number,
                                     const std::uint8_t* open, std::uint32_t* HWY_RESTRICT list) {
  const WordVec numbers = hn::ShiftLeft<8>(hn::Add(lane_numbers(), word(first_number)));
  HWY_UNROLL(8)
  for (std::uint32_t i = 0; i < span_sites; i += lanes) {
    const Packer packer(bits >> i);
    packer.store(hn::Or(hn::Or(numbers, word(i << 8)), load_bytes(open + i)), list);
    list += packer.count();
  }
  return list;
}

HWY_INLINE std::uint64_t ready_sites(const std::uint8_t* span) {
  std::uint64_t ready = 0;
  for (int i = 0; i < span_sites; i += byte_lanes) {
    ready |= bits_of(bytes, hn::TestBit(hn::LoadU(bytes, span + i), hn::Set(bytes, state_ready)))
             << i;
  }
  return ready;
}

HWY_INLINE void clear_intents(Intent* span) {
  HWY_UNROLL(8)
  for (std::size_t i = 0; i < span_sites; i += lanes) hn::StoreU(word(0), words, span + i);
}

/// Writes each site's free directions to `open`, and returns the sites that have none.
template <int Neighbours>
HWY_INLINE std::uint64_t scan_span(const ScanJob& job, std::ptrdiff_t span, std::uint8_t* open) {
  const std::array<int, 8> offsets = offsets_of(job.stride);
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
    boxed_in |= bits_of(bytes, hn::Eq(free, hn::Zero(bytes))) << i;
  }
  return boxed_in;
}

/// Lists `first` plus the position of each set bit. The first few are written whether they are set
/// or not, since a loop of so few turns would be mispredicted.
template <int Few>
HWY_INLINE std::uint32_t* list_bits(std::uint64_t bits, std::uint32_t first, std::uint32_t* list) {
  std::uint32_t* const end = list + hwy::PopCount(bits);
  do {
    HWY_UNROLL(4)
    for (int i = 0; i < Few; ++i, bits &= bits - 1)
      *list++ = first + static_cast<std::uint32_t>(std::countr_zero(bits));
  } while (bits != 0);
  return end;
}

/// For spans that lie far apart, and mostly hold one person who is ready. No branch depends on a
/// cache miss.
inline ScanCounts scan_thinly(const ScanJob job, SpanRange range, std::uint32_t* sites,
                              std::uint32_t* open) {
  std::uint32_t* const spans = sites;
  std::uint32_t* last_span = spans;
  // In a large plan most blocks of flags are empty, so the others are listed first.
  std::uint32_t* const blocks = open;
  std::uint32_t* last_block = blocks;
  const int end = range.first + range.count;
  int block = range.first;
  for (; block + block_spans < end; block += block_spans) {
    *last_block = static_cast<std::uint32_t>(block);
    last_block += flag_bits(job.awake + block, block_spans, false) != 0 ? 1 : 0;
  }
  for (const std::uint32_t first : std::span(blocks, last_block))
    last_span = list_bits<4>(flag_bits(job.awake + first, block_spans, false), first, last_span);
  last_span = list_bits<4>(flag_bits(job.awake + block, end - block, !range.last),
                           static_cast<std::uint32_t>(block), last_span);
  std::uint32_t* last_ready = job.ready;
  for (const std::uint32_t span : std::span(spans, last_span)) {
    job.awake[span] = 0;
    const std::uint32_t first = span * span_sites;
    last_ready = list_bits<3>(ready_sites(job.state + first), first, last_ready);
  }
  hn::StoreU(word(static_cast<std::uint32_t>(range.first * span_sites)), words, last_ready);

  ScanCounts counts{.ready = static_cast<std::size_t>(last_ready - job.ready),
                    .spans = static_cast<std::size_t>(last_span - spans)};
  const WordVec always = word(job.list_boxed_in ? 1 : 0);
  for (std::size_t i = 0; i < counts.ready; i += lanes) {
    const WordVec free = hn::AndNot(flagged_directions(job.state, job.stride, job.ready + i, 0xFF),
                                    gather_bytes(job.passable, job.ready + i));
    const Packer packer(
        hn::And(less(lane_numbers(), word(static_cast<std::uint32_t>(counts.ready - i))),
                less(word(0), hn::Or(free, always))));
    packer.store(hn::LoadU(words, job.ready + i), sites + counts.listed);
    packer.store(free, open + counts.listed);
    counts.listed += packer.count();
  }
  hn::StoreU(word(static_cast<std::uint32_t>(range.first * span_sites)), words,
             sites + counts.listed);
  hn::StoreU(word(0), words, open + counts.listed);
  return counts;
}

template <int Neighbours>
HWY_NOINLINE ScanCounts scan_densely(const ScanJob job, SpanRange range,
                                     std::uint32_t* HWY_RESTRICT sites,
                                     std::uint32_t* HWY_RESTRICT open) {
  alignas(64) std::array<std::uint8_t, span_sites> span_open;
  ScanCounts counts;
  std::uint32_t* listed = open;
  for (int block = 0; block < range.count; block += block_spans) {
    std::uint64_t awake = flag_bits(job.awake + range.first + block,
                                    std::min(block_spans, range.count - block), !range.last);
    counts.spans += hwy::PopCount(awake);
    while (awake != 0) {
      const int number = block + pop_lowest(awake);
      const std::ptrdiff_t span = range.first + number;
      const std::uint64_t ready = ready_sites(job.state + span * span_sites);
      const std::uint64_t boxed_in = scan_span<Neighbours>(job, span, span_open.data());
      clear_intents(job.intent + span * span_sites);
      job.awake[span] = ready != 0;
      counts.ready += hwy::PopCount(ready);
      listed =
          list_sites(job.list_boxed_in ? ready : ready & ~boxed_in,
                     static_cast<std::uint32_t>(number * span_sites), span_open.data(), listed);
    }
  }
  hn::StoreU(word(0), words, listed);
  counts.listed = static_cast<std::size_t>(listed - open);
  const WordVec first_site = word(static_cast<std::uint32_t>(range.first * span_sites));
  for (std::size_t i = 0; i < counts.listed; i += lanes) {
    const WordVec entries = hn::LoadU(words, open + i);
    hn::StoreU(hn::Add(hn::ShiftRight<8>(entries), first_site), words, sites + i);
    hn::StoreU(hn::And(entries, word(0xFF)), words, open + i);
  }
  return counts;
}

template <int Neighbours>
ScanCounts scan(const ScanJob& job, SpanRange range, std::uint32_t* sites, std::uint32_t* open) {
  return job.ready != nullptr ? scan_thinly(job, range, sites, open)
                              : scan_densely<Neighbours>(job, range, sites, open);
}
