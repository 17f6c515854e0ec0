#include "journal/schema.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <unordered_map>
#include <utility>

#include "base/input_error.h"
#include "base/names.h"
#include "base/version.h"
#include "files/bytes.h"

namespace throng {
namespace {

std::vector<std::size_t> places_in(const std::vector<std::string>& have,
                                   const std::vector<std::string>& wanted) {
  std::unordered_map<std::string_view, std::size_t> known;
  for (std::size_t place = 0; place < have.size(); ++place) known.emplace(have[place], place);
  std::vector<std::size_t> places;
  places.reserve(wanted.size());
  for (const std::string& name : wanted) {
    const auto found = known.find(name);
    places.push_back(found == known.end() ? have.size() : found->second);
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

const std::vector<std::string>& Schema::names(Axis axis) const {
  if (axis != Axis::storey) return axis == Axis::exit ? exit_names : crowd_names;
  static const std::vector<std::string> none;
  const auto output = std::ranges::find(outputs, axis, &OutputSpec::axis);
  return output == outputs.end() ? none : output->storeys;
}

std::size_t Schema::index_of(const std::string& output) const {
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    if (outputs[index].name == output) return index;
  }
  throw InputError(output, "no run has this result", "");
}

void Extents::include(const Extents& other) {
  samples = std::max(samples, other.samples);
  people = std::max(people, other.people);
  gaps = gaps || other.gaps;
}

RecordConverter::RecordConverter(const Schema& from, const Schema& to) {
  const std::vector<std::string> have = names_of(from.outputs);
  const std::vector<std::string> wanted = names_of(to.outputs);
  if (have == wanted && from.exit_names == to.exit_names && from.crowd_names == to.crowd_names &&
      from.names(Axis::storey) == to.names(Axis::storey)) {
    return;
  }
  to_ = &to;
  output_places_ = places_in(have, wanted);
  exit_places_ = places_in(from.exit_names, to.exit_names);
  crowd_places_ = places_in(from.crowd_names, to.crowd_names);
  storey_places_ = places_in(from.names(Axis::storey), to.names(Axis::storey));
  for (std::size_t index = 0; index < wanted.size(); ++index) {
    if (output_places_[index] == have.size()) {
      throw InputError(wanted[index], "no run has this result", "");
    }
  }
}

const RunRecord& RecordConverter::apply(const RunRecord& record, RunRecord& scratch) const {
  if (to_ == nullptr) return record;
  scratch.values.clear();
  scratch.ends.clear();
  for (std::size_t index = 0; index < output_places_.size(); ++index) {
    const std::span<const double> values = record.output(output_places_[index]);
    const Axis axis = to_->outputs[index].axis;
    if (is_named(axis)) {
      for (const std::size_t place : axis == Axis::exit    ? exit_places_
                                     : axis == Axis::crowd ? crowd_places_
                                                           : storey_places_) {
        scratch.values.push_back(place < values.size() ? values[place]
                                                       : std::numeric_limits<double>::quiet_NaN());
      }
    } else {
      scratch.values.insert(scratch.values.end(), values.begin(), values.end());
    }
    scratch.end_output();
  }
  return scratch;
}

StoredStudy stored_form(StudyInputs inputs, Schema schema, std::string text) {
  StoredStudy stored{
      .rules_version = rules_version, .inputs = std::move(inputs), .schema = std::move(schema)};
  stored.fingerprint = fingerprint_of(encode(stored));
  stored.text = std::move(text);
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
