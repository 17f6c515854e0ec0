#include "journal/schema.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/input_error.h"
#include "base/version.h"
#include "files/bytes.h"

namespace throng {
namespace {

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const Named& item : items) names.push_back(item.name);
  return names;
}

std::vector<std::size_t> places_in(const std::vector<std::string>& have,
                                   const std::vector<std::string>& wanted) {
  std::vector<std::size_t> places;
  places.reserve(wanted.size());
  for (const std::string& name : wanted) {
    places.push_back(std::find(have.begin(), have.end(), name) - have.begin());
  }
  return places;
}

/// 64-bit FNV-1a.
std::uint64_t fingerprint_of(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  return hash;
}

}  // namespace

std::size_t Schema::index_of(const std::string& output) const {
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    if (outputs[index].name == output) return index;
  }
  throw InputError(output, "no run has this result", "");
}

Schema schema_of(const Study& study) {
  const Recording recording = study.setup(0).recording;
  const StudySurvey& survey = study.survey();
  return {.outputs = declared_outputs(recording),
          .maps = recording.maps,
          .exit_names = survey.exit_names,
          .crowd_names = survey.crowd_names,
          .sample_interval = survey.sample_interval};
}

void Extents::include(const Extents& other) {
  samples = std::max(samples, other.samples);
  people = std::max(people, other.people);
  gaps = gaps || other.gaps;
}

NameOrder::NameOrder(const std::vector<std::string>& exit_names,
                     const std::vector<std::string>& crowd_names, const Schema& schema) {
  if (exit_names == schema.exit_names && crowd_names == schema.crowd_names) return;
  schema_ = &schema;
  exit_places_ = places_in(exit_names, schema.exit_names);
  crowd_places_ = places_in(crowd_names, schema.crowd_names);
}

NameOrder::NameOrder(const Scenario& scenario, const Schema& schema)
    : NameOrder(names_of(scenario.plan->exits), names_of(scenario.crowds), schema) {}

const RunRecord& NameOrder::apply(const RunRecord& record, RunRecord& scratch) const {
  if (schema_ == nullptr) return record;
  scratch.values.clear();
  scratch.ends.clear();
  for (std::size_t index = 0; index < schema_->outputs.size(); ++index) {
    const std::span<const double> values = record.output(index);
    const Axis axis = schema_->outputs[index].axis;
    if (axis == Axis::exit || axis == Axis::crowd) {
      for (const std::size_t place : axis == Axis::exit ? exit_places_ : crowd_places_) {
        scratch.values.push_back(place < values.size() ? values[place]
                                                       : std::numeric_limits<double>::quiet_NaN());
      }
    } else {
      scratch.values.insert(scratch.values.end(), values.begin(), values.end());
    }
    scratch.ends.push_back(static_cast<std::uint32_t>(scratch.values.size()));
  }
  return scratch;
}

StoredStudy stored_form(const Study& study) {
  StoredStudy stored{
      .rules_version = rules_version, .inputs = study.inputs(), .schema = schema_of(study)};
  stored.fingerprint = fingerprint_of(encode(stored));
  stored.text = study.text();
  return stored;
}

void require_current_rules(int version, const std::string& file) {
  if (version == rules_version) return;
  throw InputError("",
                   fmt::format("its runs follow rules version {}, and this program has rules "
                               "version {}, which would give other trajectories",
                               version, rules_version),
                   "Use the release of Throng that made them, or run the study again into another "
                   "file. Finished results can still be summarised and analysed.",
                   {file});
}

}  // namespace throng
