#include "settings/limits.h"
#include "unit/study/study_text.h"
#include "values/words.h"

namespace throng {
namespace {

TEST(Audit, EveryPointHasItsGridAndTheWidthsThatRoundToIt) {
  const Study study =
      study_of(metric_text, {"sweep.model.k_s=[1, 2]", "sweep.exits.door.width=[0.7, 0.95, 1.2]"});
  const StudySurvey& survey = study.survey();
  EXPECT_EQ(survey.grid_of_point, (std::vector<std::int16_t>{0, 0, 1, 0, 0, 1}));
  EXPECT_EQ(describe_size(survey.grids.at(0).widths.at(0)),
            "0.70 to 0.95 m drawn, 0.80 m on the grid (+14.3% to -15.8%)");
  const std::vector<std::string> warnings = grid_warnings(survey.grids);
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_TRUE(has(warnings[0], "at points 0-1, 3-4, the exit door is 0.70 to 0.95 m drawn"));
}

TEST(Audit, SaysWhereItStops) {
  const Study study =
      study_of(room_text, {"plan.room=[3, 3]", "crowds.all.count=1",
                           "sweep.plan.cell_size={from=0.1, to=1.102, step=0.001}"});
  EXPECT_EQ(study.survey().grids.size(), limits::audited_grids);
  EXPECT_EQ(study.survey().grid_of_point.back(), StudySurvey::not_audited);
  EXPECT_TRUE(has(join(study.survey().warnings, "\n"), "leaves out 3 of 1003 points"));
}

TEST(Survey, FindsAFaultAtTheEndOfARangeBeforeItVisitsTheRest) {
  for (const char* sweep : {"sweep.plan.room.height={from=8, to=50000, step=1}",
                            "sweep.crowds.all.count={from=1, to=500, step=1}"}) {
    int visits = 0;
    const Overrides sets{{sweep, "sweep.model.k_s=[3, 1, 2]"}};
    EXPECT_TRUE(has(message_of([&] { Study::parse(room_text, "s.toml", sets, [&] { ++visits; }); }),
                    "At point"));
    EXPECT_LT(visits, 30);
  }
}

TEST(Survey, CanBeCancelledAtEveryPoint) {
  struct Cancelled {};
  int visits = 0;
  const auto check = [&] {
    if (++visits == 3) throw Cancelled{};
  };
  EXPECT_THROW(Study::parse(swept_text, "s.toml", {}, check), Cancelled);
}

TEST(Advice, ACrowdOfNobody) {
  EXPECT_TRUE(has(warnings_of(room_text, {"sweep.crowds.all.density=[0.1, 0.005]"}),
                  "gives 0.4 people, which rounds to nobody; give count = 1 or more in its place "
                  "(at point 1,"));
  EXPECT_EQ(warnings_of(room_text, {"crowds.all.density=0.007"}), "");
  EXPECT_TRUE(has(warnings_of(room_text, {"crowds.all={rate=0.1, end=9}"}), "brings 0.9 people"));
  EXPECT_EQ(warnings_of(room_text, {"crowds.all={rate=0.1, end=10}"}), "");
}

TEST(Advice, ArrivalsThatCannotAllEnter) {
  EXPECT_TRUE(has(warnings_of(room_text, {"crowds.all={rate=5, end=100}"}), "will be dropped"));
  EXPECT_EQ(warnings_of(room_text, {"crowds.all={rate=5, end=10}"}), "");
  EXPECT_EQ(warnings_of(room_text, {"crowds.all={rate=5, end=100, when_blocked='wait'}"}), "");
}

TEST(Advice, AFittedPresetOnAnotherGridOrClock) {
  EXPECT_EQ(warnings_of(metric_text, {"model.preset=calibrated", "plan.cell_size=0.4"}), "");
  EXPECT_EQ(warnings_of(metric_text, {"plan.cell_size=0.2"}), "");
  EXPECT_TRUE(has(warnings_of(metric_text, {"model.preset=calibrated", "plan.cell_size=0.2"}),
                  "fitted for 0.4 m"));
  EXPECT_TRUE(has(warnings_of(metric_text, {"model.preset=calibrated", "run.time_step=0.2"}),
                  "fitted for 0.3 s"));
}

TEST(Advice, ALineThatTheDoorHasLeft) {
  // Drawn from 1.05 to 1.7 m, the door has the cells from 1.2 to 2 m.
  const auto with_line = [](const std::string& ends) {
    return warnings_of(metric_text, {"exits.door={at=1.05, width=0.65}", "lines.a={" + ends + "}"});
  };
  EXPECT_TRUE(has(with_line("from=[1.05, 3.2], to=[1.7, 3.2]"), "lines.a.to: on the grid"));
  EXPECT_TRUE(has(with_line("from=[1.7, 3.2], to=[1.05, 3.2]"), "lines.a.from: on the grid"));
  EXPECT_EQ(with_line("from=[1.05, 3.2], to=[2.1, 3.2]"), "");
  EXPECT_EQ(with_line("from=[1.05, 2], to=[1.7, 2]"), "");
}

}  // namespace
}  // namespace throng
