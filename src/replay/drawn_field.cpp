#include "replay/drawn_field.h"

#include <limits>

#include "engine/fields.h"
#include "language/own_model.h"

namespace throng {

void read_drawn_field(const RunView& run, std::string_view name, std::vector<float>& values) {
  read_field(run, name, values);
  for (CellIndex cell = 0; cell < values.size(); ++cell) {
    if (run.scenario.plan->kinds[cell] == CellKind::wall || values[cell] == language::far_away) {
      values[cell] = std::numeric_limits<float>::quiet_NaN();
    }
  }
}

std::string hazard_field(const Scenario& scenario) {
  if (!scenario.own) return {};
  for (const language::Load& load : scenario.own->removed.loads) {
    if (load.input == language::Input::field) {
      return scenario.own->definitions.fields[load.index].name;
    }
  }
  return {};
}

bool removes_people(const Scenario& scenario) {
  return scenario.own && !scenario.own->removed.empty();
}

}  // namespace throng
