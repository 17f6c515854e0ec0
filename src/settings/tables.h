#pragma once

#include <stdexcept>

#include "settings/experiment_rows.h"
#include "settings/formula_rows.h"
#include "settings/model_rows.h"
#include "settings/people_rows.h"
#include "settings/place_rows.h"
#include "settings/report_rows.h"
#include "settings/search_rows.h"
#include "settings/storey_rows.h"

namespace throng {

inline constexpr TableSpec setting_tables[]{
    {Table::top, "", false, "These stand above the first table.", rows::top_settings},
    {Table::plan, "plan", false, "The floor plan and its grid.", rows::plan_settings},
    {Table::storeys, "storeys", true,
     "The floors of a building, in place of the one floor of [plan]. All share one x and y.",
     rows::storey_settings},
    {Table::stairs, "stairs", true, "Stairs, ramps and escalators between the storeys.",
     rows::stair_settings},
    {Table::obstacles, "obstacles", true, "Walls added to the plan.", rows::obstacle_settings},
    {Table::exits, "exits", true,
     "Where people leave. A table with only opens, closes or flow refers to an exit that the plan "
     "brings, such as exit_1.",
     rows::exit_settings},
    {Table::doors, "doors", true,
     "Inner doors that open and close on a schedule, or have a flow of their own.",
     rows::door_settings},
    {Table::gates, "gates", true,
     "Lines at which people are served before they cross, such as a ticket check.",
     rows::gate_settings},
    {Table::zones, "zones", true, "Floor that slows people, such as a stair.", rows::zone_settings},
    {Table::profiles, "profiles", true,
     "Kinds of people, which crowds mix. What a profile leaves out is taken from the crowd.",
     rows::profile_settings},
    {Table::crowds, "crowds", true,
     "People with one origin and one behaviour. Give count, density, area_per_person or "
     "positions for the start; a rate or a timetable for arrivals; or both.",
     rows::crowd_settings},
    {Table::incidents, "incidents", true, "Things that people stop to look at.",
     rows::incident_settings},
    {Table::model, "model", false,
     "A preset, then any override. Any part joins any preset. The defaults shown are those of "
     "classic, and the study's units do not apply.",
     rows::model_settings},
    {Table::constants, "constants", true,
     "Numbers for formulas, which can be swept and which a crowd may override.",
     rows::constant_settings},
    {Table::fields, "fields", true,
     "A number in each cell, for formulas. Give one of file, formula, distance_to, deposit, emit "
     "and spread.",
     rows::field_settings},
    {Table::state, "state", true, "A number for each person, for formulas.", rows::state_settings},
    {Table::terms, "terms", true, "Formulas that join the utility of each move.",
     rows::term_settings},
    {Table::rules, "rules", false, "Formulas that change who moves, where to, and who wins a cell.",
     rows::rule_settings},
    {Table::run, "run", false, "How many runs, and how long.", rows::run_settings},
    {Table::precision, "run.precision", false,
     "Each point stops by itself once a statistic is this precise.", rows::precision_settings},
    {Table::record, "record", false, "What is stored beyond the results that all runs have.",
     rows::record_settings},
    {Table::lines, "lines", true, "Lines across which the flow is measured.", rows::line_settings},
    {Table::areas, "areas", true, "Areas in which density and speed are measured.",
     rows::area_settings},
    {Table::metrics, "metrics", true,
     "Results of your own, named metrics.NAME. Give one of people, cells, rows and series.",
     rows::own_metric_settings},
    {Table::design, "design", false,
     "A sampled design over the factors in [design.factors], repeated at each point of the "
     "sweep.",
     rows::design_settings},
    {Table::analysis, "analysis", false, "What throng analyze works out.", rows::analysis_settings},
    {Table::require, "analysis.require", false,
     "A verdict for each point: pass, fail or undecided. For several criteria, give each a table "
     "[[analysis.require]]; a point passes if it meets them all.",
     rows::require_settings},
    {Table::search, "search", false,
     "An inverse question, for which throng run chooses the points and throng analyze gives the "
     "answer.",
     rows::search_settings},
    {Table::report, "report", false,
     "What throng report says about the study. A change here needs no new runs.",
     rows::report_settings},
};

constexpr const TableSpec& table_spec(Table id) {
  return setting_tables[static_cast<std::size_t>(id)];
}

static_assert(
    [] {
      for (const TableSpec& table : setting_tables) {
        if (&table_spec(table.id) != &table) return false;
      }
      return true;
    }(),
    "the tables must be in the order of Table");

/// A handle on one row of a table. It is made from the row's name while the program is compiled, so
/// a name that the table lacks is a compile error.
template <Table table>
class Setting {
 public:
  consteval Setting(const char* name) {
    for (const SettingSpec& spec : table_spec(table).settings) {
      if (spec.name == name) return;
      ++row_;
    }
    throw std::logic_error("the table has no setting of this name");
  }

  [[nodiscard]] constexpr const SettingSpec& spec() const {
    return table_spec(table).settings[row_];
  }

 private:
  std::size_t row_ = 0;
};

}  // namespace throng
