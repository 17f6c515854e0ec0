#include "engine/formulas/emitter.h"

#include <cmath>
#include <numbers>

#include "base/portable_math.h"

namespace throng {

namespace {

/// Where the person's route falls most steeply. Ties go to the first direction.
int heading_of(const RunView& run, const Person& person) {
  if (const int heading = run.layout.routes[person.route].heading; heading != 0)
    return (1 - heading) / 2;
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

/// Adds what lies beyond each end of a periodic row to its other end.
void fold_margins(std::int32_t* row, int width, int margin) {
  for (int beyond = 0; beyond < margin; beyond += width) {
    const int count = std::min(width, margin - beyond);
    std::transform(row, row + count, row + width + beyond, row, std::plus());
    std::int32_t* end = row + width - count;
    std::transform(end, end + count, row - beyond - count, end, std::plus());
  }
}

constexpr std::size_t spare = 2 * kernels::max_lanes;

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
  weights_.insert(weights_.begin(), spare, 0);
  weights_.resize(weights_.size() + spare);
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

/// Collects stamps, and hands them to the kernel whenever it is full. The rows of the sums have a
/// margin of the reach at both ends, so that no stamp has to be cut or split.
class Emitter::Stamper {
 public:
  Stamper(const RunView& run, int margin, const float* weights, std::int32_t* sums)
      : lattice_(run.lattice),
        margin_(margin),
        add_stamps_(run.kernels.add_stamps),
        weights_(weights),
        sums_(sums) {}

  static std::size_t row_length(const Lattice& lattice, int margin) {
    return lattice.width + 2 * margin;
  }

  void aim(int layer, Site site, float value) {
    first_row_ = layer * lattice_.height;
    value_ = value;
    move_to(site);
  }

  void move_to(Site site) {
    y_ = lattice_.row_of(site);
    x_ = site - lattice_.site(0, y_) + margin_;
  }

  void add(Row row) {
    const int y = y_ + row.dy;
    if (y < 0 || y >= lattice_.height) return;
    if (size_ == stamps_.size()) flush();
    stamps_[size_++] = {(first_row_ + y) * row_length(lattice_, margin_) + (x_ + row.dx),
                        row.first_weight, static_cast<std::uint32_t>(row.count), value_};
  }

  void flush() { add_stamps_({stamps_.data(), std::exchange(size_, 0)}, weights_, sums_); }

 private:
  const Lattice lattice_;
  const int margin_;
  decltype(kernels::Kernels::add_stamps) add_stamps_;
  const float* weights_;
  std::int32_t* sums_;
  int first_row_ = 0;
  int x_ = 0;
  int y_ = 0;
  float value_ = 0;
  std::size_t size_ = 0;
  std::array<kernels::Stamp, 256> stamps_;
};

inline void Emitter::add_ray(const RunView& run, const Person& person, const ByteGrid& open_runs,
                             Stamper& stamper) const {
  const int direction = heading_of(run, person);
  if (direction == 0 || direction == 1) {
    const int length = open_runs[direction * run.lattice.sites() + person.site];
    // Free of branches, since people east and west come in no order.
    const int first_weight = direction * (2 * reach_ + 1 - length);
    return stamper.add(
        {-direction * length, 0, static_cast<std::uint32_t>(first_weight), length + 1});
  }
  const std::uint32_t first_weight = direction < 4 ? 0 : 2 * reach_ + 2;
  const int most = direction == Person::no_direction ? 0 : direction < 4 ? reach_ : diagonal_reach_;
  Site site = person.site;
  for (int moves = 0;; ++moves) {
    stamper.move_to(site);
    stamper.add({0, 0, first_weight + moves, 1});
    if (moves == most || !has_direction(run.terrain().passable[site], direction)) return;
    site = run.lattice.neighbour(site, direction);
  }
}

[[gnu::flatten]] void Emitter::emit(const RunView& run, const ByteGrid& open_runs, Buffers& buffers,
                                    float* field) const {
  const Lattice& lattice = run.lattice;
  const std::size_t row_length = Stamper::row_length(lattice, reach_);
  if (buffers.sums.empty()) buffers.sums = {layers_ * lattice.height * row_length, spare};

  // The finest power of 2 with which no sum can pass 2^30.
  float largest = 1e-20F;
  for (const float value : buffers.values) {
    if (std::abs(value) > largest) [[unlikely]]
      largest = std::abs(value);
  }
  int exponent = 0;
  std::frexp(largest * most_weight_, &exponent);
  const float scale = std::ldexp(1.0F, 30 - exponent);

  Stamper stamper(run, reach_, weights_.data() + spare, buffers.sums.data());
  const int layer_mask = layers_ > 1 ? 0xFF : 0;
  const float* value = buffers.values.data();
  // In the order of `SiteList::list_people`.
  for (const Person& person : run.state.people) {
    if (!person.inside || *value++ == 0) continue;
    stamper.aim(person.crowd & layer_mask, person.site, value[-1] * scale);
    if (ahead_) add_ray(run, person, open_runs, stamper);
    for (const Row& row : disc_) stamper.add(row);
  }
  stamper.flush();

  std::int32_t* sums = buffers.sums.data();
  const float unit = 1 / scale;
  for (std::size_t layer = 0; layer < layers_; ++layer) {
    for (int y = 0; y < lattice.height; ++y, sums += row_length) {
      std::int32_t* row = sums + reach_;
      if (lattice.ghosts > 0) fold_margins(row, lattice.width, reach_);
      std::transform(row, row + lattice.width,
                     field + layer * lattice.layer_pitch() + lattice.site(0, y),
                     [=](std::int32_t sum) { return static_cast<float>(sum) * unit; });
      std::fill_n(sums, row_length, 0);
    }
  }
}

}  // namespace throng
