#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <span>

#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/readable.h"
#include "cli/study_options.h"
#include "ensemble/estimate.h"
#include "files/files.h"
#include "plans/building_plan.h"
#include "points/study_files.h"
#include "search/methods.h"
#include "settings/limits.h"
#include "settings/presets.h"
#include "study/grid_auditor.h"
#include "study/openings.h"
#include "study/preview.h"
#include "study/stair_notes.h"
#include "values/words.h"

namespace throng::cli {
namespace {

void print_item(std::string_view label, std::string_view text) {
  fmt::print("{:<10}{}\n", label, text);
}

std::string swept_values(const VariedKey& key) {
  constexpr std::size_t most = 8;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(key.values.size(), most); ++i) {
    shown.push_back(shortened(to_text(key.values[i])));
    std::replace(shown.back().begin(), shown.back().end(), '\n', ' ');
  }
  if (key.values.size() > most) {
    shown.back() = fmt::format("... {} ({} values)", shortened(to_text(key.values.back())),
                               readable_count(key.values.size()));
  }
  return (key.follows ? "  with " : "") + key.key + " = " + join(shown, ", ");
}

void print_search(const Study& study, const SearchRequest& request) {
  std::vector<std::string> keys;
  for (const SearchFactor& factor : request.factors) keys.push_back(factor.key);
  print_item("Search", fmt::format("{}{}{}", name_of(request.method), keys.empty() ? "" : " over ",
                                   join(keys, ", ")));
  if (!keys.empty()) {
    print_item("Checked",
               fmt::format("{}, of which {} can run",
                           counted(study.point_count(), request.method == SearchMethod::threshold
                                                            ? "value"
                                                            : "random candidate"),
                           readable_count(study.point_count() - study.skipped().size())));
  }
  print_item("Runs", "about " + counted(search::expected_runs(request), "run"));
}

void print_ensemble(const Study& study) {
  if (const SearchRequest* request = study.search()) return print_search(study, *request);
  const auto& precision = study.precision();
  print_item("Runs",
             fmt::format("{}{} = {} x {}{}", precision ? "at most " : "",
                         counted(study.run_count(), "run"), counted(study.point_count(), "point"),
                         precision ? fmt::format("{} to ", precision->rule.min_seeds) : "",
                         counted(study.seeds(), "seed")));
  if (!study.skipped().empty()) print_item("Skipped", counted(study.skipped().size(), "point"));
  std::vector<std::string> factors;
  for (const VariedKey& key : study.varied()) {
    if (key.values.empty()) {
      factors.push_back(key.key);
    } else {
      print_item(&key == study.varied().data() ? "Sweep" : "", swept_values(key));
    }
  }
  if (const Design* design = study.design()) {
    print_item("Design", fmt::format("{}, {} of {}", name_of(design->spec().method),
                                     counted(design->spec().samples, "sample"),
                                     counted(design->rows_per_sample(), "point")));
    print_item("Factors", join(factors, ", "));
  }
}

std::string crowd_text(const Crowd& crowd, double time_step) {
  const auto people = static_cast<std::uint64_t>(crowd.count) + crowd.positions.size();
  std::string text = fmt::format("{}: {} at the start", crowd.name, readable_count(people));
  if (crowd.rate > 0) text += fmt::format(", and {:.3g} more each second", crowd.rate / time_step);
  if (crowd.timetable.people > 0) {
    text +=
        fmt::format(", and {} by timetable until {:g} s", readable_count(crowd.timetable.people),
                    static_cast<double>(crowd.timetable.last_step) * time_step);
  }
  if (crowd.count > 0 || crowd.has_arrivals())
    text += ", on " + counted(crowd.area->size(), "cell");
  if (!crowd.mix.empty()) text += "; " + counted(crowd.mix.size(), "profile");
  return text;
}

void print_point(const Study& study, std::uint64_t point) {
  const Scenario scenario = study.setup(point).scenario;
  const std::vector<ResolvedSetting> settings = study.settings(point);
  const auto setting = [&](std::string_view key) {
    return to_text(std::find_if(settings.begin(), settings.end(), [&](const ResolvedSetting& one) {
                     return one.key == key;
                   })->value);
  };
  if (study.point_count() > 1) print_item(fmt::format("Point {} ", point), study.describe(point));
  print_item(
      "Model",
      fmt::format("{}, with the {} field{}", setting("model.preset"), setting("model.static_field"),
                  scenario.field.kind == FieldKind::corner ? " (a reconstruction)" : ""));
  if (const Preset& preset = presets()[preset_index(setting("model.preset"))]; preset.fitted) {
    print_item("", preset.meaning);
  }
  print_item("Time", fmt::format("{}{} of {} s", scenario.planned_end ? "" : "at most ",
                                 counted(static_cast<std::uint64_t>(scenario.last_step), "step"),
                                 scenario.time_step));
  for (const Crowd& crowd : scenario.crowds) {
    print_item(&crowd == scenario.crowds.data() ? "Crowds" : "",
               crowd_text(crowd, scenario.time_step));
  }
  const std::vector<std::string> stairs = describe_stairs(study, point);
  for (const std::string& line : stairs) print_item(&line == stairs.data() ? "Stairs" : "", line);
  const std::vector<std::string> roundings = describe_roundings(study, point);
  for (const std::string& line : roundings)
    print_item(&line == roundings.data() ? "Rounded" : "", line);
  print_item("Grid", fmt::format("{} x {} cells of {} m, walls included", scenario.plan->width,
                                 scenario.plan->height, scenario.plan->cell_size));
}

void print_grids(const StudySurvey& survey) {
  constexpr std::size_t most = 20;
  const std::vector<GridAudit>& grids = survey.grids;
  for (std::size_t i = 0; grids.size() > 1 && i < std::min(grids.size(), most); ++i) {
    print_item(i == 0 ? "Grids" : "",
               fmt::format("{}: floor {}", grids[i].points, describe_size(grids[i].area, "m2")));
    for (const AuditedSize& width :
         std::span(grids[i].widths).first(std::min<std::size_t>(grids[i].widths.size(), 8))) {
      print_item("", fmt::format("  {}: {}", width.name, describe_size(width)));
    }
    if (grids[i].widths.size() > 8)
      print_item("", fmt::format("  and {} more widths", grids[i].widths.size() - 8));
  }
  if (grids.size() > most) print_item("", "and " + counted(grids.size() - most, "more grid"));
  std::fflush(stdout);
  for (const std::string& warning : grid_warnings(grids, 2 * most)) warn(warning);
}

void print_estimate(const Study& study) {
  const CostEstimate cost = estimate_cost(study);
  print_item("CPU",
             fmt::format("{} {} core-hours ({} on one core), from {}",
                         study.precision() ? "at most about" : "about",
                         readable_hours(cost.core_seconds / 3600), readable_time(cost.core_seconds),
                         cost.extrapolated ? "the beginning of a run, so only roughly"
                                           : counted(cost.probed_runs, "trial run")));
  print_item("Memory",
             fmt::format("about {} for a process, and {} more for each concurrent run",
                         readable_bytes(cost.process_bytes), readable_bytes(cost.thread_bytes)));
  print_item("File", fmt::format("about {} before compression", readable_bytes(cost.file_bytes)));
  std::fflush(stdout);
  for (const std::string& warning : cost.warnings) warn(warning);
}

void draw_grid(const std::filesystem::path& path, const std::vector<StoreyAudit>& audits) {
  PendingFile file(path);
  write_whole_file(file.path(), storeys_svg(audits));
  file.commit();
}

/// A study that still lacks exits or people is refused, but its drawing helps to place them.
api::Study load_or_draw(const Arguments& arguments) {
  try {
    return load_study(arguments);
  } catch (const api::InputError&) {
    if (!arguments.has("draw")) throw;
    try {
      const std::string& file = arguments.text("STUDY");
      const Plan plan = bare_plan(Experiment::parse(read_input_file(file, limits::study_bytes, ""),
                                                    file, {study_overrides(arguments)}),
                                  0);
      std::vector<StoreyAudit> audits = audit_storeys(plan);
      if (plan.grid->exits.empty()) audits[0].audit.sealed.clear();
      draw_grid(arguments.text("draw"), audits);
      fmt::print(stderr, "Drew the plan in {}, but the study cannot run yet.\n",
                 arguments.text("draw"));
    } catch (const InputError&) {
      warn("the plan cannot be drawn");
    }
    throw;
  }
}

int perform_check(const Arguments& arguments) {
  const std::filesystem::path drawing = arguments.text_or("draw", "");
  if (arguments.has("draw") && lower_case(drawing.extension().string()) != ".svg") {
    throw InputError("--draw", "writes an SVG drawing", "Give a name that ends in .svg.");
  }
  const api::Study loaded = load_or_draw(arguments);
  const Study& study = api::Extension::inner(loaded);
  const auto last_point = static_cast<std::int64_t>(study.point_count()) - 1;
  const auto point = static_cast<std::uint64_t>(
      arguments.integer("point", 0, last_point).value_or(next_runnable(study.skipped())));
  study.require_runnable(point);

  if (!study.title().empty()) fmt::print("{}\n\n", study.title());
  print_point(study, point);
  const Plan plan = plan_of(study, point);
  std::vector<StoreyAudit> audits =
      audit_storeys(plan, arguments.has("full-audit") ? 1e300 : usual_audit_work);
  add_openings(study.setup(point).scenario, audits);
  for (const auto& [name, repeats, storey, audit] : audits) {
    if (!name.empty()) fmt::print("\nStorey {}", name);
    fmt::print("\n{}\n{}\n", grid_text(*storey->grid), audit_text(*storey, audit));
  }
  std::fflush(stdout);
  if (arguments.has("draw")) draw_grid(drawing, audits);
  if (arguments.has("full-audit") ||
      study.survey().grid_of_point[point] == StudySurvey::not_audited) {
    for (const std::string& warning : warnings_of_audits(audits)) warn(warning);
  } else {
    print_grids(study.survey());
  }
  print_ensemble(study);
  if (!arguments.has("no-trial")) print_estimate(study);
  return exit_done;
}

}  // namespace

Command check_command() {
  return {
      .name = "check",
      .summary = "validate a study, audit its grid and estimate its cost",
      .operands = {{"STUDY"}},
      .options = study_options({{"point", "P", "show this point's grid instead of the first's"},
                                {"draw", "FILE.svg", "draw the grid over the plan"},
                                {"full-audit", "", "audit that point alone, however long it takes"},
                                {"no-trial", "", "skip the trial runs and their estimates"}}),
      .details =
          "Every point is validated, as by run, and every distinct grid is audited. The "
          "estimates come\n"
          "from a short trial on this machine, which also warns of runs that lock or drop "
          "arrivals.\n"
          "In the grid, # is wall, . is floor, E is exit and + is a thin wall.\n\n"
          "Examples:\n"
          "  throng check room.toml\n"
          "  throng check building.toml --set plan.cell_size=0.5 --draw grid.svg\n",
      .perform = perform_check};
}

}  // namespace throng::cli
