#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <limits>

#include "base/input_error.h"
#include "files/bytes.h"
#include "files/files.h"
#include "results/column_writer.h"
#include "results/result_file.h"
#include "results/result_writer.h"

namespace throng {
namespace {

namespace fs = std::filesystem;

constexpr double none = std::numeric_limits<double>::quiet_NaN();

/// Two points with two runs each, made up without an engine.
class MadeUpRuns final : public ResultSource {
 public:
  static RunRecord record_of(std::uint64_t run) {
    const auto number = static_cast<double>(run);
    RunRecord record{{number, 0.1 * number, 10 + number}, {1, 2, 3}};
    record.values.resize(4 + run, 7);
    record.end_output();
    return record;
  }

  void encode_rows(const RowLayout& layout, const Write& write) override {
    BlockEncoder encoder(layout, *experiment, [](std::uint64_t point) {
      return std::vector<Scalar>{point == 0 ? 0.8 : 1.2};
    });
    encoder.begin(0);
    for (const std::uint64_t run : {0, 1, 2, 3}) encoder.add({run / 2, run % 2}, record_of(run));
    for (const EncodedChunk& chunk : encoder.finish()) write(chunk);
  }
  [[nodiscard]] double serial_seconds() const override { return 0; }
  std::uint64_t count_runs(std::uint64_t /*point*/) override { return 2; }
  void read_runs(std::uint64_t point, const Visit& visit) override {
    for (const std::uint64_t replicate : {0, 1}) visit(replicate, record_of(2 * point + replicate));
  }
  std::vector<Map> maps(std::uint64_t point) override {
    return {{{"occupancy", "1", "a map", 2}, {{point, 2, 4, 6, 8, 10}, 4}}};
  }
  std::vector<GivenSetting> given_settings(std::uint64_t /*point*/) override { return given; }

  const Experiment* experiment = nullptr;
  std::vector<GivenSetting> given{{"model.preset", std::string("classic")}};
};

class Results : public testing::Test {
 protected:
  Results() { fs::create_directories(folder); }
  ~Results() override { fs::remove_all(folder); }

  void write(const CancellationCheck& check_cancelled = [] {}) {
    source.experiment = &experiment;
    write_result_file(path,
                      {.experiment = experiment,
                       .schema = schema,
                       .survey = survey,
                       .extents = {.samples = 4},
                       .grid = {.width = 3, .height = 2, .cell_size = 0.4},
                       .run_count = 4,
                       .planned_runs = 4,
                       .study_text = "# as given",
                       .launches = {{.host = "node", .runs = 4}}},
                      source, check_cancelled);
  }

  /// All numbers, and the texts that say what they mean.
  static std::string content_of(const fs::path& path) {
    const ResultFile file(path);
    std::string bytes = encode(file.inputs().settings, file.seeds(file.all_runs()),
                               file.read_map_sum("occupancy", 1).sums);
    for (const OutputSpec& output : file.outputs())
      bytes += encode(output.name, file.read(output.name));
    return bytes;
  }

  fs::path folder = fs::temp_directory_path() / ("throng-results-" + std::to_string(getpid()));
  fs::path path = folder / "result.h5";
  Experiment experiment = Experiment::parse(R"(
    units = "metric"
    plan.room = [4, 4]
    exits.door.wall = "north"
    crowds.everyone.count = 5
    run.seeds = 2
    sweep."exits.door.width" = [0.9, 1.1]
  )",
                                            "made-up.toml");
  Schema schema{.outputs = {{"steps", "1", "steps", Axis::none, true},
                            {"end_time", "s", "end"},
                            {"exit_count", "1", "exits", Axis::exit, true},
                            {"inside", "1", "a series", Axis::time}},
                .maps = {"occupancy"},
                .exit_names = {"door"},
                .crowd_names = {"everyone"},
                .sample_interval = 0.5};
  StudySurvey survey{
      .warnings = {"of the study"},
      .grids = {{0,
                 1,
                 "point 0",
                 0.4,
                 {"floor", 16, 16, 16},
                 {{"exit door", 0.9, 0.9, 0.8}},
                 {"narrower"}},
                {1, 1, "point 1", 0.4, {"floor", 16, 16, 16}, {{"exit door", 1.1, 1.1, 1.2}}, {}}},
      .grid_of_point = {0, 1}};
  MadeUpRuns source;
};

TEST_F(Results, WhatIsWrittenIsReadBack) {
  write();
  const ResultFile file(path);
  EXPECT_TRUE(file.complete());
  EXPECT_EQ(file.runs_of(1), (RunRange{2, 2}));
  EXPECT_EQ(file.seeds({3, 1}).at(0), experiment.seed({1, 1}));
  EXPECT_EQ(file.read("exit_count"), (std::vector<double>{10, 11, 12, 13}));
  EXPECT_EQ(encode(file.read("inside", {1, 1})), encode(std::vector<double>{7, 7, none, none}));
  EXPECT_EQ(file.times(), (std::vector<double>{0, 0.5, 1, 1.5}));
  EXPECT_EQ(file.read_map("occupancy", 1), (std::vector<double>{0.5, 1, 2, 3, 4, 5}));
  EXPECT_EQ(file.experiment().requested(1), std::vector<Scalar>{1.1});
  EXPECT_EQ(file.effective(1), std::vector<Scalar>{1.2});
  const hdf5::File raw = hdf5::File::open(path);
  EXPECT_EQ(raw.dataset("provenance/study").read_texts().at(0), "# as given");
  EXPECT_EQ(file.launches().at(0).host, "node");
}

TEST_F(Results, TheAuditIsReadBack) {
  write();
  const ResultFile file(path);
  const StudySurvey& audit = *file.audit();
  EXPECT_EQ(audit.warnings, survey.warnings);
  EXPECT_EQ(audit.grid_of_point, survey.grid_of_point);
  EXPECT_EQ(grid_warnings(audit.grids), grid_warnings(survey.grids));
  EXPECT_EQ(describe_size(audit.grids.at(1).widths.at(0)),
            describe_size(survey.grids[1].widths[0]));
}

TEST_F(Results, ARecordIsComparedInTheOutputsThatTheFileHas) {
  write();
  Schema newer = schema;
  newer.outputs.push_back({"newer"});
  RunRecord record = MadeUpRuns::record_of(2);
  record.add_output(99);
  const ResultFile file(path);
  EXPECT_TRUE(file.differences(2, record, newer).empty());
  record.values[1] = std::nextafter(record.values[1], 1.0);
  EXPECT_EQ(file.differences(2, record, newer), std::vector<std::string>{"end_time"});
}

TEST_F(Results, GroupsHoldHundredsOfSettingsAndSayWhenTheyOmitThem) {
  for (const std::size_t count : {RunGroups::most_attributes - 10, RunGroups::most_attributes}) {
    while (source.given.size() < count)
      source.given.push_back({std::to_string(source.given.size()), 1.0});
    write();
    const hdf5::File file = hdf5::File::open(path);
    const hdf5::Group runs = file.group("runs");
    const bool omitted = count == RunGroups::most_attributes;
    EXPECT_EQ(runs.has_attribute("omitted_settings"), omitted);
    EXPECT_EQ(runs.group("3").has_attribute("model.preset"), !omitted);
    EXPECT_TRUE(runs.group("3").has_attribute("exits.door.width"));
    EXPECT_EQ(runs.group("3").integer("steps"), 3);
  }
}

TEST_F(Results, WritingCanBeCancelledAtAnyCheck) {
  int checks = 0;
  write([&] { ++checks; });
  ASSERT_GT(checks, 20);
  for (int last = 0; last < checks; last += 5) {
    int left = last;
    const auto cancel = [&] {
      if (left-- == 0) throw std::domain_error("cancelled");
    };
    EXPECT_THROW(write(cancel), std::domain_error);
  }
}

TEST_F(Results, AFlippedBitWhereHdf5HasNoChecksumIsHarmlessOrReported) {
  write();
  const std::string sound = read_whole_file(path);
  const std::string content = content_of(path);
  int reported = 0;
  // The first entries of the heaps of texts, and of the indices of chunks.
  for (const auto& [mark, reach, stride] : {std::tuple("GCOL", 120U, 3U), {"TREE", 64U, 13U}}) {
    for (auto start = sound.find(mark); start != std::string::npos;
         start = sound.find(mark, start + 1)) {
      for (std::size_t at = start + start % stride; at < start + reach; at += stride) {
        std::string flipped = sound;
        flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 7));
        fs::remove(path);
        OpenFile(path, O_WRONLY | O_CREAT).write(flipped);
        try {
          EXPECT_TRUE(content_of(path) == content) << mark << " + " << at - start;
        } catch (const InputError& error) {
          EXPECT_NE(error.problem().find("damaged"), std::string::npos) << error.what();
          ++reported;
        }
      }
    }
  }
  EXPECT_GT(reported, 20);
}

TEST_F(Results, Hdf5ReadsTheChunksThatWeCompress) {
  // Many rows to a chunk; many chunks to a row; and the same for a map. Each ends in a part of one.
  for (const hdf5::Shape& shape : {hdf5::Shape{30000, 3}, {2, 70000}, {2, 250, 300}}) {
    const std::uint64_t width = shape[1] * (shape.size() > 2 ? shape[2] : 1);
    std::vector<double> values(shape[0] * width);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::sqrt(static_cast<double>(i));
    hdf5::File file = hdf5::File::create(path);
    {
      ChunkCompressor compressor;
      ColumnWriter column({file, "roots", hdf5::Type::float64, shape}, compressor);
      for (const double value : values) column.add(value);
    }
    file.close();

    const hdf5::File reopened = hdf5::File::open(path);
    const hdf5::Dataset roots = reopened.dataset("roots");
    EXPECT_EQ(roots.read_rows<double>(0, shape[0], width), values);
    EXPECT_THROW((void)roots.read_rows<double>(0, shape[0], 2), std::runtime_error);
    EXPECT_THROW((void)roots.read_rows<double>(1, shape[0], width), std::runtime_error);
  }
}

}  // namespace
}  // namespace throng
