#include "points/experiment.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/mix.h"
#include "base/random.h"
#include "points/canonical.h"
#include "points/outline.h"
#include "points/point_settings.h"
#include "points/search_table.h"
#include "points/together.h"
#include "settings/limits.h"
#include "values/words.h"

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

InputError with_file(const InputError& error, const std::string& file) {
  const Source& source = error.source();
  if (!source.file.empty()) return error;
  return error.at(source.line == command_line ? Source{file + " (command line)", 0}
                                              : Source{file, source.line});
}

}  // namespace

struct Experiment::Parts {
  Parts(std::string study_text, std::string name, StudyFiles files, const Overrides& overrides)
      : file(std::move(name)), text(std::move(study_text)) {
    for (const auto& [given, bytes] : overrides.files) files.replace(given, bytes);
    try {
      Document document = read_document(text);
      for (const std::string& assignment : overrides.assignments)
        apply_override(document, assignment);
      if (overrides.seeds) apply_override(document, fmt::format("run.seeds={}", *overrides.seeds));
      link_sweep(document);
      const Units units = read_units(document);
      Defaults defaults(units, document);
      outline = read_outline(document, defaults);
      search = read_search(document, outline, units, files);
      std::optional<Design> design;
      if (!search) design = read_design(document, defaults, outline.master_seed, files);
      files.load_all(document);
      space = std::make_shared<const PointSpace>(
          std::move(document), units, std::move(defaults), std::move(design),
          search ? trial_points(*search) : std::vector<Candidate>{});
      if (search) first_runs.resize(space->size() + 1);
      check_run_count(*space, outline.seeds);
      inputs = {canonical_text(*space), files.release()};
      varied = varied_keys(*space);
    } catch (const InputError& error) {
      throw with_file(error, file);
    }
  }

  std::string file;  ///< for messages
  std::string text;
  StudyOutline outline;
  std::shared_ptr<const PointSpace> space;
  StudyInputs inputs;
  std::vector<VariedKey> varied;
  std::optional<SearchRequest> search;
  std::vector<std::uint64_t> first_runs;  ///< in a search: of each point, and then their number
};

Experiment::Experiment(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

Experiment Experiment::parse(std::string text, const std::filesystem::path& file,
                             const Overrides& overrides) {
  return Experiment(std::make_shared<const Parts>(std::move(text), file.string(),
                                                  StudyFiles(file.parent_path()), overrides));
}

Experiment Experiment::from_inputs(StudyInputs inputs) {
  Experiment study(std::make_shared<const Parts>(std::move(inputs.settings), "stored settings",
                                                 StudyFiles(std::move(inputs.files)), Overrides{}));
  return inputs.candidates.empty() ? study : study.with_candidates(std::move(inputs.candidates));
}

Experiment Experiment::with_candidates(std::vector<Candidate> candidates) const {
  if (search() == nullptr) throw InputError("search", "is missing, but has candidates", "");
  auto parts = std::make_shared<Parts>(*parts_);
  parts->space = std::make_shared<const PointSpace>(
      space().document(), units(), space().defaults(), std::nullopt,
      candidates.empty() ? trial_points(*search()) : candidates);
  parts->inputs.candidates = std::move(candidates);
  parts->first_runs = {0};
  for (const Candidate& point : parts->space->listed())
    parts->first_runs.push_back(parts->first_runs.back() + point.runs);
  return Experiment(std::move(parts));
}

Experiment Experiment::continuing(const Experiment& stored) const {
  Defaults defaults = space().defaults();
  if (!defaults.adopt_corrected_rules(stored.space().defaults())) return *this;
  auto parts = std::make_shared<Parts>(*parts_);
  parts->space = std::make_shared<const PointSpace>(
      space().document(), units(), std::move(defaults), space().design(), space().listed());
  parts->inputs.settings = canonical_text(*parts->space);
  return Experiment(std::move(parts));
}

const PointSpace& Experiment::space() const { return *parts_->space; }
const StudyInputs& Experiment::inputs() const { return parts_->inputs; }
const std::string& Experiment::text() const { return parts_->text; }
const std::string& Experiment::title() const { return parts_->outline.title; }
Units Experiment::units() const { return parts_->space->units(); }
std::uint64_t Experiment::point_count() const { return parts_->space->size(); }
std::uint64_t Experiment::seeds() const { return parts_->outline.seeds; }
bool Experiment::shares_seeds() const { return parts_->outline.shared_seeds; }
bool Experiment::skips_invalid() const {
  return parts_->outline.skips_invalid || search() != nullptr;
}
std::uint64_t Experiment::run_group_limit() const { return parts_->outline.run_group_limit; }
const std::vector<VariedKey>& Experiment::varied() const { return parts_->varied; }
const AnalysisRequest& Experiment::analysis() const { return parts_->outline.analysis; }
const ReportRequest& Experiment::report() const { return parts_->outline.report; }
const std::optional<PrecisionRequest>& Experiment::precision() const {
  return parts_->outline.precision;
}

const Design* Experiment::design() const {
  const std::optional<Design>& design = parts_->space->design();
  return design ? &*design : nullptr;
}

const SearchRequest* Experiment::search() const {
  return parts_->search ? &*parts_->search : nullptr;
}

std::uint64_t Experiment::seeds_at(std::uint64_t point) const {
  return run_number({point + 1, 0}) - run_number({point, 0});
}

RunAddress Experiment::address(std::uint64_t run) const {
  const std::vector<std::uint64_t>& firsts = parts_->first_runs;
  if (firsts.empty()) return {run / seeds(), run % seeds()};
  const auto first = std::upper_bound(firsts.begin(), firsts.end(), run) - 1;
  return {static_cast<std::uint64_t>(first - firsts.begin()), run - *first};
}

std::uint64_t Experiment::run_number(RunAddress at) const {
  const std::vector<std::uint64_t>& firsts = parts_->first_runs;
  return (firsts.empty() ? at.point * seeds() : firsts.at(at.point)) + at.replicate;
}

std::uint64_t Experiment::seed_group(std::uint64_t point) const {
  return shares_seeds() ? 0 : parts_->space->sample_of(point);
}

std::uint64_t Experiment::seed(RunAddress at) const {
  return run_seed(parts_->outline.master_seed, seed_group(at.point), at.replicate);
}

std::vector<Scalar> Experiment::requested(std::uint64_t point) const {
  const PointSpace& space = *parts_->space;
  std::vector<Scalar> values;
  values.reserve(varied().size());
  const auto& variants = space.document().variants;
  const std::size_t variant = space.variant_of(point);
  if (!variants.empty()) values.emplace_back(variants[variant].name);
  const std::vector<double> levels = space.levels_of(point);
  for (std::size_t i = 0; i < levels.size(); ++i) {
    values.push_back(level_value(*space.axes()[i].dimension, levels[i]));
  }
  return values;
}

std::string Experiment::describe(std::uint64_t point) const {
  const std::vector<Scalar> values = requested(point);
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const VariedKey& key = varied()[i];
    const bool sampled = key.values.empty() && key.type == VariedKey::Type::number;
    parts.push_back(key.key + " = " +
                    (sampled ? fmt::format("{:.6g}", std::get<double>(values[i]))
                             : shortened(to_text(values[i]))));
  }
  return join(parts, ", ");
}

std::uint64_t Experiment::identity(std::uint64_t point) const {
  const PointSettings settings(space(), point);
  return mix(mix(settings.hash(), seed_group(point)),
             static_cast<std::uint64_t>(settings.last_step()));
}

std::int64_t Experiment::last_step(std::uint64_t point) const {
  return PointSettings(space(), point).last_step();
}

InputError Experiment::in_file(const InputError& error) const {
  return with_file(error, parts_->file);
}

InputError Experiment::at_point(const InputError& error, std::uint64_t point) const {
  Source source = error.source();
  if (source.file.empty() && source.line == 0) {
    // A fault in the settings themselves has its line, so these can be resolved.
    source.line = PointSettings(space(), point).line_of(error.key());
  }
  std::string remedy = error.remedy();
  if (point_count() > 1) remedy += fmt::format("\n  At point {}: {}", point, describe(point));
  return in_file({error.key(), error.problem(), remedy, source});
}

}  // namespace throng
