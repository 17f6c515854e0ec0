// The front of the solver of quickest routes.

HWY_INLINE WordVec whole_part(FloatVec value) {
  return hn::BitCast(words, hn::ConvertTo(integers, value));
}

inline void lay_costs(const CostJob job, std::size_t sites, std::uint32_t* times) {
  for (std::size_t i = 0; i < sites; i += lanes) {
    const FloatVec density =
        hn::Mul(to_float(hn::LoadU(words, job.sums + i)), hn::LoadU(floats, job.per_bell + i));
    const FloatVec excess = hn::Max(hn::Sub(density, real(job.costless_density)), real(0));
    const FloatVec free =
        job.free_costs != nullptr ? hn::LoadU(floats, job.free_costs + i) : real(0x1p16F);
    const FloatVec cost =
        hn::Min(hn::Mul(free, hn::Add(real(1), hn::Mul(real(job.density_cost), excess))),
                real(job.largest_cost));
    hn::StoreU(hn::Add(whole_part(cost), word(job.unseen)), words, times + i);
  }
}

inline std::size_t advance_front(const FrontJob& shared_job) {
  constexpr float root_half = 0.70710678F;
  const FrontJob job = shared_job;
  std::uint32_t* finished = job.scratch;
  std::uint32_t* fresh = job.scratch + job.count + max_lanes;
  const WordVec unknown = word(FrontJob::unknown);
  WordVec any_finds = word(0);
  for (std::size_t i = 0; i < job.count; i += lanes) {
    const auto times = gather_neighbourhoods<8>(job.stride, job.sites + i, job.times)[0];
    const WordVec ways = gather_words(job.ways, job.sites + i);
    std::array<WordVec, 2> least{unknown, unknown};  // along an axis, and diagonally
    WordVec unreached = word(0);
    for_each_direction<8>([&](int direction) {
      const WordVec bit = word(1U << direction);
      const WordVec time = times.around[direction];
      least[direction / 4] =
          hn::Min(least[direction / 4], hn::IfThenElse(hn::TestBit(ways, bit), time, unknown));
      unreached = hn::Or(
          unreached,
          hn::IfThenElseZero(less(word(FrontJob::unknown - FrontJob::cost_bits - 1), time), bit));
    });
    // A goal holds 0, which is both its cost and its time.
    const FloatVec cost = to_float(hn::And(times.own, word(FrontJob::cost_bits)));
    const FloatVec gap = hn::Min(hn::Max(to_float(hn::Sub(least[0], least[1])), real(0)),
                                 hn::Mul(cost, real(root_half)));
    const FloatVec rise = hn::Sqrt(hn::Sub(hn::Mul(cost, cost), hn::Mul(gap, gap)));
    const WordVec time = hn::Min(hn::Add(least[0], whole_part(rise)),
                                 hn::Add(least[1], whole_part(hn::Mul(cost, real(2 * root_half)))));
    const WordMask listed = less(lane_numbers(), word(static_cast<std::uint32_t>(job.count - i)));
    hn::StoreU(hn::Min(time, times.own), words, finished + i);
    const WordVec finds = hn::IfThenElseZero(listed, hn::And(unreached, hn::ShiftRight<8>(ways)));
    hn::StoreU(finds, words, fresh + i);
    any_finds = hn::Or(any_finds, finds);
  }
  for (std::size_t i = 0; i < job.count; ++i) job.times[job.sites[i]] = finished[i];

  // Direction by direction, so that the order does not depend on the number of lanes.
  std::size_t found = 0;
  const std::array<int, 8> offsets = offsets_of(job.stride);
  const std::size_t directions = hn::AllTrue(words, less(any_finds, word(north_east))) ? 4 : 8;
  for (std::size_t direction = 0; direction < directions; ++direction) {
    const WordVec offset = word(static_cast<std::uint32_t>(offsets[direction]));
    for (std::size_t i = 0; i < job.count; i += lanes) {
      const Packer packer(hn::TestBit(hn::LoadU(words, fresh + i), word(1U << direction)));
      packer.store(hn::Add(hn::LoadU(words, job.sites + i), offset), job.found + found);
      packer.store(hn::LoadU(words, finished + i), job.time_before + found);
      found += packer.count();
    }
  }
  return found;
}

inline std::size_t take_like_first(std::uint32_t* sites, std::uint32_t* keys, std::size_t count,
                                   std::uint32_t* taken) {
  const WordVec first = word(keys[0]);
  std::size_t left = 0;
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec site = hn::LoadU(words, sites + i);
    const WordVec key = hn::LoadU(words, keys + i);
    const WordMask like = hn::Eq(key, first);
    const Packer others(
        hn::AndNot(like, less(lane_numbers(), word(static_cast<std::uint32_t>(count - i)))));
    Packer(like).store(site, taken + (i - left));
    others.store(site, sites + left);
    others.store(key, keys + left);
    left += others.count();
  }
  return count - left;
}
