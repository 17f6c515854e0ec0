#include "analysis/coverage.h"

#include <gtest/gtest.h>

#include <sstream>

#include "analysis/encoding.h"
#include "analysis/text_table.h"
#include "analysis/wording.h"

namespace throng::analysis {
namespace {

/// Of some runs that all stored `stored` for one metric.
Coverage coverage_of(std::string_view name, double stored,
                     const std::vector<outputs::RunEnd>& ends) {
  std::vector<OutputSpec> declared = declare_totals();
  declared.push_back(declare_removal().front());
  const Metric metric = outputs::find_metric(outputs::metrics_of(declared, {}, {}), name);
  Coverage coverage;
  for (const outputs::RunEnd& end : ends)
    coverage.add(metric, metric.read(stored, end).reason, end);
  return coverage;
}

constexpr outputs::RunEnd all_out{.time = 9, .entered = 50, .evacuated = 50};

TEST(Coverage, WholeRunsNeedNoNote) {
  const Coverage coverage = coverage_of("evacuation_time", 9, {all_out, all_out});
  EXPECT_TRUE(coverage.allows_pass());
  EXPECT_EQ(coverage.text(), "");
}

TEST(Coverage, OneDroppedArrivalForbidsAPassOnAllButItsOwnCount) {
  const std::vector<outputs::RunEnd> ends{all_out, {.entered = 49, .evacuated = 49, .dropped = 1}};
  EXPECT_FALSE(coverage_of("evacuated", 49, ends).allows_pass());
  EXPECT_EQ(coverage_of("evacuation_time", 9, ends).text(),
            "1% of the people were dropped on arrival");
  EXPECT_TRUE(coverage_of("blocked_arrivals", 1, ends).allows_pass());
}

TEST(Coverage, RemovedPeopleAreNamedAndForbidAPassOnTimes) {
  const std::vector<outputs::RunEnd> ends{{.entered = 50, .evacuated = 45, .removed = 5}};
  EXPECT_EQ(coverage_of("evacuation_time", 9, ends).text(),
            "10% of the people were removed, and did not get out");
  EXPECT_FALSE(coverage_of("evacuation_time", 30, ends).allows_pass());
  EXPECT_EQ(coverage_of("evacuated", 45, ends).text(),
            "10% of the people were removed, and did not get out");
  EXPECT_TRUE(coverage_of("evacuated", 45, ends).allows_pass());
  EXPECT_EQ(coverage_of("removed", 5, ends).text(), "");
}

TEST(Coverage, ListsEveryShortfall) {
  Coverage coverage = coverage_of("evacuation_time", stats::infinity,
                                  {{.unfinished = 1}, {.unfinished = 1, .stalled = 1}});
  EXPECT_TRUE(coverage.allows_pass() && coverage.applicable);
  coverage.missing = 3;
  EXPECT_FALSE(coverage.allows_pass());
  EXPECT_EQ(coverage.text(),
            "1 of 2 runs reached max_time; 1 of 2 runs stalled; 3 of 5 runs missing");
  EXPECT_FALSE(coverage_of("evacuation_time", stats::infinity, {{.entered = 1}}).applicable);
}

TEST(Wording, BoundsAreMarked) {
  const Decimals decimals(1);
  const stats::Estimate bound{2, 1.5, stats::infinity, true};
  EXPECT_EQ(decimals.value(bound), "at least 2.0");
  EXPECT_EQ(decimals.interval(bound), "1.5 or more");
  EXPECT_EQ(decimals.value({2, -stats::infinity, stats::infinity, true, true}), "2.0 (partial)");
  EXPECT_EQ(decimals.number(-0.01), "0.0");
}

TEST(TextTable, ShowsNotesOnlyIfThereAreAny) {
  const auto table = [](const char* note) {
    std::ostringstream out;
    write_text_table(out, {{"n", note_column}, {"10", note}});
    return out.str();
  };
  EXPECT_EQ(table(""), "   n\n  10\n");
  EXPECT_EQ(table("a\x1b reason"), "   n  note\n  10  a  reason\n");
}

TEST(TidyText, StaysText) {
  EXPECT_EQ(csv_text(" =1+1"), "\"' =1+1\"");
  EXPECT_EQ(csv_text("a \"b\""), "\"a \"\"b\"\"\"");
  EXPECT_EQ(json_text("\"\n"), "\"\\\"\\u000a\"");
}

}  // namespace
}  // namespace throng::analysis
