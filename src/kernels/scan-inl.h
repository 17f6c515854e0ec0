// The search for people who can move.

inline std::uint32_t* find_between(std::span<const std::uint32_t> values, std::uint32_t least,
                                   std::uint32_t most, std::uint32_t* list) {
  // Shifts the range to the lowest signed numbers, so that one comparison tests both bounds.
  const WordVec shift = word(0x80000000 - least);
  const WordVec end = word(0x80000001 + (most - least));
  WordVec first = word(0);
  HWY_UNROLL(2)
  for (std::size_t i = 0; i < values.size(); i += lanes) {
    const Packer packer(less(hn::Add(hn::LoadU(words, &values[i]), shift), end));
    hn::StoreU(hn::Add(packer.numbers(), first), words, list);
    list += packer.count();
    first = hn::Add(first, word(lanes));
  }
  return list;
}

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

inline std::size_t scan_thinly(const ScanJob& shared_job, std::span<const std::uint32_t> ready) {
  const ScanJob job = shared_job;
  std::size_t listed = 0;
  const WordVec always = word(job.list_boxed_in ? 1 : 0);
  for (std::size_t i = 0; i < ready.size(); i += lanes) {
    const WordVec free = hn::AndNot(flagged_directions(job.state, job.stride, &ready[i], 0xFF),
                                    gather_bytes(job.passable, &ready[i]));
    const Packer packer(
        hn::And(less(lane_numbers(), word(static_cast<std::uint32_t>(ready.size() - i))),
                less(word(0), hn::Or(free, always))));
    packer.store(hn::LoadU(words, &ready[i]), job.sites + listed);
    packer.store(free, job.open + listed);
    listed += packer.count();
  }
  hn::StoreU(word(listed > 0 ? job.sites[0] : 0), words, job.sites + listed);
  hn::StoreU(word(0), words, job.open + listed);
  return listed;
}

template <int Neighbours>
std::size_t scan_densely(const ScanJob& shared_job, SpanRange range) {
  const ScanJob job = shared_job;
  alignas(64) std::array<std::uint8_t, span_sites> span_open;
  std::uint32_t* listed = job.open;
  for (int block = 0; block < range.count; block += block_spans) {
    std::uint64_t awake = flag_bits(job.awake + range.first + block,
                                    std::min(block_spans, range.count - block), !range.last);
    while (awake != 0) {
      const int number = block + pop_lowest(awake);
      const std::ptrdiff_t span = range.first + number;
      const std::uint64_t ready = ready_sites(job.state + span * span_sites);
      const std::uint64_t boxed_in = scan_span<Neighbours>(job, span, span_open.data());
      clear_intents(job.intent + span * span_sites);
      job.awake[span] = ready != 0;
      listed =
          list_sites(job.list_boxed_in ? ready : ready & ~boxed_in,
                     static_cast<std::uint32_t>(number * span_sites), span_open.data(), listed);
    }
  }
  hn::StoreU(word(0), words, listed);
  const auto count = static_cast<std::size_t>(listed - job.open);
  const WordVec first_site = word(static_cast<std::uint32_t>(range.first * span_sites));
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec entries = hn::LoadU(words, job.open + i);
    hn::StoreU(hn::Add(hn::ShiftRight<8>(entries), first_site), words, job.sites + i);
    hn::StoreU(hn::And(entries, word(0xFF)), words, job.open + i);
  }
  return count;
}
