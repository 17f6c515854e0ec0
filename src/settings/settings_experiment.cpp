#include <algorithm>

#include "settings/limits.h"
#include "settings/settings.h"

namespace throng {
namespace {

constexpr SettingSpec top_settings[]{
    {.name = "title",
     .label = "title",
     .meaning = "The name of the study, for reports.",
     .type = SettingType::text,
     .fallback = "''",
     .scope = Scope::study},
    {.name = "units",
     .label = "units",
     .meaning = "With grid, lengths are cells and times are steps. With metric, they are metres "
                "and seconds. Results are always in metres and seconds.",
     .type = SettingType::word,
     .words = "grid|metric",
     .required = true,
     .scope = Scope::shared},
};

constexpr SettingSpec run_settings[]{
    {.name = "seeds",
     .label = "runs at each point",
     .meaning = "Runs at each point. With a precision, the most that a point may take.",
     .type = SettingType::whole,
     .range = {1, limits::runs},
     .fallback = "1",
     .scope = Scope::study},
    {.name = "min_seeds",
     .label = "least runs at each point",
     .meaning = "With a precision, the fewest runs that a point may take.",
     .type = SettingType::whole,
     .range = {2, limits::runs},
     .fallback = "20",
     .scope = Scope::study},
    {.name = "master_seed",
     .label = "master seed",
     .meaning = "Every run's seed and every sampled design follow from it.",
     .type = SettingType::whole,
     .range = {0, 0x1p63},
     .fallback = "1",
     .scope = Scope::shared},
    {.name = "time_step",
     .label = "time step",
     .meaning = "The simulated time of one step, however many ticks it holds. A preset may bring "
                "its own.",
     .unit = quantity::always("s"),
     .range = {0.001, 3600},
     .fallback = "0.3"},
    {.name = "max_time",
     .label = "time limit",
     .meaning = "A run ends when everyone has left. One that reaches this time is unfinished.",
     .unit = quantity::time,
     .range = range::positive,
     .fallback = "1000000",
     .metric_fallback = "86400",
     .rivals = "duration",
     .rounding = Rounding::step_up,
     .needs = {"there is no run.duration",
               [](const PointSetup& at, std::size_t) { return !at.scenario.planned_end; }}},
    {.name = "duration",
     .label = "duration",
     .meaning = "In place of max_time: every run lasts this long, as planned.",
     .unit = quantity::time,
     .range = range::positive,
     .rivals = "max_time",
     .rounding = Rounding::step_up},
    {.name = "stall_time",
     .label = "stall time",
     .meaning = "A run stops as unfinished once, for this long, nobody has entered, left or come "
                "nearer to their goal than before. It does not stop while someone has yet to set "
                "off or to finish looking, or a door is still to open or close.",
     .unit = quantity::time,
     .range = range::positive,
     .rounding = Rounding::step_up},
    {.name = "await_arrivals",
     .label = "arrivals still due",
     .meaning = "A run that reaches max_time while arrivals are still due is unfinished, even if "
                "nobody is inside. Files of release 1 have false.",
     .type = SettingType::boolean,
     .fallback = "true",
     .uncorrected = "false",
     .scope = Scope::shared},
};

constexpr SettingSpec metric_setting{
    .name = "metric",
    .label = "metric",
    .meaning = "The name of a result, such as evacuation_time or exit_count.east.",
    .type = SettingType::text,
    .required = true,
    .scope = Scope::study};

constexpr SettingSpec confidence_setting{.name = "confidence",
                                         .label = "confidence",
                                         .meaning = "The level of the interval.",
                                         .range = {0.5, 1, false, true},
                                         .fallback = "0.95",
                                         .scope = Scope::study};

constexpr SettingSpec precision_settings[]{
    metric_setting,
    {.name = "quantile",
     .label = "quantile",
     .meaning = "The quantile that must be precise. By default it is the mean.",
     .range = range::probability,
     .scope = Scope::study},
    {.name = "tolerance",
     .label = "tolerance",
     .meaning = "How far the interval may reach from the estimate, in metres and seconds.",
     .range = range::positive,
     .required = true,
     .scope = Scope::study},
    {.name = "relative",
     .label = "relative tolerance",
     .meaning = "The tolerance is a share of the estimate.",
     .type = SettingType::boolean,
     .fallback = "false",
     .scope = Scope::study},
    confidence_setting,
};

constexpr Condition with_congestion_map{
    "record.maps has congestion", [](const PointSetup& at, std::size_t) {
      const auto& maps = at.recording.maps;
      return std::find(maps.begin(), maps.end(), "congestion") != maps.end();
    }};

constexpr SettingSpec record_settings[]{
    {.name = "series",
     .label = "series",
     .meaning = "Quantities to store over time in each run.",
     .type = SettingType::names,
     .fallback = "[]",
     .scope = Scope::shared},
    {.name = "every",
     .label = "sampling interval",
     .meaning = "The time between two samples of a series; by default one step.",
     .unit = quantity::time,
     .range = range::positive,
     .scope = Scope::shared,
     .rounding = Rounding::step_up,
     .needs = {"record.series is not empty",
               [](const PointSetup& at, std::size_t) { return !at.recording.series.empty(); }}},
    {.name = "maps",
     .label = "maps",
     .meaning = "Quantities to store for each cell, over all runs of a point.",
     .type = SettingType::names,
     .fallback = "[]",
     .scope = Scope::shared},
    {.name = "exit_times",
     .label = "exit times",
     .meaning = "Store when each person left, which gives the evacuation curve.",
     .type = SettingType::boolean,
     .fallback = "false",
     .scope = Scope::shared},
    {.name = "zero_for_nobody",
     .label = "zero time for nobody",
     .meaning = "Store 0 as the evacuation time of a crowd that nobody belongs to, and not a "
                "missing value. Files of release 1 have true.",
     .type = SettingType::boolean,
     .fallback = "false",
     .uncorrected = "true",
     .scope = Scope::shared},
    {.name = "congestion_density",
     .label = "congestion density",
     .meaning = "The local density that counts as congested.",
     .unit = quantity::always("1/m2"),
     .range = range::positive,
     .fallback = "4",
     .needs = with_congestion_map},
    {.name = "congestion_share",
     .label = "congestion share",
     .meaning = "A cell is congested in a run if it is that dense for this share of the time.",
     .range = {0, 1, true},
     .fallback = "0.1",
     .needs = with_congestion_map},
    {.name = "run_groups",
     .label = "most runs with groups",
     .meaning = "The result has a group /runs/N for each run if the study has at most this many "
                "runs. The netCDF4 library crashes on files with over 32000 groups.",
     .type = SettingType::whole,
     .range = {0, limits::runs},
     .fallback = "10000",
     .scope = Scope::study},
};

constexpr SettingSpec measuring_start{.name = "start",
                                      .label = "start of measuring",
                                      .meaning = "It measures for start < t <= end.",
                                      .unit = quantity::time,
                                      .range = range::non_negative,
                                      .fallback = "0",
                                      .rounding = Rounding::step_down};

constexpr SettingSpec measuring_end{.name = "end",
                                    .label = "end of measuring",
                                    .meaning = "By default, the end of the run.",
                                    .unit = quantity::time,
                                    .range = range::positive,
                                    .rounding = Rounding::step_down};

constexpr SettingSpec line_settings[]{
    {.name = "from",
     .label = "start of the line",
     .meaning = "One end of the line.",
     .type = SettingType::point,
     .unit = quantity::length,
     .required = true},
    {.name = "to",
     .label = "end of the line",
     .meaning = "The other end. Looking towards it, a crossing from left to right counts 1, and "
                "the other way -1.",
     .type = SettingType::point,
     .unit = quantity::length,
     .required = true},
    measuring_start,
    measuring_end,
};

constexpr SettingSpec area_settings[]{
    {.name = "area",
     .label = "measuring area",
     .meaning = "The cells to measure.",
     .type = SettingType::area,
     .unit = quantity::length,
     .required = true,
     .rounding = Rounding::area},
    measuring_start,
    measuring_end,
};

constexpr SettingSpec design_settings[]{
    {.name = "method",
     .label = "design",
     .meaning = "Saltelli's scheme on a scrambled Sobol sequence, Morris trajectories, a Latin "
                "hypercube, independent draws, or the rows of a file.",
     .type = SettingType::word,
     .words = "sobol|morris|lhs|random|table",
     .required = true,
     .scope = Scope::study},
    {.name = "samples",
     .label = "samples",
     .meaning = "Base points (sobol, best a power of two), trajectories (morris) or points.",
     .type = SettingType::whole,
     .range = {1, limits::points},
     .scope = Scope::study},
    {.name = "second_order",
     .label = "second order",
     .meaning = "For sobol: add the rows that second-order indices need.",
     .type = SettingType::boolean,
     .fallback = "false",
     .scope = Scope::study},
    {.name = "levels",
     .label = "levels",
     .meaning = "For morris: the even number of levels of each factor.",
     .type = SettingType::whole,
     .range = {2, 1000},
     .fallback = "4",
     .scope = Scope::study},
    {.name = "file",
     .label = "design table",
     .meaning = "For table: a CSV file with one dotted key above each column.",
     .type = SettingType::path,
     .scope = Scope::study},
};

constexpr SettingSpec analysis_settings[]{
    {.name = "pareto",
     .label = "Pareto metrics",
     .meaning = "Two or more results to minimise together.",
     .type = SettingType::names,
     .scope = Scope::study},
};

constexpr SettingSpec require_settings[]{
    metric_setting,
    {.name = "quantile",
     .label = "quantile",
     .meaning = "The share of runs that must stay below the threshold.",
     .range = range::probability,
     .required = true,
     .scope = Scope::study},
    {.name = "below",
     .label = "threshold",
     .meaning = "The threshold, in metres and seconds.",
     .required = true,
     .scope = Scope::study},
    confidence_setting,
};

}  // namespace

std::vector<TableSpec> experiment_tables() {
  return {
      {Table::top, "", false, "These stand above the first table.", top_settings},
      {Table::run, "run", false, "How many runs, and how long.", run_settings},
      {Table::precision, "run.precision", false,
       "Each point stops by itself once a statistic is this precise.", precision_settings},
      {Table::record, "record", false, "What is stored beyond the results that all runs have.",
       record_settings},
      {Table::lines, "lines", true, "Lines across which the flow is measured.", line_settings},
      {Table::areas, "areas", true, "Areas in which density and speed are measured.",
       area_settings},
      {Table::design, "design", false,
       "A sampled design over the factors in [design.factors], repeated at each point of the "
       "sweep.",
       design_settings},
      {Table::analysis, "analysis", false, "What throng analyze works out.", analysis_settings},
      {Table::require, "analysis.require", false,
       "A verdict for each point: pass, fail or undecided. For several criteria, give each a table "
       "[[analysis.require]]; a point passes if it meets them all.",
       require_settings},
  };
}

}  // namespace throng
