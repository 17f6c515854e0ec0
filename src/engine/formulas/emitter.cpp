#include "engine/formulas/emitter.h"

#include <cmath>
#include <numbers>

#include "base/portable_math.h"

namespace throng {

namespace {

/// Where the person's route falls most steeply. Ties go to the first direction.
int heading_of(const RunView& run, const Person& person) {
  if (const int heading = run.layout.routes[person.route].heading; heading != 0)
    return heading > 0 ? 0 : 1;
  int steepest = Person::no_direction;
  double most = 0;
  for_each_direction(run.terrain().passable[person.site], [&](int direction) {
    const double slope =
        run.gain(person.route, person.site, direction) / (direction < 4 ? 1 : std::numbers::sqrt2);
    if (slope <= most) return;
    most = slope;
    steepest = direction;
  });
  return steepest;
}

}  // namespace

Emitter::Emitter(const language::Field& field, const language::Surroundings& surroundings)
    : layers_(field.per_crowd ? surroundings.crowds.size() : 1),
      ahead_(field.shape == language::EmitShape::ahead) {
  THRONG_EXPECT(field.reach <= language::most_reach && field.falloff >= 0 && field.falloff <= 1);
  // A reach that came from metres may fall a rounding error short of a whole distance.
  const double reach = field.reach + 1e-9;
  reach_ = static_cast<int>(reach);
  diagonal_reach_ = static_cast<int>(reach / std::numbers::sqrt2);
  const auto add_weight = [&](double cells) {
    const double weight =
        cells == 0 ? 1
        : field.falloff == 0
            ? 0
            : portable::exp(portable::log(field.falloff) * cells * surroundings.cell_length);
    weights_.push_back(weight < 1e-12 ? 0 : static_cast<float>(weight));
    // Rays come from four axes and four diagonals, and the weights of the axes are listed twice.
    most_weight_ += ahead_ ? 4 * weight : weight;
  };
  if (ahead_) {
    for (int cells = 0; cells <= reach_; ++cells) add_weight(cells);
    for (int cells = reach_; cells >= 0; --cells) add_weight(cells);
    for (int moves = 0; moves <= diagonal_reach_; ++moves) add_weight(moves * std::numbers::sqrt2);
  }
  for (int dy = -reach_; !ahead_ && dy <= reach_; ++dy) {
    const auto half = static_cast<int>(std::sqrt(reach * reach - dy * dy));
    disc_.push_back({-half, dy, static_cast<std::uint32_t>(weights_.size()), 2 * half + 1});
    for (int dx = -half; dx <= half; ++dx) add_weight(std::sqrt(1.0 * dx * dx + 1.0 * dy * dy));
  }
  weights_.resize(weights_.size() + kernels::max_lanes);
}

ByteGrid Emitter::open_runs(const Terrain& terrain, const Lattice& lattice) const {
  if (!ahead_) return {};
  auto runs = ByteGrid::of_sites(lattice, 2);
  // Each run is one longer than the next site's. Going round again carries that across the seam.
  const int visits = lattice.width + (lattice.ghosts > 0 ? reach_ : 0);
  for (const int direction : {0, 1}) {
    std::uint8_t* layer = &runs[static_cast<std::ptrdiff_t>(direction) * lattice.sites()];
    for (int y = 0; y < lattice.height; ++y) {
      for (int visit = 0, length = 0; visit < visits; ++visit) {
        const int along = visit % lattice.width;
        const Site site = lattice.site(direction == 0 ? lattice.width - 1 - along : along, y);
        length =
            has_direction(terrain.passable[site], direction) ? std::min(length + 1, reach_) : 0;
        layer[site] = static_cast<std::uint8_t>(length);
      }
    }
  }
  return runs;
}

inline void Emitter::add_row(const Lattice& lattice, std::ptrdiff_t layer, int x, int y, Row row,
                             float value, Buffers& buffers) {
  y += row.dy;
  if (y < 0 || y >= lattice.height) return;
  x += row.dx;
  while (x < 0 && lattice.ghosts > 0) x += lattice.width;
  if (x < 0) {
    row.first_weight -= x;
    row.count += std::exchange(x, 0);
  }
  for (; row.count > 0; x = 0) {
    const int count = std::min(row.count, lattice.width - x);
    buffers.stamps.push_back(
        {layer + lattice.site(x, y), row.first_weight, static_cast<std::uint32_t>(count), value});
    row.first_weight += count;
    row.count = lattice.ghosts > 0 ? row.count - count : 0;
  }
}

void Emitter::add_ray(const RunView& run, const Person& person, const ByteGrid& open_runs,
                      std::ptrdiff_t layer, float value, Buffers& buffers) const {
  const Lattice& lattice = run.lattice;
  const int direction = heading_of(run, person);
  if (direction == 0 || direction == 1) {
    const int length = open_runs[direction * lattice.sites() + person.site];
    const Row row =
        direction == 0
            ? Row{0, 0, 0, length + 1}
            : Row{-length, 0, static_cast<std::uint32_t>(2 * reach_ + 1 - length), length + 1};
    return add_row(lattice, layer, lattice.x_of(person.site), lattice.y_of(person.site), row, value,
                   buffers);
  }
  const std::uint32_t first_weight = direction < 4 ? 0 : 2 * reach_ + 2;
  const int most = direction == Person::no_direction ? 0 : direction < 4 ? reach_ : diagonal_reach_;
  Site site = person.site;
  for (int moves = 0;; ++moves) {
    buffers.stamps.push_back({layer + site, first_weight + moves, 1, value});
    if (moves == most || !has_direction(run.terrain().passable[site], direction)) return;
    site = lattice.neighbour(site, direction);
  }
}

void Emitter::emit(const RunView& run, const SiteList& people, const ByteGrid& open_runs,
                   Buffers& buffers, float* field) const {
  const Lattice& lattice = run.lattice;
  const std::size_t size = layers_ * lattice.layer_pitch();
  if (buffers.sums.empty()) buffers.sums = {size, static_cast<std::size_t>(lattice.halo)};

  // The finest power of 2 with which no sum can pass 2^30.
  float largest = 1e-20F;
  for (const float value : buffers.values) largest = std::max(largest, std::abs(value));
  int exponent = 0;
  std::frexp(largest * most_weight_, &exponent);
  const float scale = std::ldexp(1.0F, 30 - exponent);

  const auto flush = [&] {
    run.kernels.add_stamps(buffers.stamps, weights_.data(), buffers.sums.data());
    buffers.stamps.clear();
  };
  for (std::size_t i = 0; i < people.size(); ++i) {
    const float value = buffers.values[i] * scale;
    if (value == 0) continue;
    const Person& person = run.person_at(static_cast<Site>(people.data()[i]));
    const auto layer =
        static_cast<std::ptrdiff_t>(layers_ > 1 ? person.crowd * lattice.layer_pitch() : 0);
    if (ahead_) add_ray(run, person, open_runs, layer, value, buffers);
    for (const Row& row : disc_) {
      add_row(lattice, layer, lattice.x_of(person.site), lattice.y_of(person.site), row, value,
              buffers);
    }
    if (buffers.stamps.size() >= 1024) flush();
  }
  flush();

  std::int32_t* sums = buffers.sums.data();
  const float unit = 1 / scale;
  for (std::size_t i = 0; i < size; ++i)
    field[i] = static_cast<float>(std::exchange(sums[i], 0)) * unit;
}

}  // namespace throng
