#include "engine/scenario.h"

#include "language/own_model.h"

namespace throng {

double Scenario::constant(std::string_view name, std::size_t crowd) const {
  if (!own) return 0;
  for (const language::Constant& known : own->definitions.constants) {
    if (known.name == name) return known.of_crowd[known.of_crowd.size() > 1 ? crowd : 0];
  }
  return 0;
}

TraceKind Scenario::trace_in_use() const {
  const bool read =
      couples(rules.k_d, &Couplings::k_d) || (own && own->reads(language::Input::trace));
  return read ? rules.trace : TraceKind::none;
}

}  // namespace throng
