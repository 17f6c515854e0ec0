// libFuzzer targets for the readers of users' files. $THRONG_FUZZ_TARGET chooses one. A reader may
// refuse its input with an InputError; anything else that it throws, or any fault, is a finding.

#include <png.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/input_error.h"
#include "language/own_model.h"
#include "plans/audit.h"
#include "plans/geometry.h"
#include "plans/text.h"
#include "points/design_table.h"
#include "space/routes.h"

namespace throng {
namespace {

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

PlanSpec spec_of(const std::string& bytes) {
  PlanSpec spec;
  spec.file = PlanFile{"plan", std::make_shared<const std::string>(bytes)};
  return spec;
}

void check_plan(const PlanSpec& spec) {
  const Plan plan = build_plan(spec);
  const FloorPlan& grid = *plan.grid;
  for (CellIndex cell = 0; cell < grid.size(); ++cell) {
    for (int direction = 0; direction < direction_count; ++direction) {
      if ((grid.passable[cell] >> direction & 1U) == 0) continue;
      const CellIndex next = grid.neighbour(cell, direction);
      require(grid.kinds[next] != CellKind::wall, "a step leads into a wall");
      require((grid.passable[next] >> (direction ^ 1) & 1U) != 0, "a step has no way back");
    }
  }
  const Cells exits = exit_cells(grid);
  require(std::ssize(exits) == std::count(grid.kinds.begin(), grid.kinds.end(), CellKind::exit),
          "an exit cell has no exit, or two");
  // The rest costs a hundred times as much as reading, so only some inputs get it.
  if (grid.size() > 400 || hash_of(*spec.file->bytes) % 32 != 0) return;
  const StaticField field = make_static_field(grid, {FieldKind::corner}, exits, {});
  require(!find_trap(grid, field, exits), "the corner field has a trap");
  const Audit audit = audit_plan(plan);
  require(!audit_text(plan, audit).empty() && !audit_svg(plan, audit).empty(), "no audit");
}

void fuzz_map(const std::string& bytes) { check_plan(spec_of(bytes)); }

/// Cells grow with the plan, or the time would go into filling huge grids.
void fuzz_wkt(const std::string& bytes) {
  PlanSpec spec = spec_of(bytes);
  try {
    plans::Shape all;
    for (const plans::WktMember& member : plans::parse_wkt(plans::plain_text(bytes))) {
      for (const plans::Shape& part : member.parts) all.insert(all.end(), part.begin(), part.end());
    }
    if (!all.empty()) spec.cell_size = length(bounds(all).high - bounds(all).low) / 12;
  } catch (const plans::GeometryError&) {
    spec.cell_size = 1e6;
  }
  check_plan(spec);
}

/// Seeds are text: a first line that ends in a brace gets the binary start of a .npy file.
void fuzz_numpy(const std::string& bytes) {
  const std::size_t end = bytes.find("}\n");
  const std::string version_and_length{'\1', '\0', static_cast<char>(end + 2), '\0'};
  check_plan(spec_of("\x93NUMPY" + (end < 254 ? version_and_length : "") + bytes));
}

/// Checksums would stop nearly any mutation, so each byte becomes a pixel of a sound image.
void fuzz_image(const std::string& bytes) {
  constexpr std::size_t width = 16;
  if (bytes.size() < width) return;
  std::string pixels;
  for (const char byte : bytes) {
    for (const int shift : {4, 2, 0}) pixels += static_cast<char>((byte >> shift & 3) * 85);
  }
  png_image image{nullptr, PNG_IMAGE_VERSION, width, static_cast<png_uint_32>(bytes.size() / width),
                  PNG_FORMAT_RGB};
  std::string file(2 * pixels.size() + 1000, '\0');
  png_alloc_size_t size = file.size();
  require(png_image_write_to_memory(&image, file.data(), &size, 0, pixels.data(), 0, nullptr) != 0,
          "no image");
  PlanSpec spec = spec_of(file.substr(0, size));
  spec.scale = 0.1 * static_cast<double>(1 + bytes.size() % 4);
  if (bytes.size() % 3 == 0) spec.colours = {{"exit", "#00ff00"}};
  check_plan(spec);
}

void fuzz_field(const std::string& bytes) {
  PlanSpec room;
  room.room = {1.2, 0.8};
  room.exits.push_back({"door", {}, Wall::west, 0.4});
  const Plan plan = build_plan(room);
  FieldSpec field{FieldKind::file};
  field.values = std::make_shared<const std::vector<double>>(read_field_values(
      {"field", std::make_shared<const std::string>(bytes)}, *plan.grid, "field"));
  make_static_field(*plan.grid, field, exit_cells(*plan.grid), {});
}

/// A result file stores the table as plain CSV, which must read back as the same columns.
void fuzz_design(const std::string& bytes) {
  const auto plain = [](const std::string& text) {
    Document document;
    return design_table_text(read_design_table(text, Value::of_text("points.csv"), document));
  };
  const std::string stored = plain(bytes);
  try {
    require(plain(stored) == stored, "a stored table changes when it is read");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("a stored table is refused: ") + error.what());
  }
}

/// The text stands in each place that a formula can, and a program must stay within its columns.
void fuzz_formula(const std::string& bytes) {
  const language::Formula formula{"formula", bytes};
  language::Definitions given{
      .surroundings = {.crowds = {"a", "b", "c"},
                       .neighbours = 8,
                       .has_trace = true,
                       .has_groups = true},
      .constants = {{"k", {2}}, {"own_k", {1, 2, 3}}},
      .fields = {{.name = "f", .per_crowd = true, .value = {"f", "g"}},
                 {.name = "g", .value = {"g", "x"}}},
      .states = {{"s"}},
      .terms = {{"term", "1"}},
      .metrics = {{.over = language::Over::rows, .value = {"metric", "1"}}}};
  const std::array places{&given.terms[0], &given.fields[1].value, &given.states[0].start,
                          &given.rules.friction, &given.metrics[0].value};
  *places[bytes.size() % 8 < 4 ? 0 : bytes.size() % 8 - 3] = formula;
  const language::OwnModel model(given);
  for (const language::Program* program :
       {&model.choice, &model.fields[1].value, &model.start, &model.friction, &model.metrics[0]}) {
    for (const kernels::Instruction& step : program->code) {
      require(std::max({step.result, step.a, step.b, step.c}) < program->columns,
              "an operation leaves the columns");
    }
    for (const language::Load& load : program->loads) {
      require(load.column + (load.around ? 8U : 0U) < program->columns,
              "a load leaves the columns");
    }
  }
}

struct Target {
  std::string_view name;
  void (*fuzz)(const std::string&);
};

constexpr std::array<Target, 7> targets{{{"map", fuzz_map},
                                         {"wkt", fuzz_wkt},
                                         {"numpy", fuzz_numpy},
                                         {"image", fuzz_image},
                                         {"field", fuzz_field},
                                         {"design", fuzz_design},
                                         {"formula", fuzz_formula}}};

const Target& chosen_target() {
  const char* name = std::getenv("THRONG_FUZZ_TARGET");
  for (const Target& target : targets) {
    if (name != nullptr && target.name == name) return target;
  }
  throw std::invalid_argument("THRONG_FUZZ_TARGET must name a folder of tests/fuzz/seeds");
}

}  // namespace
}  // namespace throng

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    throng::chosen_target().fuzz({data, data + size});
  } catch (const throng::InputError& error) {
    throng::require(!error.problem().empty(), "a refusal names no cause");
  }
  return 0;
}
