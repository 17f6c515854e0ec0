#include "setup/places.h"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

#include "base/mix.h"
#include "plans/links.h"
#include "setup/storeys.h"
#include "space/routes.h"
#include "space/true_floor.h"

namespace throng {
namespace {

constexpr std::size_t cache_budget = std::size_t{24} << 20;
/// Above this, looking for an equal grid costs more than it is likely to save.
constexpr std::size_t most_cells_compared = 4'000'000;

ExitSpec exit_spec(const SectionValues<Table::exits>& exit) {
  ExitSpec spec{.name = exit.name()};
  if (const Value* area = exit["area"].find()) spec.area = area_of(*area);
  if (const Value* at = exit["at"].find()) spec.at = at->number;
  if (exit["wall"].given() || exit["width"].given() || exit["at"].given()) {
    spec.wall = exit.word<Wall>("wall");
    spec.width = exit["width"].number();
  }
  return spec;
}

std::uint64_t mix_number(std::uint64_t hash, double number) {
  return mix(hash, std::bit_cast<std::uint64_t>(number));
}

bool needs_true_floor(const PointSettings& point) {
  return point.of<Table::model>()["specific_flow"].find() != nullptr;
}

/// A door that fits its wall counts as the grid rounds it, so that a sampled width needs few plans.
double width_that_matters(const PointSettings& point, const SectionValues<Table::exits>& exit) {
  const auto plan = point.of<Table::plan>();
  const Value* room = plan["room"].find();
  const double width = exit["width"].number();
  const double reach = width + (exit["at"].given() ? exit["at"].number() : 0);
  if (room == nullptr || needs_true_floor(point) ||
      reach > std::min(room->items[0].number, room->items[1].number)) {
    return -width;
  }
  return effective_length(width,
                          point.space().units() == Units::grid ? 1 : plan["cell_size"].number());
}

std::uint64_t plan_key(const PointSettings& point) {
  const SettingSpec* exit_flow = &Setting<Table::exits>("flow").spec();
  std::uint64_t hash = needs_true_floor(point) ? 1 : 0;
  // In grid units, an escalator's speed depends on it.
  if (!point.sections(Table::stairs).empty())
    hash = mix_number(hash, point.of<Table::run>()["time_step"].number());
  for (const Table table :
       {Table::plan, Table::storeys, Table::stairs, Table::obstacles, Table::exits}) {
    for (const Section* section : point.sections(table)) {
      hash = mix(hash, section->hash);
      for (const SettingSpec& spec : section->table->settings) {
        const Value* value = point.find(*section, spec);
        if (value == nullptr || spec.rounding == Rounding::step_up || &spec == exit_flow ||
            leaves_building_alone(table, spec)) {
          ++hash;
        } else if (spec.rounding == Rounding::door_width) {
          hash = mix_number(hash, width_that_matters(point, {point, *section}));
        } else {
          hash = mix(hash, hash_of(*value));
        }
      }
    }
  }
  return hash;
}

template <class T>
std::uint64_t mix_all(std::uint64_t hash, const std::vector<T>& items) {
  return mix(hash,
             hash_of({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)}));
}

std::uint64_t mix_levels(std::uint64_t hash, const std::optional<Levels>& levels) {
  return levels ? mix_all(mix_all(hash, levels->storeys), levels->stairs) : hash;
}

std::uint64_t content_hash(const Plan& plan) {
  const FloorPlan& grid = *plan.grid;
  std::uint64_t hash = mix(static_cast<std::uint64_t>(grid.width), grid.periodic ? 1 : 0);
  for (const double number : {grid.cell_size, grid.origin_x, grid.origin_y}) {
    hash = mix_number(hash, number);
  }
  hash = mix_all(mix_all(hash, grid.kinds), grid.passable);
  for (const PlanExit& exit : grid.exits) {
    hash = mix_number(mix_all(mix(hash, hash_of(exit.name)), exit.cells), exit.width);
  }
  for (const NamedCells& area : plan.areas)
    hash = mix_all(mix(hash, hash_of(area.name)), area.cells);
  if (!grid.true_floor) return hash;
  for (const Narrows& narrows : grid.true_floor->narrows) {
    hash = mix_all(mix_number(hash, narrows.width), narrows.links);
  }
  return mix_all(mix_all(hash, grid.true_floor->area), grid.true_floor->exit_widths);
}

}  // namespace

Area area_of(const Value& value) {
  Area area{.text = value.text};
  for (std::size_t i = 0; i < value.items.size(); ++i) area.rectangle.at(i) = value.items[i].number;
  return area;
}

std::array<double, 2> pair_of(const Value& list) {
  return {list.items[0].number, list.items[1].number};
}

std::uint64_t mix_cells(std::uint64_t hash, const Cells& cells) { return mix_all(hash, cells); }

Places::Places(const Experiment& experiment)
    : experiment_(std::make_shared<const Experiment>(experiment)),
      places_(cache_budget, 2),
      grids_(cache_budget, 2),
      areas_(cache_budget, 8),
      fields_(cache_budget, 2),
      frames_(cache_budget, 8) {}

PlanFile Places::file_named(const std::string& name) const {
  for (const StudyInputs::File& file : experiment_->inputs().files) {
    if (file.name == name) return {name, {experiment_, &file.bytes}};
  }
  throw std::logic_error(name + " was not loaded");
}

template <Table table>
void Places::read_floor(const SectionValues<table>& values, PlanSpec& spec) const {
  if (const Value* room = values["room"].find()) spec.room = pair_of(*room);
  if (const Value* map = values["map"].find()) spec.map = map->text;
  if (const Value* file = values["file"].find()) spec.file = file_named(file->text);
  if (const Value* inner = values["inner_polygons"].find()) {
    spec.inner_polygons = inner->text == "wall" ? InnerPolygons::wall : InnerPolygons::floor;
  }
  if (const Value* scale = values["scale"].find()) spec.scale = scale->number;
  if (const Value* colours = values["colours"].find()) {
    for (const Value& colour : colours->items) spec.colours.push_back({colour.name, colour.text});
    // Stored inputs keep no order within a value.
    std::sort(spec.colours.begin(), spec.colours.end(),
              [](const ColourSpec& a, const ColourSpec& b) { return a.name < b.name; });
  }
}

PlanSpec Places::plan_spec(const PointSettings& point) const {
  const auto plan = point.of<Table::plan>();
  PlanSpec spec{.grid_units = point.space().units() == Units::grid,
                .cell_size = plan["cell_size"].number(),
                .offset = pair_of(plan["offset"].get()),
                .periodic = plan["periodic"].is_true(),
                .fill_sealed = plan["fill_sealed"].is_true(),
                .true_floor = needs_true_floor(point)};
  read_floor(plan, spec);
  if (!spec.room && !spec.map && !spec.file && point.sections(Table::storeys).empty()) {
    throw InputError("plan", "has no room, map or file",
                     "Give one under [plan], such as room = [20, 20].");
  }
  for (const auto& obstacle : point.all<Table::obstacles>()) {
    spec.obstacles.push_back({obstacle.name(), area_of(obstacle["area"].get())});
  }
  for (const auto& exit : point.all<Table::exits>()) {
    spec.exits.push_back(exit_spec(exit));
  }
  add_storeys(point, spec, [&](const auto& storey, PlanSpec& floor) { read_floor(storey, floor); });
  return spec;
}

std::shared_ptr<const Place> Places::place(const PointSettings& point) const {
  const std::uint64_t key = plan_key(point);
  return places_.get(key, [&] {
    auto made = std::make_shared<Place>();
    made->spec = plan_spec(point);
    made->plan = build_plan(made->spec);
    std::shared_ptr<const FloorPlan>& grid = made->plan.grid;
    const std::size_t bytes =
        (grid->building ? 32 : 2) * grid->size() + 1024 + 256 * made->spec.obstacles.size() +
        (grid->true_floor ? grid->size() + 256 * grid->true_floor->narrows.size() : 0);
    made->hash = made->drawing_hash = key;
    if (grid->size() <= most_cells_compared && !grid->building) {
      made->hash = content_hash(made->plan);
      grid = grids_.get(made->hash, [&] { return decltype(grids_)::Made{grid, bytes}; });
    }
    made->empty_room = is_empty_room(*grid);
    return decltype(places_)::Made{std::move(made), bytes};
  });
}

std::shared_ptr<const Cells> Places::cells(const Place& place, const Value* area,
                                           const PointValue& setting, Among among,
                                           const Cells& except) const {
  const std::uint64_t key =
      mix(place.hash + static_cast<std::uint64_t>(among), area == nullptr ? 0 : hash_of(*area));
  const std::optional<Levels> levels = levels_of(place.plan, setting);
  return areas_.get(mix_cells(mix_levels(key, levels), except), [&] {
    const Area given = area == nullptr ? Area{} : area_of(*area);
    Cells made = levels ? cells_on(place.plan, *levels, area != nullptr ? &given : nullptr,
                                   setting.key(), among)
                 : area == nullptr ? floor_cells(*place.plan.grid)
                                   : cells_in(place.plan, given, setting.key(), among);
    if (!except.empty()) {
      std::erase_if(made, [&](CellIndex cell) {
        return std::binary_search(except.begin(), except.end(), cell);
      });
    }
    const std::size_t bytes = made.capacity() * sizeof(CellIndex);
    return decltype(areas_)::Made{std::make_shared<const Cells>(std::move(made)), bytes};
  });
}

std::shared_ptr<const Cells> Places::cells_barring(const Place& place,
                                                   const PointValue& area) const {
  const std::optional<Levels> levels = levels_of(place.plan, area);
  return areas_.get(mix_levels(mix(place.hash - 1, hash_of(area.get())), levels), [&] {
    auto made = std::make_shared<const Cells>(
        levels ? cells_barring_on(place.plan, *levels, area_of(area.get()), area.key())
               : throng::cells_barring(place.plan, area_of(area.get()), area.key()));
    return decltype(areas_)::Made{made, made->capacity() * sizeof(CellIndex)};
  });
}

std::shared_ptr<const std::vector<double>> Places::field_values(const Place& place,
                                                                const PointValue& file) const {
  const Value& path = file.get();
  return fields_.get(mix(place.hash, hash_of(path)), [&] {
    auto made = std::make_shared<const std::vector<double>>(
        read_field_values(file_named(path.text), *place.plan.grid, file.key()));
    return decltype(fields_)::Made{made, made->size() * sizeof(double)};
  });
}

std::shared_ptr<const std::vector<float>> Places::field_frames(const Place& place,
                                                               const PointValue& file) const {
  return frames_.get(mix(place.hash, hash_of(file.get())), [&] {
    auto made = std::make_shared<const std::vector<float>>(
        read_field_frames(file_named(file.text()), *place.plan.grid, file.key()));
    return decltype(frames_)::Made{made, made->size() * sizeof(float)};
  });
}

}  // namespace throng
