// From utilities to moves: each person's choice, then the conflicts for sites.

inline constexpr float no_utility = -1e30F;

/// The candidates' utilities less the largest, which is `no_utility` or lower for the others.
template <int Neighbours>
struct Options {
  std::array<FloatVec, Neighbours> move;
  FloatVec stay;
};

template <int Neighbours>
HWY_INLINE Options<Neighbours> load_options(const Batch& batch, std::size_t i, WordVec candidates,
                                            bool may_stay) {
  Options<Neighbours> options;
  options.stay = real(may_stay ? 0 : 2 * no_utility);
  FloatVec largest = real(may_stay ? 0 : no_utility);
  for_each_direction<Neighbours>([&](int direction) {
    options.move[direction] =
        if_direction(candidates, direction, hn::Load(floats, &batch.utility[direction][i]),
                     real(2 * no_utility));
    if (direction % 2 == 1) {
      largest = hn::Max(largest, hn::Max(options.move[direction - 1], options.move[direction]));
    }
  });
  for_each_direction<Neighbours>(
      [&](int direction) { options.move[direction] = hn::Sub(options.move[direction], largest); });
  options.stay = hn::Sub(options.stay, largest);
  return options;
}

HWY_INLINE WordVec count_if(WordVec count, WordMask condition) {
  return hn::Sub(count, hn::VecFromMask(words, condition));
}

// Each of the next two returns a direction, or `Neighbours` for staying.

template <int Neighbours>
HWY_INLINE WordVec best_option(const Options<Neighbours>& options, WordVec random,
                               float tolerance) {
  const auto tied = [&](FloatVec utility) {
    return hn::RebindMask(words, hn::Ge(utility, real(-tolerance)));
  };
  std::array<WordVec, Neighbours> ties_so_far;
  WordVec ties = word(0);
  for_each_direction<Neighbours>([&](int direction) {
    ties_so_far[direction] = ties = count_if(ties, tied(options.move[direction]));
  });
  ties = count_if(ties, tied(options.stay));
  const WordVec rank = hn::Add(word(1), draw_below(random, ties));
  WordVec passed = word(0);
  for_each_direction<Neighbours>(
      [&](int direction) { passed = count_if(passed, less(ties_so_far[direction], rank)); });
  return passed;
}

/// With patience, a free site's chance p becomes p (1 + q), where q is that of all taken sites.
template <int Neighbours, bool Patient, bool MayStay>
HWY_INLINE WordVec sampled_option(const Options<Neighbours>& options, WordVec random,
                                  WordVec taken) {
  std::array<FloatVec, Neighbours> cumulative;
  FloatVec total = real(0);
  FloatVec taken_total = real(0);
  for_each_direction<Neighbours>([&](int direction) {
    FloatVec weight = power_of_two(options.move[direction]);
    if constexpr (Patient) {
      const auto is_taken = has_direction(taken, direction);
      taken_total = hn::Add(taken_total, hn::IfThenElseZero(is_taken, weight));
      weight = hn::IfThenZeroElse(is_taken, weight);
    }
    cumulative[direction] = total = direction == 0 ? weight : hn::Add(total, weight);
  });
  if constexpr (MayStay) total = hn::Add(total, power_of_two(options.stay));
  if constexpr (Patient) {
    // The best candidate has weight 1, so the total is below that only when there is none.
    total = hn::Max(hn::Add(total, taken_total), real(1));
    total = hn::Div(hn::Mul(total, total), hn::Add(total, taken_total));
  }
  const FloatVec threshold =
      hn::Mul(hn::Mul(to_float(hn::ShiftRight<8>(random)), real(0x1p-24F)), total);
  // Floats that are not negative have the order of their bits.
  WordVec beyond = word(0);
  for_each_direction<Neighbours>([&](int direction) {
    beyond =
        hn::Add(beyond, hn::ShiftRight<31>(hn::Sub(hn::BitCast(words, threshold),
                                                   hn::BitCast(words, cumulative[direction]))));
  });
  return hn::Sub(word(Neighbours), beyond);
}

/// `bits` are those of one direction in each lane.
HWY_INLINE WordVec site_towards(WordVec sites, WordVec bits, int stride) {
  const auto towards = [&](std::uint32_t directions) {
    return hn::TestBit(word(directions), bits);
  };
  const WordVec row = word(static_cast<std::uint32_t>(stride));
  sites = hn::IfThenElse(towards(east | north_east | south_east), hn::Add(sites, word(1)), sites);
  sites = hn::IfThenElse(towards(west | north_west | south_west), hn::Sub(sites, word(1)), sites);
  sites = hn::IfThenElse(towards(north | north_east | north_west), hn::Add(sites, row), sites);
  return hn::IfThenElse(towards(south | south_east | south_west), hn::Sub(sites, row), sites);
}

template <int Neighbours, Pick How, bool MayStay>
HWY_NOINLINE void pick_all(Batch& batch, const PickJob& shared_job, MoveList& shared_claims) {
  const PickJob job = shared_job;
  const std::size_t count = batch.count;
  const std::uint32_t* sites = batch.sites;
  const std::uint32_t* opens = batch.open;
  const int stride = batch.stride;
  const WordVec taken_counts = word(job.with_taken ? 0xFF : 0);
  alignas(64) std::array<Intent, batch_size> intents;
  // Short loops overlap their long chains of dependent operations better than one would.
  draw_words(
      job.key.key, sites, [&](std::size_t) { return word(job.key.salt); }, count,
      batch.chosen.data(), intents.data());
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec random = hn::Load(words, &batch.chosen[i]);
    const WordVec taken = hn::And(hn::Load(words, &batch.taken[i]), taken_counts);
    const auto options =
        load_options<Neighbours>(batch, i, hn::Or(hn::LoadU(words, opens + i), taken), MayStay);
    WordVec direction;
    if constexpr (How == Pick::best) {
      direction = best_option(options, random, job.tie_tolerance);
    } else {
      direction = sampled_option<Neighbours, How == Pick::sample_patiently, MayStay>(options,
                                                                                     random, taken);
    }
    hn::Store(direction, words, &batch.chosen[i]);
  }
  MoveList claims = shared_claims;
  const std::size_t first_claim = claims.count;
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec here = hn::LoadU(words, sites + i);
    const WordVec direction = hn::Load(words, &batch.chosen[i]);
    const WordVec bit = hn::And(hn::Shl(word(1), direction), word((1U << Neighbours) - 1));
    const WordVec claimed = hn::And(bit, hn::LoadU(words, opens + i));
    hn::Store(bit, words, &batch.chosen[i]);
    const WordMask claims_site = less(word(0), claimed);
    // Packed in place, like the claims.
    Packer(claims_site)
        .store(hn::Or(hn::AndNot(word(0xFF), hn::Load(words, &intents[i])), claimed),
               &intents[claims.count - first_claim]);
    append_moves(claims, claims_site, hn::Or(hn::ShiftLeft<3>(here), direction),
                 site_towards(here, bit, stride));
  }
  shared_claims.count = claims.count;
  HWY_UNROLL(4)
  for (std::size_t i = first_claim; i < claims.count; ++i)
    job.intent[claims.origin[i] / 8] = intents[i - first_claim];
}

template <int Neighbours, Pick How>
HWY_INLINE void pick_by(Batch& batch, const PickJob& job, MoveList& claims) {
  (job.may_stay ? pick_all<Neighbours, How, true> : pick_all<Neighbours, How, false>)(batch, job,
                                                                                      claims);
}

template <int Neighbours>
void pick(Batch& batch, const PickJob& job, MoveList& claims) {
  switch (job.pick) {
    case Pick::best:
      return pick_by<Neighbours, Pick::best>(batch, job, claims);
    case Pick::sample:
      return pick_by<Neighbours, Pick::sample>(batch, job, claims);
    case Pick::sample_patiently:
      return pick_by<Neighbours, Pick::sample_patiently>(batch, job, claims);
  }
}

/// The intents of all who claim each target, combined by exclusive or.
template <int Neighbours>
HWY_INLINE WordVec claims_on(const ConflictJob& job, const std::uint32_t* targets) {
  const auto intents = gather_neighbourhoods<Neighbours>(job.stride, targets, job.intent)[0];
  WordVec all = word(0);
  for_each_direction<Neighbours>([&](int direction) {
    const WordVec intent = intents.around[direction ^ 1];
    all = hn::Xor(all, hn::IfThenElseZero(hn::TestBit(intent, word(1U << direction)), intent));
  });
  return all;
}

template <int Neighbours>
void find_rivals(const ConflictJob& job, const MoveList& claims, std::uint32_t* out) {
  if (claims.count == 0) return;
  hn::StoreU(word(claims.target[0]), words, claims.target + claims.count);
  for (std::size_t i = 0; i < claims.count; i += lanes) {
    hn::StoreU(claims_on<Neighbours>(job, claims.target + i), words, out + i);
  }
}

/// Every claimant of a site sees the same random bits, so each can tell alone whether it has won.
template <int Neighbours>
std::size_t resolve(const ConflictJob& shared_job, MoveList& claims) {
  const ConflictJob job = shared_job;
  const std::size_t count = claims.count;
  // Winners overwrite the claims that have been read.
  MoveList winners{claims.origin, claims.target, 0};
  if (count == 0) return 0;
  hn::StoreU(word(winners.target[0]), words, winners.target + count);
  std::size_t conflicts = 0;
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec all = claims_on<Neighbours>(job, winners.target + i);
    const WordVec origin = hn::LoadU(words, winners.origin + i);
    const WordVec rivals = hn::And(all, word(0xFF));
    const WordVec claimants = count_directions<Neighbours>(rivals);
    const WordVec earlier = hn::Sub(hn::Shl(word(1), hn::And(origin, word(7))), word(1));
    const WordVec rank = count_directions<Neighbours>(hn::And(rivals, earlier));
    // The whole part of a uniform number times the claimants is the winner's rank. The fraction is
    // uniform whoever wins, and decides on friction.
    const WordVec product = hn::Mul(hn::ShiftRight<8>(all), claimants);
    const WordMask drawn =
        hn::And(less(lane_numbers(), word(static_cast<std::uint32_t>(count - i))),
                hn::Eq(rank, hn::ShiftRight<24>(product)));
    const WordMask disputed = hn::And(drawn, less(word(1), claimants));
    const WordMask stalled =
        hn::And(disputed, less(hn::And(product, word(0xFFFFFF)), word(job.friction >> 7)));
    conflicts += hn::CountTrue(words, disputed);
    append_moves(winners, hn::AndNot(stalled, drawn), origin, hn::LoadU(words, winners.target + i));
  }
  claims.count = winners.count;
  return conflicts;
}
