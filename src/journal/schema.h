#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "outputs/record.h"
#include "points/experiment.h"

namespace throng {

/// What each stored run of a study holds.
struct Schema {
  std::vector<OutputSpec> outputs;
  std::vector<std::string> maps;
  /// Of all points together. A stored run has a value for each, and NaN where its point lacks one.
  std::vector<std::string> exit_names;
  std::vector<std::string> crowd_names;
  double sample_interval = 0;  ///< seconds

  /// Of Axis::exit, Axis::crowd or Axis::storey.
  [[nodiscard]] const std::vector<std::string>& names(Axis axis) const;
  /// Throws InputError if there is no such output.
  [[nodiscard]] std::size_t index_of(const std::string& output) const;
};

/// What only the runs themselves can tell about the shape of their file.
struct Extents {
  std::uint32_t samples = 0;  ///< in the longest series
  std::uint32_t people = 0;   ///< in the longest list of people
  bool gaps = false;          ///< a count lacks some exit or crowd, so it cannot be an integer

  void include(const Extents& other);
};

/// Turns the records of one schema into those of another. Outputs, exits and crowds are matched by
/// name, since another release records other outputs, and another point has other exits.
class RecordConverter {
 public:
  RecordConverter() = default;
  /// `from` has every output of `to`, which must outlive the converter.
  RecordConverter(const Schema& from, const Schema& to);

  /// Returns `record` if nothing moves, and otherwise `scratch`.
  const RunRecord& apply(const RunRecord& record, RunRecord& scratch) const;

 private:
  const Schema* to_ = nullptr;  ///< null if nothing moves
  /// For each name of `to`, its place in a record; past the end if it has none.
  std::vector<std::size_t> output_places_;
  std::vector<std::size_t> exit_places_;
  std::vector<std::size_t> crowd_places_;
  std::vector<std::size_t> storey_places_;
};

/// A study as its journals and the other ranks know it.
struct StoredStudy {
  int rules_version = 0;
  /// Marks the batches of this study in a journal. `text` and the candidates have no part in it.
  std::uint64_t fingerprint = 0;
  StudyInputs inputs;
  Schema schema;
  std::string text;
};

/// Adds the rules' version and the fingerprint.
StoredStudy stored_form(StudyInputs inputs, Schema schema, std::string text);

/// Throws InputError, naming `file` and both versions, unless these are this program's rules.
void require_current_rules(int version, const std::string& file);

template <class Archive>
void fields(Archive& archive, OutputSpec& output) {
  archive(output.name, output.units, output.long_name, output.axis, output.whole);
  if (output.axis == Axis::storey) archive(output.storeys);
}
template <class Archive>
void fields(Archive& archive, Schema& schema) {
  archive(schema.outputs, schema.maps, schema.exit_names, schema.crowd_names,
          schema.sample_interval);
}
template <class Archive>
void fields(Archive& archive, StudyInputs::File& file) {
  archive(file.name, file.bytes);
}
template <class Archive>
void fields(Archive& archive, StoredStudy& study) {
  archive(study.rules_version, study.fingerprint, study.inputs.settings, study.inputs.files,
          study.schema, study.text);
}

}  // namespace throng
