// The terms of people who steer by the density ahead, and the smooth density that routes read.

/// Fills in the gains, the best heading and the forward directions, and bars the way back.
HWY_INLINE void find_headings(Batch& batch, FieldView field, const std::uint8_t* passable,
                              Steering& steering) {
  constexpr float root_half = 0.70710678F;
  const int stride = batch.stride;
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    const auto times = gather_neighbourhoods<8>(stride, field.places + i, field.distance)[0];
    const WordVec ways = gather_bytes(passable, batch.sites + i);
    std::array<FloatVec, 8> falls;
    for_each_direction<8>([&](int direction) {
      falls[direction] = if_direction(
          ways, direction, to_float(hn::Sub(times.own, times.around[direction])), real(-0x1p31F));
    });
    // The slope of the field, as the marching has it; never much less than that of free floor.
    const FloatVec axis =
        hn::Max(hn::Max(hn::Max(falls[0], falls[1]), hn::Max(falls[2], falls[3])), real(0));
    const FloatVec diagonal = hn::Max(hn::Max(falls[4], falls[5]), hn::Max(falls[6], falls[7]));
    const FloatVec across = hn::Min(hn::Max(hn::Sub(diagonal, axis), real(0)), axis);
    const FloatVec slope = hn::Max(hn::Sqrt(hn::Add(hn::Mul(axis, axis), hn::Mul(across, across))),
                                   hn::Max(hn::Mul(diagonal, real(root_half)), real(0x1p15F)));
    const FloatVec per_slope = hn::Div(real(1), slope);

    FloatVec best = real(-2);
    WordVec heading = word(0);
    WordVec candidates = word(0);
    WordVec forward = word(0);
    for_each_direction<8>([&](int direction) {
      const FloatVec scale = direction < 4 ? per_slope : hn::Mul(per_slope, real(root_half));
      const FloatVec gain = hn::Max(hn::Mul(falls[direction], scale), real(-1));
      const auto above = [&](FloatVec least) { return hn::RebindMask(words, hn::Gt(gain, least)); };
      const WordVec bit = word(1U << direction);
      heading = hn::IfThenElse(above(best), word(direction), heading);
      best = hn::Max(best, gain);
      candidates =
          hn::Or(candidates, hn::IfThenElseZero(above(real(SteeringJob::least_gain)), bit));
      forward = hn::Or(forward, hn::IfThenElseZero(above(real(SteeringJob::forward_gain)), bit));
      hn::Store(gain, floats, &steering.gain[direction][i]);
    });
    hn::StoreU(hn::And(hn::LoadU(words, batch.open + i), candidates), words, batch.open + i);
    hn::Store(hn::And(hn::Load(words, &batch.taken[i]), candidates), words, &batch.taken[i]);
    hn::Store(heading, words, &steering.heading[i]);
    hn::Store(forward, words, &steering.forward[i]);
  }
}

struct StripPlaces {
  WordVec rows, bits;
};

/// `Strips::window_at` of each site.
HWY_INLINE StripPlaces windows_at(const Strips& strips, WordVec sites, std::uint32_t east) {
  const WordVec y = divide(sites, strips.by_stride);
  const WordVec x = hn::Add(hn::Sub(sites, hn::Mul(y, word(strips.stride))), word(east));
  const WordVec strip = divide(x, Divisor(Strips::spacing));
  return {hn::Add(hn::Mul(hn::Add(strip, word(Strips::margin)), word(strips.strip_pitch)), y),
          hn::Sub(x, hn::Mul(strip, word(Strips::spacing)))};
}

inline void flip_in_strips(const Strips strips, std::uint16_t* plane, const MoveList& moves) {
  constexpr std::size_t together = 64;
  std::uint16_t* const own = plane + window_reach;
  const std::ptrdiff_t pitch = strips.strip_pitch;
  for (std::size_t first = 0; first < moves.count; first += together) {
    const std::size_t count = std::min(together, moves.count - first);
    alignas(64) std::array<std::array<std::uint32_t, together>, 2> rows;
    alignas(64) std::array<std::array<std::uint32_t, together>, 2> masks;
    for (std::size_t i = 0; i < count; i += lanes) {
      const std::array ends{hn::ShiftRight<3>(hn::LoadU(words, moves.origin + first + i)),
                            hn::LoadU(words, moves.target + first + i)};
      for_each_direction<2>([&](int end) {
        const StripPlaces places = windows_at(strips, ends[end], window_reach);
        hn::Store(places.rows, words, &rows[end][i]);
        hn::Store(hn::Shl(word(1), places.bits), words, &masks[end][i]);
      });
    }
    for (std::size_t end = 0; end < 2; ++end) {
      for (std::size_t i = 0; i < count; ++i) {
        std::uint16_t* const row = own + rows[end][i];
        const std::uint32_t mask = masks[end][i];
        HWY_UNROLL(3)
        for (std::ptrdiff_t strip = 0; strip <= Strips::margin; ++strip)
          row[-strip * pitch] ^= static_cast<std::uint16_t>(mask << strip * Strips::spacing);
      }
    }
  }
}

HWY_INLINE WindowBits read_window(const std::uint16_t* plane, Strips::Place place,
                                  const WindowBits& visible) {
  static_assert(std::endian::native == std::endian::little);
  WindowBits bits;
  HWY_UNROLL(3)
  for (std::size_t part = 0; part < bits.size(); ++part) {
    std::uint64_t rows;
    std::memcpy(&rows, plane + place.row + 4 * part, sizeof rows);
    bits[part] = rows >> place.bit & visible[part];
  }
  return bits;
}

HWY_INLINE int count_ahead(const WindowBits& people, int direction) {
  const WindowBits& shape = sites_ahead[direction];
  return static_cast<int>(hwy::PopCount(people[0] & shape[0]) +
                          hwy::PopCount(people[1] & shape[1]) +
                          hwy::PopCount(people[2] & shape[2]));
}

/// Those of a window who walk against a heading.
HWY_INLINE WindowBits read_oncoming(const SteeringJob& job, Strips::Place place,
                                    const WindowBits& visible, std::uint32_t heading) {
  const auto towards = [&](std::uint32_t direction) {
    return read_window(job.people + (1 + direction) * job.strips.plane_pitch, place, visible);
  };
  if (heading < 4) return towards(heading ^ 1);
  const std::uint32_t across = heading == 4 || heading == 7 ? 0 : 1;
  const std::uint32_t along = heading == 4 || heading == 6 ? 2 : 3;
  const std::array<WindowBits, 4> ways{towards(across ^ 1), towards(along), towards(along ^ 1),
                                       towards(across)};
  WindowBits oncoming;
  for (std::size_t part = 0; part < oncoming.size(); ++part) {
    oncoming[part] = (ways[0][part] & ~ways[1][part]) | (ways[2][part] & ~ways[3][part]);
  }
  return oncoming;
}

/// Leaves in `shunned` the density in the best heading, with oncoming people counted twice. The
/// utilities, which are 0 at first, get that in each other direction to which it may steer someone.
template <bool Opposed>
HWY_INLINE void find_densities(Batch& batch, const SteeringJob job, Steering& steering,
                               float* shunned) {
  std::array<std::uint32_t, batch_size + max_lanes> listed;
  alignas(64) Batch::Column<std::uint32_t> rows;
  alignas(64) Batch::Column<std::uint32_t> bits;
  std::uint32_t* end = listed.data();
  for (std::uint32_t i = 0; i < batch.count; i += lanes) {
    const WordVec person = hn::Add(lane_numbers(), word(i));
    const WordVec candidates =
        hn::Or(hn::LoadU(words, batch.open + i), hn::Load(words, &batch.taken[i]));
    const Packer packer(hn::And(less(word(0), candidates),
                                less(person, word(static_cast<std::uint32_t>(batch.count)))));
    const StripPlaces places = windows_at(job.strips, hn::LoadU(words, batch.sites + i), 0);
    hn::Store(places.rows, words, &rows[i]);
    hn::Store(places.bits, words, &bits[i]);
    packer.store(person, end);
    end += packer.count();
  }
  // The windows of a real plan do not fit the cache, so all are asked for first.
  Batch::Column<const Window*> windows;
  for (const std::uint32_t i : std::span(listed.data(), end)) {
    windows[i] = job.windows + job.window_of_site[batch.sites[i]];
    __builtin_prefetch(windows[i]);
  }
  Batch::Column<WindowBits> people;
  Batch::Column<WindowBits> oncoming;
  const auto density_in = [&](std::uint32_t i, int direction) {
    const int heads =
        count_ahead(people[i], direction) + (Opposed ? count_ahead(oncoming[i], direction) : 0);
    return static_cast<float>(heads) * windows[i]->per_area[direction];
  };
  alignas(64) Batch::Column<std::uint32_t> others;
  for (std::size_t i = 0; i < batch.count; i += lanes) hn::Store(word(0), words, &others[i]);
  for (const std::uint32_t i : std::span(listed.data(), end)) {
    const std::uint32_t heading = steering.heading[i];
    const Window& window = *windows[i];
    const Strips::Place place{rows[i], bits[i]};
    const WindowBits seen = people[i] = read_window(job.people, place, window.visible);
    if constexpr (Opposed) oncoming[i] = read_oncoming(job, place, window.visible, heading);
    const float ahead = density_in(i, static_cast<int>(heading));
    const float against =
        Opposed ? static_cast<float>(count_ahead(oncoming[i], static_cast<int>(heading))) *
                      window.per_area[heading]
                : 0;
    batch.utility[heading][i] = shunned[i] = ahead;
    steering.density[i] = ahead - against;
    steering.queue[i] = ahead - against - against;
    others[i] = (seen[0] | (seen[1] & ~own_site[1]) | seen[2]) != 0 ? 0xFF : 0;
  }
  // One list of people and directions, since a loop for each person would be mispredicted.
  std::array<std::uint32_t, 8 * batch_size + max_lanes> looks;
  std::uint32_t* last_look = looks.data();
  for (std::uint32_t i = 0; i < batch.count; i += lanes) {
    const WordVec candidates =
        hn::Or(hn::LoadU(words, batch.open + i), hn::Load(words, &batch.taken[i]));
    const WordVec heading = hn::Shl(word(1), hn::Load(words, &steering.heading[i]));
    const auto queues = hn::Gt(hn::Load(floats, &steering.queue[i]), real(job.queueing_density));
    const WordVec directions =
        hn::IfThenZeroElse(hn::RebindMask(words, queues),
                           hn::AndNot(heading, hn::And(candidates, hn::Load(words, &others[i]))));
    const WordVec person = hn::ShiftLeft<3>(hn::Add(lane_numbers(), word(i)));
    for_each_direction<8>([&](int direction) {
      const Packer packer(hn::TestBit(directions, word(1U << direction)));
      packer.store(hn::Or(person, word(direction)), last_look);
      last_look += packer.count();
    });
  }
  for (const std::uint32_t look : std::span(looks.data(), last_look))
    batch.utility[look % 8][look / 8] = density_in(look / 8, static_cast<int>(look % 8));
}

inline void set_steering_terms(Batch& batch, const FloorJob& floor, const SteeringJob& job,
                               Steering& steering) {
  find_headings(batch, floor.field, job.passable, steering);
  alignas(64) Batch::Column<float> shunned;
  // Who has no candidate does not look.
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    hn::Store(real(0), floats, &shunned[i]);
    hn::Store(real(0), floats, &steering.queue[i]);
    for_each_direction<8>(
        [&](int direction) { hn::Store(real(0), floats, &batch.utility[direction][i]); });
  }
  if (job.opposed) {
    find_densities<true>(batch, job, steering, shunned.data());
  } else {
    find_densities<false>(batch, job, steering, shunned.data());
  }
  const FloatVec density_weight = real(job.density_weight);
  for (std::size_t i = 0, count = batch.count; i < count; i += lanes) {
    // The static weight is for one unit of the field, and a gain of 1 stands for a cell.
    const FloatVec pull = hn::Mul(weight_at(floor.static_weight, i), real(0x1p16F));
    const FloatVec ahead = hn::Load(floats, &shunned[i]);
    const FloatVec largest =
        hn::IfThenZeroElse(hn::Gt(hn::Load(floats, &steering.queue[i]), real(job.queueing_density)),
                           real(job.largest_difference));
    for_each_direction<8>([&](int direction) {
      float* utility = &batch.utility[direction][i];
      const FloatVec gain = hn::Sub(hn::Load(floats, &steering.gain[direction][i]),
                                    real(SteeringJob::gain_of_staying));
      const FloatVec relief =
          hn::Min(hn::Max(hn::Sub(ahead, hn::Load(floats, utility)), hn::Neg(largest)), largest);
      hn::Store(hn::Add(hn::Mul(pull, gain), hn::Mul(density_weight, relief)), floats, utility);
    });
  }
  if (floor.trace != nullptr) add_field_term<8>(batch, floor.trace, {floor.trace_weight});
}

inline void add_bells(std::span<const Bell> bells, const Window* windows,
                      const std::uint32_t* window_of_site, int stride, std::uint32_t* sums) {
  for (const Bell one : bells) {
    const WindowBits& visible = windows[window_of_site[one.site]].visible;
    std::uint32_t* corner = sums + one.site - window_reach * (stride + 1);
    for (std::size_t x = 0; x < window_side; x += lanes) {
      const WordVec columns = hn::Shl(word(1U << x), lane_numbers());
      const WordVec weights = hn::Mul(hn::LoadU(words, &bell[x]), word(one.weight));
      HWY_UNROLL(11)
      for (int y = 0; y < window_side; ++y) {
        const auto row = static_cast<std::uint32_t>(visible[y / 4] >> 16 * (y % 4));
        std::uint32_t* there = corner + y * stride + x;
        const WordVec added =
            hn::IfThenElseZero(hn::TestBit(word(row), columns), hn::Mul(weights, word(bell[y])));
        hn::StoreU(hn::Add(hn::LoadU(words, there), added), words, there);
      }
    }
  }
}
