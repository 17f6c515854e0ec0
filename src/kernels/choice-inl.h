// From utilities to moves: each person's choice, then the contests for sites.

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
    largest = hn::Max(largest, options.move[direction]);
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
HWY_INLINE WordVec best_option(const Options<Neighbours>& options, const std::uint32_t* sites,
                               const PickJob& job) {
  const auto tied = [&](FloatVec utility) {
    return hn::RebindMask(words, hn::Ge(utility, real(-job.tie_tolerance)));
  };
  std::array<WordVec, Neighbours> ties_so_far;
  WordVec ties = word(0);
  for_each_direction<Neighbours>([&](int direction) {
    ties_so_far[direction] = ties = count_if(ties, tied(options.move[direction]));
  });
  ties = count_if(ties, tied(options.stay));
  WordVec rank = word(1);
  if (!hn::AllFalse(words, less(word(1), ties))) {
    rank = hn::Add(
        rank,
        draw_below(philox(hn::LoadU(words, sites), word(job.key.salt), job.key.key).first, ties));
  }
  WordVec passed = word(0);
  for_each_direction<Neighbours>(
      [&](int direction) { passed = count_if(passed, less(ties_so_far[direction], rank)); });
  return passed;
}

/// With patience, a free site's chance p becomes p (1 + q), where q is that of all taken sites.
template <int Neighbours, bool Patient>
HWY_INLINE WordVec sampled_option(const Options<Neighbours>& options, WordVec random, WordVec taken,
                                  bool may_stay) {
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
  if (may_stay) total = hn::Add(total, power_of_two(options.stay));
  if constexpr (Patient) {
    // The best candidate has weight 1, so the total is below that only when there is none.
    total = hn::Max(hn::Add(total, taken_total), real(1));
    total = hn::Div(hn::Mul(total, total), hn::Add(total, taken_total));
  }
  const FloatVec threshold =
      hn::Mul(hn::Mul(to_float(hn::ShiftRight<8>(random)), real(0x1p-24F)), total);
  WordVec passed = word(0);
  for_each_direction<Neighbours>([&](int direction) {
    passed = count_if(passed, hn::RebindMask(words, hn::Le(cumulative[direction], threshold)));
  });
  return passed;
}

HWY_INLINE WordVec site_towards(WordVec sites, WordVec directions, int stride) {
  // Two bits for each direction hold its step plus 1.
  const WordVec shift = hn::Add(directions, directions);
  const WordVec x = hn::And(hn::Shr(word(0b01'10'00'00'10'01'01'00'10), shift), word(3));
  const WordVec y = hn::And(hn::Shr(word(0b01'00'10'00'10'00'10'01'01), shift), word(3));
  const auto row = static_cast<std::uint32_t>(stride);
  return hn::Add(hn::Add(sites, hn::Sub(x, word(row + 1))), hn::Mul(y, word(row)));
}

template <int Neighbours, Pick How>
HWY_INLINE void pick_all(Batch& batch, const PickJob job, MoveList& shared_claims) {
  const std::size_t count = batch.count;
  const std::uint32_t* sites = batch.sites;
  const std::uint32_t* opens = batch.open;
  const int stride = batch.stride;
  // Three short loops overlap their long chains of dependent operations better than one would.
  for (std::size_t i = 0; How != Pick::best && i < count; i += lanes) {
    const RandomWords random = philox(hn::LoadU(words, sites + i), word(job.key.salt), job.key.key);
    hn::Store(random.first, words, &batch.chosen[i]);
  }
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec open = hn::LoadU(words, opens + i);
    const WordVec taken = job.with_taken ? hn::Load(words, &batch.taken[i]) : word(0);
    const WordVec candidates = hn::Or(open, taken);
    const auto options = load_options<Neighbours>(batch, i, candidates, job.may_stay);
    std::uint32_t* chosen = &batch.chosen[i];
    if constexpr (How == Pick::best) {
      hn::Store(best_option(options, sites + i, job), words, chosen);
    } else {
      constexpr bool patient = How == Pick::sample_patiently;
      hn::Store(sampled_option<Neighbours, patient>(options, hn::Load(words, chosen), taken,
                                                    job.may_stay),
                words, chosen);
    }
  }
  MoveList claims = shared_claims;
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec here = hn::LoadU(words, sites + i);
    const WordVec direction = hn::Load(words, &batch.chosen[i]);
    const WordVec bit = hn::And(hn::Shl(word(1), direction), word((1U << Neighbours) - 1));
    hn::Store(bit, words, &batch.chosen[i]);
    append_moves(claims, less(word(0), hn::And(bit, hn::LoadU(words, opens + i))),
                 hn::Or(hn::ShiftLeft<3>(here), direction), site_towards(here, direction, stride));
  }
  HWY_UNROLL(4)
  for (std::size_t i = shared_claims.count; i < claims.count; ++i) {
    job.intent[claims.origin[i] / 8] = static_cast<std::uint8_t>(1U << claims.origin[i] % 8);
  }
  shared_claims.count = claims.count;
}

template <int Neighbours>
void pick(Batch& batch, const PickJob& job, MoveList& claims) {
  switch (job.pick) {
    case Pick::best:
      return pick_all<Neighbours, Pick::best>(batch, job, claims);
    case Pick::sample:
      return pick_all<Neighbours, Pick::sample>(batch, job, claims);
    case Pick::sample_patiently:
      return pick_all<Neighbours, Pick::sample_patiently>(batch, job, claims);
  }
}

/// The directions in which people claim each target, as a row that `fold_row` makes a mask of.
HWY_INLINE WordVec claims_on(const SettleJob& job, const std::uint32_t* targets) {
  const ByteRows rows = gather_byte_rows(job.intent, job.stride, targets);
  return hn::Or(hn::And(rows.middle, word(row_of(east, 0, west))),
                hn::Or(hn::And(rows.south, word(row_of(north_east, north, north_west))),
                       hn::And(rows.north, word(row_of(south_east, south, south_west)))));
}

/// Claims that share their target with another.
struct Contested {
  std::array<std::uint32_t, batch_size + max_lanes> origin, target, rivals;
};

/// Every claimant of a site draws the same words, so each can tell alone whether it has won.
HWY_INLINE std::size_t settle_contested(const SettleJob& job, const Contested& claims,
                                        std::size_t count, MoveList& winners) {
  std::size_t contests = 0;
  for (std::size_t i = 0; i < count; i += lanes) {
    const WordVec rivals = fold_row(hn::LoadU(words, &claims.rivals[i]));
    const WordVec origin = hn::LoadU(words, &claims.origin[i]);
    const WordVec target = hn::LoadU(words, &claims.target[i]);
    const RandomWords random = philox(target, word(job.key.salt), job.key.key);
    const WordVec earlier = hn::Sub(hn::Shl(word(1), hn::And(origin, word(7))), word(1));
    const WordVec rank = count_directions(hn::And(rivals, earlier));
    const WordMask drawn =
        hn::And(hn::FirstN(words, count - i),
                hn::Eq(rank, draw_below(random.first, count_directions(rivals))));
    const WordMask stalled = hn::Lt(hn::ShiftRight<1>(random.second), word(job.friction));
    contests += hn::CountTrue(words, drawn);
    append_moves(winners, hn::AndNot(stalled, drawn), origin, target);
  }
  return contests;
}

inline std::size_t settle(const SettleJob& shared_job, MoveList& claims) {
  const SettleJob job = shared_job;
  const std::size_t count = claims.count;
  // Winners overwrite the claims that have been read.
  MoveList winners{claims.origin, claims.target, 0};
  hn::StoreU(word(0), words, winners.target + count);
  Contested contested;
  std::size_t contests = 0;
  for (std::size_t first = 0; first < count; first += batch_size) {
    const std::size_t end = std::min(count, first + batch_size);
    std::size_t waiting = 0;
    for (std::size_t i = first; i < end; i += lanes) {
      const WordVec rivals = claims_on(job, winners.target + i);
      const WordVec origin = hn::LoadU(words, winners.origin + i);
      const WordVec target = hn::LoadU(words, winners.target + i);
      const WordMask listed = hn::FirstN(words, end - i);
      const WordMask alone = hn::Eq(hn::And(rivals, hn::Sub(rivals, word(1))), word(0));
      append_moves(winners, hn::And(alone, listed), origin, target);
      const Packer others(hn::AndNot(alone, listed));
      others.store(origin, &contested.origin[waiting]);
      others.store(target, &contested.target[waiting]);
      others.store(rivals, &contested.rivals[waiting]);
      waiting += others.count();
    }
    // The last of these stores may reach into the next batch's first vector.
    const WordVec next_origin = hn::LoadU(words, winners.origin + end);
    const WordVec next_target = hn::LoadU(words, winners.target + end);
    contests += settle_contested(job, contested, waiting, winners);
    if (end < count) {
      hn::StoreU(next_origin, words, winners.origin + end);
      hn::StoreU(next_target, words, winners.target + end);
    }
  }
  claims.count = winners.count;
  return contests;
}
