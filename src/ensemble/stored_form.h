#pragma once

#include "journal/schema.h"
#include "study/study.h"

namespace throng {

/// The records of one point's runs, as the engine gives them.
Schema schema_of(const PointSetup& setup);
/// The records of all points, as this release journals them.
Schema schema_of(const Study& study);

StoredStudy stored_form(const Study& study);

}  // namespace throng
