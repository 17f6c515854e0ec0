#include "settings/limits.h"
#include "unit/study/study_text.h"

namespace throng {
namespace {

struct BadInput {
  const char* appended;
  const char* place;  ///< the line and the key
  const char* says;
};

TEST(BadInput, NamesFileLineKeyAndRemedy) {
  const BadInput cases[]{
      {"[model]\nfrictoin = 0.3", "12: model.frictoin", "Did you mean friction?"},
      {"[modle]\nk_s = 1", "12: modle.k_s", "Did you mean model?"},
      {"[modle]", "11: modle", "Did you mean model?"},
      {"friction = 0.3", "11: run.friction", "belongs in [model]"},
      {"[model]\npreset = 'clasic'", "12: model.preset", "Did you mean \"classic\"?"},
      {"[model]\nk_s = '2'", "12: model.k_s", "a number from 0"},
      {"[model]\nk_s = nan", "12: model.k_s", "nan is not allowed"},
      {"[model]\nk_s = inf", "12: model.k_s", "inf is not allowed"},
      {"[model]\nk_s = [1, 2]", "12: model.k_s", "[sweep]"},
      {"[model]\nsight = 2.5", "12: model.sight", "whole number"},
      {"[model]\nneighbours = 6", "12: model.neighbours", "4 or 8"},
      {"[model]\nmay_stay = 1", "12: model.may_stay", "true or false"},
      {"[model]\nk_s = 1\nk_s = 2", "13: not valid TOML", "key = value"},
      {"max_time = 12:00:00", "11: run.max_time", "as a number"},
      {"max_time = 5\nduration = 5", "12: run.duration", "Keep one"},
      {"min_seeds = 2", "11: run.min_seeds", "precision"},
      {"[[incidents]]\nat = [1, 1]", "11: incidents", "single brackets"},
      {"[incidents]\nat = [1, 1]", "12: incidents.at", "[incidents.NAME]"},
      {"[incidents.a]\nstart = 1", "11: incidents.a.at", "is missing"},
      {"[incidents.a]\nat = [50, 1]", "12: incidents.a.at", "outside"},
      {"[incidents.a]\nat = [1, 1]\nstart = 9\nend = 8", "14: incidents.a.end", "before start"},
      {"[incidents.a]\nat = [1, 1]\ninner_radius = 7", "13: incidents.a.inner_radius", "empty"},
      {"[crowds.b]", "11: crowds.b", "has no people"},
      {"[crowds.b]\ncount = 1\nexits = ['dor']", "13: crowds.b.exits", "Did you mean door?"},
      {"[crowds.b]\ncount = 1\nexits = []", "13: crowds.b.exits", "no exit"},
      {"[crowds.b]\ncount = 1\nsped = { uniform = [1, 2] }", "13: crowds.b.sped:", "speed?"},
      {"[crowds.b]\npositions = [[1, 1], [1, 1]]", "12: crowds.b.positions", "(1, 1)"},
      {"[crowds.b]\ndensity = 1.01", "12: crowds.b.density", "more people than cells"},
      {"[crowds.b]\nrate = 1\nspeed = 0", "13: crowds.b.speed", "above 0"},
      {"[crowds.b]\nrate = 1\nspeed = 2.5", "13: crowds.b.speed", "ticks_per_step to at least 3"},
      {"[crowds.b]\nrate = 1\nspeed = { normal = [1, 1] }", "13: crowds.b.speed", "Add a min"},
      {"[crowds.b]\nrate = 1\nspeed = { normal = [1, 1], min = 1 }", "13: crowds.b.speed", "max"},
      {"[crowds.b]\nrate = 1\ndelay = { unifrom = [1, 2] }", "13: crowds.b.delay", "uniform?"},
      {"[crowds.b]\nrate = 1\ndelay = { uniform = [2, 1] }", "13: crowds.b.delay", "low <= high"},
      {"[crowds.b]\nrate = 1\ndelay = { uniform = [1, 2], min = 3 }", "13: crowds.b.delay",
       "widen"},
      {"[crowds.b]\nrate = 1\ndelay = { mean = 1 }", "13: crowds.b.delay.mean", "normal"},
      {"[doors.a]\narea = [1, 1, 1, 1]", "11: doors.a", "opens, closes"},
      {"[lines.a]\nfrom = [1, 1]\nto = [1, 1]", "13: lines.a.to", "length"},
      {"[lines.a]\nfrom = [91, 1]\nto = [91, 2]", "12: lines.a.from", "outside"},
      {"[lines.'a/b']\nfrom = [1, 1]\nto = [1, 2]", "11: lines.a/b", "slash"},
      {"[record]\nseries = ['insde']", "12: record.series", "Did you mean inside?"},
      {"[record]\nmaps = ['occupancy', 'occupancy']", "12: record.maps", "twice"},
      {"[analysis]\npareto = ['steps', 'evac_time']", "12: analysis.pareto", "evacuation_time"},
      {"[[analysis.require]]\nmetric = 'status'\nquantile = 0.5\nbelow = "
       "1\n[[analysis.require]]\nmetric = 'step'\nquantile = 0.5\nbelow = 1",
       "16: analysis.require.metric", "Did you mean steps?"},
      {"[crowds.\"a\\tb\"]\ncount = 1", "11: crowds.", "control character"},
      {"[zones.\"cafe\\u0301\"]", "11: zones.", "composed form"},
      {"[analysis]\nrequire = { metric = 'steps' }", "12: analysis.require.quantile", "missing"},
      {"[sweep]\n'model.friction' = [0, 1.5]", "12: model.friction", "from 0 to 1"},
      {"[sweep]\n'model.friction' = []", "12: model.friction", "at least one"},
      {"[sweep]\n'model.k_s' = [1, 1.0]", "12: model.k_s", "twice"},
      {"[sweep]\n'model.k_s' = { from = 1, to = 2, step = -1 }", "12: model.k_s", "sign"},
      {"[sweep]\n'model.k_s' = { from = 1, to = 2 }", "12: model.k_s", "step = c"},
      {"[sweep]\n'exits.dor.width' = [1]", "12: exits.dor.width", "Did you mean door?"},
      {"[sweep]\n'run.seeds' = [1, 2]", "12: run.seeds", "cannot vary"},
      {"[sweep]\n'crowds.all.count' = [80, 81]", "12: crowds.all.count", "At point 1"},
      {"[sweep]\n'crowds.all.area.x' = [1]", "12: crowds.all.area.x", "no value"},
      {"[sweep]\n'plan.room.width' = [10, 2]", "8: crowds.all.count", "plan.room.width = 2"},
      {"[sweep]\n'exits.door.width' = [10, 10.2]", "12: exits.door.width", "does not fit"},
      {"[sweep]\n'model.k_s' = [1]\n[variants.a]\nmodel.k_s = 2", "14: model.k_s", "varies"},
      {"[record]\nmaps = ['occupancy']\n[sweep]\n'plan.room.width' = [10, 11]", "12: record.maps",
       "one size"},
      {"[record]\nseries = ['inside']\n[sweep]\n'run.time_step' = [0.3, 0.4]", "12: record.series",
       "one time axis"},
      {"[variants.a]\n[variants.b]\nareas.x.area = [0, 0, 1, 1]", " areas", "same ones"},
      {"[design]\nmethod = 'sobol'\nsamples = 4", "12: design.method", "[design.factors]"},
      {"[design]\nmethod = 'lhs'\nsecond_order = true", "13: design.second_order", "sobol"},
      {"[design]\nmethod = 'morris'\nlevels = 3", "13: design.levels", "even"},
      {"[design.factors]\n'crowds.all.count' = { uniform = [1, 9] }", "12: crowds.all.count",
       "integers"},
      {"[design.factors]\n'model.friction' = { uniform = [0, 2] }", "12: model.friction", "0 to 1"},
      {"[design]\nmethod = 'random'\nsamples = 99\nfactors.model.k_s = { normal = [0, 1] }",
       "14: model.k_s", "min and max"},
      {"[model]\ntrace = 'none'\nk_d = 1", "13: model.k_d", "continuous"},
      {"[model]\noccupied = 'excluded'\noccupied_aversion = 0.5", "13: model.occupied_aversion",
       "wait"},
      {"[model]\nexit_choice = false\nwidth_weight = 1", "13: model.width_weight", "exit_choice"},
      {"[model]\npreset = 'shortest-time'\nchoice = 'best'", "13: model.choice", "patience"},
      {"[model]\nstatic_field = 'file'", "11: model.field_file", "is missing"},
      {"[model]\nfield_file = 'none.csv'", "12: model.field_file", "relative to the study"},
      {"[model]\npreset = 'bonds'\n[exits.b]\nwall = 'east'\nwidth = 1", "11: model.static_field",
       "2 exits"},
      {"[model]\nstatic_field = 'queue'\n[doors.a]\narea = [1, 1, 1, 1]\nopens = 5",
       "12: model.static_field", "open or close"},
  };
  for (const BadInput& bad : cases) {
    const std::string message = fault_of(room_text + bad.appended);
    EXPECT_TRUE(has(message, std::string("s.toml:") + bad.place)) << bad.appended;
    EXPECT_TRUE(has(message, bad.says)) << bad.appended;
    EXPECT_TRUE(has(message, "\n  ")) << "no remedy for " << bad.appended;
  }
}

TEST(BadInput, AnEmptyFileIsToldWhatItLacks) {
  EXPECT_TRUE(has(fault_of(""), "s.toml:1: units: is missing"));
  EXPECT_TRUE(has(fault_of("units = 'grid'"), "has no room, map or file"));
  EXPECT_TRUE(has(fault_of("units = 'grid'\nplan.room = [3, 3]"), "has no people"));
  EXPECT_TRUE(
      has(fault_of("units = 'grid'\nplan.room = [3, 3]\ncrowds.a.count = 1"), "has no exit"));
}

TEST(BadInput, OverridesAreCheckedLikeTheFile) {
  EXPECT_TRUE(has(fault_of(room_text, {"model.frictoin=1"}), "(command line): model.frictoin"));
  EXPECT_TRUE(has(fault_of(room_text, {"model.friction"}), "KEY=VALUE"));
  EXPECT_TRUE(has(fault_of(room_text, {"model.friction=0,3"}), "a number from 0 to 1"));
  EXPECT_TRUE(has(fault_of(room_text, {"plan.room=[3,"}), "not valid TOML"));
  EXPECT_TRUE(has(fault_of(room_text, {"crowds.al.count=1"}), "Did you mean all?"));
  EXPECT_TRUE(
      has(fault_of(room_text, {"crowds.all.count=81"}), "(command line): crowds.all.count"));
  EXPECT_TRUE(has(fault_of(room_text, {"variant=a"}), "none named"));
}

TEST(Limits, HoldOnBothSides) {
  const auto both_sides = [](const Sets& within, const Sets& beyond, const std::string& key) {
    EXPECT_EQ(fault_of(room_text, within), "accepted");
    EXPECT_TRUE(has(fault_of(room_text, beyond), key));
  };
  const std::string two = "sweep.model.k_s=[1, 2]";
  both_sides({two, "run.seeds=500000000"}, {two, "run.seeds=500000001"}, "limit of 1000000000");
  both_sides({"crowds." + std::string(200, 'n') + ".count=1"},
             {"crowds." + std::string(201, 'n') + ".count=1"}, "limit of 200");
  both_sides({"crowds.all.count=80"}, {"crowds.all.count=81"}, "at most 80");
  both_sides({"run.max_time=2e9"}, {"run.max_time=2000000001"}, "run.max_time");
  both_sides({"run.max_time=1e9", "model.ticks_per_step=2"},
             {"run.max_time=1000000001", "model.ticks_per_step=2"}, "run.max_time");
  const std::string series = "record.series=['inside']";
  both_sides({series, "run.duration=1000000"}, {series, "run.duration=1000001"}, "record.every");
  both_sides({series, "run.duration=999999", "run.seeds=1250000"},
             {series, "run.duration=999999", "run.seeds=1250001"}, "10 TB");
  both_sides({"crowds.all.speed=1"}, {"crowds.all.speed=1.001"}, "ticks_per_step");
  const std::string printed = "model={trace_update='printed', trace_neighbours=8, decay=0.8}";
  both_sides({printed, "model.diffusion=0.1"}, {printed, "model.diffusion=0.101"}, "unstable");
  both_sides({"model={trace_update='printed', decay=0.4, diffusion=0.2}"},
             {"model={trace_update='printed', decay=0.4, diffusion=0.201}"}, "unstable");
  both_sides({"plan.periodic=true", "model={k_p=1, sight=10}"},
             {"plan.periodic=true", "model={k_p=1, sight=11}"}, "plan.periodic");
}

TEST(Limits, HugeInputIsRefusedUnseen) {
  EXPECT_TRUE(has(fault_of(room_text, {"plan.room=[1e9, 1e9]"}), "plan.room"));
  EXPECT_TRUE(
      has(fault_of(room_text, {"sweep.model.k_s={from=0, to=1, step=1e-6}"}), "1000000 values"));
  const std::string range = "={from=0, to=1, step=0.001}";
  EXPECT_TRUE(has(fault_of(room_text, {"sweep.model.k_s" + range, "sweep.model.k_d" + range,
                                       "sweep.model.decay" + range}),
                  "more than 100000000 points"));
  EXPECT_TRUE(has(fault_of("a = " + std::string(100'000, '[')), "s.toml:1: nested"));
  std::string dotted = "\n[a";
  for (int i = 0; i < 100'000; ++i) dotted += ".'a'";
  EXPECT_TRUE(has(fault_of(dotted + "]"), "s.toml:2: nested"));
  EXPECT_EQ(fault_of("title = '" + std::string(99, '.') + "' # " + std::string(99, '[') + "\n" +
                     room_text),
            "accepted");

  std::string crowds = room_text;
  for (int i = 1; i < 250; ++i) crowds += "[crowds." + std::to_string(i) + "]\ncount = 0\n";
  EXPECT_EQ(fault_of(crowds), "accepted");
  EXPECT_TRUE(has(fault_of(crowds + "[crowds.last]\ncount = 0"), "more than 250"));

  const Scratch scratch;
  const std::string full = room_text + std::string(limits::study_bytes - room_text.size(), '#');
  EXPECT_EQ(message_of([&] { Study::load(scratch.write("s.toml", full)); }), "accepted");
  EXPECT_TRUE(has(message_of([&] { Study::load(scratch.write("s.toml", full + "#")); }), "8 MiB"));
}

const std::string two_rooms = R"(units = "grid"
[plan]
map = """
#########
#...#...E
#...#...#
#########
"""
[crowds.all]
count = 5
)";

TEST(Routes, PeopleInASealedRoomAreRefusedWithCoordinates) {
  EXPECT_TRUE(has(fault_of(two_rooms), "6 of its 12 cells can reach no exit: at (1, 1), (2, 1)"));
  EXPECT_TRUE(has(fault_of(two_rooms, {"crowds.all.positions=[[5, 1], [2, 2]]"}),
                  "1 of 2 people can reach no exit: at (2, 2)"));
  EXPECT_EQ(fault_of(two_rooms, {"crowds.all.area=[5, 1, 3, 2]"}), "accepted");
  EXPECT_EQ(fault_of(two_rooms, {"plan.fill_sealed=true"}), "accepted");
  EXPECT_TRUE(has(
      fault_of(two_rooms, {"crowds.all.area=[5, 1, 3, 2]", "crowds.all.waypoints=[[1, 1, 1, 1]]"}),
      "waypoint 1"));
  EXPECT_TRUE(
      has(fault_of(two_rooms, {"exits.west={area=[1, 1, 1, 1]}", "crowds.all.exits=['west']"}),
          "no exit of theirs: at (5, 1)"));
}

TEST(Routes, ADoorCountsIfItEverOpens) {
  const Sets parted{"doors.wall={area=[0, 4, 10, 1]}", "crowds.all.area=[0, 0, 10, 4]"};
  const auto with = [&](const std::string& schedule) {
    return fault_of(room_text, {parted[0], parted[1], schedule});
  };
  EXPECT_EQ(with("doors.wall.opens=100"), "accepted");
  EXPECT_EQ(with("doors.wall.closes=100"), "accepted");
  EXPECT_TRUE(has(with("doors.wall.closes=0"), "can reach no exit: at (0, 0)"));
  EXPECT_TRUE(has(fault_of(room_text, {"exits.door.closes=0"}), "can reach no exit"));
}

TEST(Routes, NobodyStartsInsideAShutDoor) {
  const Study study =
      study_of(room_text, {"doors.a={area=[0, 4, 3, 1]}", "sweep.doors.a.closes=[0, 5]"});
  EXPECT_EQ(study.setup(0).scenario.crowds[0].area->size(), 77U);
  EXPECT_EQ(study.setup(1).scenario.crowds[0].area->size(), 80U);
}

TEST(HeadCounts, MustFitWhateverIsDrawn) {
  // The small crowd is placed first, and may take all 4 cells that the two share.
  const auto with = [](int large, const std::string& small) {
    return fault_of(room_text,
                    {"crowds.all.area=[0, 0, 5, 4]", "crowds.all.count=" + std::to_string(large),
                     "crowds.few={" + small + "}"});
  };
  EXPECT_EQ(with(16, "area=[4, 0, 2, 4], count=6"), "accepted");
  EXPECT_TRUE(has(with(17, "area=[4, 0, 2, 4], count=6"), "other crowds may take 4"));
  EXPECT_EQ(with(17, "area=[4, 0, 2, 4], count=3"), "accepted");
  EXPECT_EQ(with(19, "positions=[[0, 0], [9, 7]]"), "accepted");
  EXPECT_TRUE(has(with(20, "positions=[[0, 0], [9, 7]]"), "other crowds may take 1"));
}

TEST(Warnings, NameWhatWouldBeIgnored) {
  EXPECT_EQ(warnings_of(room_text), "");
  EXPECT_TRUE(has(warnings_of(room_text, {"model.k_a=2"}),
                  "model.k_a: has no effect unless there is an incident"));
  EXPECT_TRUE(has(warnings_of(room_text, {"model.corner_cutting=true"}), "model.neighbours is 8"));
  EXPECT_EQ(warnings_of(room_text, {"model.corner_cutting=true", "sweep.model.neighbours=[4, 8]"}),
            "");
  EXPECT_TRUE(has(warnings_of(room_text, {"model={preset='corner', decay=0.1}"}), "k_d is not 0"));
  EXPECT_TRUE(has(warnings_of(room_text, {"model.staggered_start=true"}), "ticks_per_step"));
  EXPECT_TRUE(has(warnings_of(room_text, {"crowds.all.end=5"}), "has a rate"));
  EXPECT_TRUE(has(warnings_of(room_text, {"crowds.all.rate=1"}), "never stops arriving"));
  EXPECT_TRUE(
      has(warnings_of(room_text, {"sweep.model.k_s={from=0, to=1, step=0.3}"}), "ends at 0.9,"));
}

TEST(Warnings, AStraightFieldThatTrapsPeopleNamesTheBetterChoice) {
  const std::string barrier = "obstacles.bar={area=[2, 5, 6, 1]}";
  EXPECT_EQ(scenario_of(room_text, {barrier}).field.kind, FieldKind::fast_marching);
  EXPECT_EQ(warnings_of(room_text, {barrier}), "");
  EXPECT_EQ(warnings_of(room_text, {"model.static_field=straight"}), "");
  EXPECT_TRUE(has(warnings_of(room_text, {barrier, "model.static_field=straight"}),
                  "traps people at (4, 4), from where no step leads nearer; fast-marching"));
  EXPECT_TRUE(
      has(warnings_of(room_text + "[variants.a]\n[variants.b]\n" + barrier), "straight at some"));
}

}  // namespace
}  // namespace throng
