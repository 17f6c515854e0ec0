#include "engine/scenario.h"

#include "language/own_model.h"

namespace throng {

TraceKind Scenario::trace_in_use() const {
  const bool read =
      couples(rules.k_d, &Couplings::k_d) || (own && own->reads(language::Input::trace));
  return read ? rules.trace : TraceKind::none;
}

}  // namespace throng
