#pragma once

#include <optional>

#include "points/defaults.h"
#include "points/study_files.h"
#include "study/study_parts.h"

// Reads the settings that do not vary, which decide what the points are.
namespace throng {

Units read_units(const Document& document);
StudyOutline read_outline(const Document& document, const Defaults& defaults);

/// A table's columns become the document's factors, and its file is put into a canonical form.
std::optional<Design> read_design(Document& document, const Defaults& defaults,
                                  std::uint64_t master_seed, StudyFiles& files);

}  // namespace throng
