#include "study/study.h"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "base/random.h"
#include "design/mix.h"
#include "points/outline.h"
#include "settings/limits.h"
#include "study/preview.h"
#include "study/study_parts.h"

namespace throng {
namespace {

Scalar level_value(const Dimension& dimension, double level) {
  if (dimension.options.empty()) return level;
  return scalar_of(dimension.options[static_cast<std::size_t>(level)], true);
}

std::vector<VariedKey> varied_keys(const PointSpace& space) {
  const Document& document = space.document();
  std::vector<VariedKey> keys;
  if (!document.variants.empty()) {
    keys.push_back({"variant", "1", "variant", VariedKey::Type::text});
    for (const auto& variant : document.variants) keys.back().values.emplace_back(variant.name);
  }
  for (const Dimension& swept : document.sweep) {
    std::vector<Scalar>& values = keys.emplace_back(swept.described(space.units())).values;
    values.reserve(swept.levels.size());
    for (const double level : swept.levels) values.push_back(level_value(swept, level));
  }
  for (const Dimension& factor : document.factors) keys.push_back(factor.described(space.units()));
  return keys;
}

void check_run_count(const PointSpace& space, std::uint64_t seeds) {
  if (space.size() * seeds <= limits::runs) return;
  int line = 0;
  for (const auto& [key, value] : space.document().base) {
    if (key.text() == "run.seeds") line = value.line;
  }
  throw InputError("run.seeds",
                   fmt::format("{} points of {} runs are more than the limit of {} runs",
                               space.size(), seeds, limits::runs),
                   "Take fewer seeds or points.", {"", line});
}

std::shared_ptr<Study::Parts> read_parts(std::string text, std::string file, StudyFiles files,
                                         const Overrides& overrides) {
  auto parts = std::make_shared<Study::Parts>();
  parts->file = std::move(file);
  parts->text = std::move(text);
  try {
    Document document = read_document(parts->text);
    for (const std::string& assignment : overrides.assignments)
      apply_override(document, assignment);
    if (overrides.seeds) apply_override(document, fmt::format("run.seeds={}", *overrides.seeds));
    const Units units = read_units(document);
    Defaults defaults(units, document);
    parts->outline = read_outline(document, defaults);
    std::optional<Design> design =
        read_design(document, defaults, parts->outline.master_seed, files);
    files.load_all(document);
    const PointSpace& space =
        parts->space.emplace(std::move(document), units, std::move(defaults), std::move(design));
    check_run_count(space, parts->outline.seeds);
    parts->inputs =
        std::make_shared<const StudyInputs>(StudyInputs{canonical_text(space), files.release()});
    parts->places.emplace(parts->inputs);
    parts->varied = varied_keys(space);
  } catch (const InputError& error) {
    throw in_file(error, parts->file);
  }
  return parts;
}

const PointSpace& space_holding(const Study& study, std::uint64_t point) {
  if (point < study.point_count()) return *study.parts().space;
  throw std::out_of_range(fmt::format("the study has no point {}", point));
}

}  // namespace

InputError in_file(const InputError& error, const std::string& file) {
  const Source& source = error.source();
  if (!source.file.empty()) return error;
  return error.at(source.line == command_line ? Source{file + " (command line)", 0}
                                              : Source{file, source.line});
}

InputError at_point(const InputError& error, const Study& study, std::uint64_t point) {
  Source source = error.source();
  if (source.file.empty() && source.line == 0) {
    // A fault in the settings themselves has its line, so these can be resolved.
    source.line = PointSettings(*study.parts().space, point).line_of(error.key());
  }
  std::string remedy = error.remedy();
  if (study.point_count() > 1) {
    remedy += fmt::format("\n  At point {}: {}", point, describe_point(study, point));
  }
  return in_file({error.key(), error.problem(), remedy, source}, study.parts().file);
}

ResolvedPoint::ResolvedPoint(const Study& study, std::uint64_t point) try
    : settings(space_holding(study, point), point),
      place(study.parts().places->place(settings)),
      setup(set_up_point(settings, *study.parts().places, *place)) {
} catch (const InputError& error) {
  throw at_point(error, study, point);
}

Study::Study(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

Study Study::load(const std::filesystem::path& file, const Overrides& overrides) {
  return parse(read_input_file(file, limits::study_bytes, ""), file, overrides);
}

Study Study::parse(std::string text, const std::filesystem::path& file,
                   const Overrides& overrides) {
  const Study study(
      read_parts(std::move(text), file.string(), StudyFiles(file.parent_path()), overrides));
  study.parts_->survey = survey_study(study);
  return study;
}

Study Study::from_inputs(StudyInputs inputs) {
  return Study(read_parts(std::move(inputs.settings), "stored settings",
                          StudyFiles(std::move(inputs.files)), {}));
}

const StudyInputs& Study::inputs() const { return *parts_->inputs; }
const std::string& Study::text() const { return parts_->text; }
const std::string& Study::title() const { return parts_->outline.title; }
Units Study::units() const { return parts_->space->units(); }
std::uint64_t Study::point_count() const { return parts_->space->size(); }
std::uint64_t Study::seeds() const { return parts_->outline.seeds; }
std::uint64_t Study::run_group_limit() const { return parts_->outline.run_group_limit; }
const std::vector<VariedKey>& Study::varied() const { return parts_->varied; }
const AnalysisRequest& Study::analysis() const { return parts_->outline.analysis; }
const std::optional<PrecisionRequest>& Study::precision() const {
  return parts_->outline.precision;
}

const Design* Study::design() const {
  const std::optional<Design>& design = parts_->space->design();
  return design ? &*design : nullptr;
}

const StudySurvey& Study::survey() const {
  const std::lock_guard lock(parts_->survey_mutex);
  if (!parts_->survey) parts_->survey = survey_study(*this);
  return *parts_->survey;
}

std::uint64_t Study::seed_group(std::uint64_t point) const {
  return parts_->space->sample_of(point);
}

std::uint64_t Study::seed(RunAddress at) const {
  return run_seed(parts_->outline.master_seed, seed_group(at.point), at.replicate);
}

std::vector<Scalar> Study::requested(std::uint64_t point) const {
  const PointSpace& space = space_holding(*this, point);
  std::vector<Scalar> values;
  values.reserve(varied().size());
  const auto& variants = space.document().variants;
  if (!variants.empty()) values.emplace_back(variants[space.variant_of(point)].name);
  const std::vector<double> levels = space.levels_of(point);
  for (std::size_t i = 0; i < levels.size(); ++i) {
    values.push_back(level_value(*space.axes()[i].dimension, levels[i]));
  }
  return values;
}

std::vector<Scalar> Study::effective(std::uint64_t point) const {
  std::vector<Scalar> values = requested(point);
  const auto& axes = parts_->space->axes();
  const std::size_t first = values.size() - axes.size();
  std::optional<ResolvedPoint> resolved;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (!varied()[first + i].rounded) continue;
    if (!resolved) resolved.emplace(*this, point);
    auto& number = std::get<double>(values[first + i]);
    number = effective_number({resolved->settings, *parts_->places, *resolved->place},
                              resolved->setup.scenario, axes[i].dimension->key, number);
  }
  return values;
}

std::vector<ResolvedSetting> Study::settings(std::uint64_t point) const {
  const ResolvedPoint resolved(*this, point);
  std::vector<ResolvedSetting> list;
  for (const TableSpec& table : setting_tables()) {
    const auto& sections = resolved.settings.sections(table.id);
    for (std::size_t index = 0; index < sections.size(); ++index) {
      const Section& section = *sections[index];
      for (const SettingSpec& spec : table.settings) {
        const Value* value = resolved.settings.find(section, spec);
        if (value == nullptr || spec.scope == Scope::study) continue;
        const bool idle = spec.needs.holds != nullptr && !spec.needs.holds(resolved.setup, index);
        if (idle && !resolved.settings.given(section.slot(spec))) continue;
        list.push_back({Key{&table, section.name, &spec}.text(), scalar_of(*value),
                        spec.type == SettingType::whole && value->text.empty(),
                        resolved.settings.given(section.slot(spec))});
      }
    }
  }
  return list;
}

PointSetup Study::setup(std::uint64_t point) const {
  ResolvedPoint resolved(*this, point);
  return std::move(resolved.setup);
}

std::uint64_t Study::identity(std::uint64_t point) const {
  return mix(PointSettings(space_holding(*this, point), point).hash(), seed_group(point));
}

}  // namespace throng
