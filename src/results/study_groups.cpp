#include "results/study_groups.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "journal/format.h"

namespace throng {
namespace {

using hdf5::Type;

template <class Value>
struct LaunchColumn {
  const char* name;
  const char* units;
  const char* long_name;
  Value Launch::*member;
};

constexpr std::array<LaunchColumn<std::string>, 8> launch_texts{{
    {"started", "1", "start, in UTC", &Launch::started},
    {"host", "1", "machine of rank 0", &Launch::host},
    {"command", "1", "command line", &Launch::command},
    {"build", "1", "build of the program", &Launch::build},
    {"shard", "1", "shard, if any", &Launch::shard},
    {"parallel", "1", "what the threads shared", &Launch::parallel},
    {"simd", "1", "instruction set of rank 0", &Launch::simd},
    {"ending", "1", "how it ended; empty if it was killed or still ran", &Launch::ending},
}};
constexpr std::array<LaunchColumn<std::uint64_t>, 4> launch_counts{{
    {"ranks", "1", "MPI ranks", &Launch::ranks},
    {"threads", "1", "threads of all ranks", &Launch::threads},
    {"runs", "1", "runs computed", &Launch::runs},
    {"slices", "1", "slices handed out", &Launch::slices},
}};
constexpr std::array<LaunchColumn<double>, 3> launch_times{{
    {"wall_seconds", "s", "wall time of the runs", &Launch::wall_seconds},
    {"busy_seconds", "s", "time that threads spent on runs, summed", &Launch::busy_seconds},
    {"dispatch_seconds", "s", "time that rank 0 spent on slices", &Launch::dispatch_seconds},
}};

void write_text(const hdf5::Group& group, const std::string& name, const std::string& long_name,
                const std::string& text) {
  const hdf5::Dataset dataset = group.create_dataset(name, Type::text, {});
  dataset.describe("1", long_name);
  dataset.write_texts(0, {&text, 1});
}

template <class Value, std::size_t count>
void write_launch_columns(const hdf5::Group& group, const hdf5::Dataset& dimension,
                          const std::array<LaunchColumn<Value>, count>& columns,
                          const std::vector<Launch>& launches) {
  for (const LaunchColumn<Value>& column : columns) {
    std::vector<Value> values;
    values.reserve(launches.size());
    for (const Launch& launch : launches) values.push_back(launch.*column.member);
    const hdf5::Dataset dataset = group.create_list(column.name, values);
    dataset.describe(column.units, column.long_name);
    dataset.attach_dimension(0, dimension);
  }
}

template <class Value, std::size_t count>
void read_launch_columns(const hdf5::Group& group,
                         const std::array<LaunchColumn<Value>, count>& columns,
                         std::vector<Launch>& launches) {
  for (const LaunchColumn<Value>& column : columns) {
    const auto values = group.dataset(column.name).template read_rows<Value>(0, launches.size(), 1);
    for (std::size_t row = 0; row < launches.size(); ++row) {
      launches[row].*column.member = values.at(row);
    }
  }
}

hdf5::Dataset write_sweep_values(const hdf5::Group& sweep, const VariedKey& key) {
  const auto list_of = [&](auto convert) {
    std::vector<decltype(convert(Scalar{}))> values(key.values.size());
    std::transform(key.values.begin(), key.values.end(), values.begin(), convert);
    return sweep.create_list(key.key, values);
  };
  if (key.type == VariedKey::Type::text) return list_of(to_text);
  if (key.type == VariedKey::Type::number) return list_of(as_number);
  return list_of([](const Scalar& value) { return static_cast<std::int64_t>(as_number(value)); });
}

}  // namespace

double as_number(const Scalar& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? 1 : 0;
  return std::get<double>(value);
}

void write_inputs(const hdf5::Group& root, const Study& study) {
  const StudyInputs& inputs = study.inputs();
  const hdf5::Group group = root.create_group("inputs");
  if (study.design() != nullptr) {
    group.set_text("design", std::string(name_of(study.design()->spec().method)));
  }
  const hdf5::Group sweep = group.create_group("sweep");
  for (const VariedKey& key : study.varied()) {
    if (key.values.empty()) continue;
    const hdf5::Dataset values = write_sweep_values(sweep, key);
    values.describe(key.units, key.long_name);
    if (key.type == VariedKey::Type::boolean) values.set_integer("boolean", 1);
  }
  write_text(group, "settings", "the resolved settings, as TOML", inputs.settings);
  for (std::size_t index = 0; index < inputs.files.size(); ++index) {
    // A file's own name may hold slashes, so it goes into an attribute.
    const StudyInputs::File& file = inputs.files[index];
    const std::uint64_t size = file.bytes.size();
    const hdf5::Shape chunk =
        size == 0 ? hdf5::Shape{} : hdf5::Shape{std::min<std::uint64_t>(size, 1 << 20)};
    const hdf5::Dataset dataset =
        group.create_dataset("file_" + std::to_string(index), Type::uint8, {size}, chunk);
    dataset.describe("1", "the bytes of a file that the study names");
    dataset.set_text("path", file.name);
    dataset.write(0, size, Type::uint8, file.bytes.data());
  }
}

StudyInputs read_inputs(const hdf5::Group& root) {
  const hdf5::Group group = root.group("inputs");
  StudyInputs inputs{.settings = group.dataset("settings").read_texts().at(0)};
  for (std::size_t index = 0; group.contains("file_" + std::to_string(index)); ++index) {
    const hdf5::Dataset dataset = group.dataset("file_" + std::to_string(index));
    const auto bytes = dataset.read_rows<std::uint8_t>(0, dataset.shape().at(0), 1);
    inputs.files.push_back({dataset.text("path"), {bytes.begin(), bytes.end()}});
  }
  return inputs;
}

void write_provenance(const hdf5::Group& root, const std::string& study_text,
                      const std::vector<Launch>& launches, double merge_seconds) {
  const hdf5::Group group = root.create_group("provenance");
  group.set_text("build", build_description());
  group.set_number("merge_seconds", merge_seconds);
  write_text(group, "study", "the study file as last given", study_text);

  std::vector<std::int64_t> numbers(launches.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  const hdf5::Dataset dimension = group.create_list("launch", numbers);
  dimension.describe("1", "execution of throng run");
  dimension.make_dimension("launch");
  write_launch_columns(group, dimension, launch_texts, launches);
  write_launch_columns(group, dimension, launch_counts, launches);
  write_launch_columns(group, dimension, launch_times, launches);
}

std::string read_study_text(const hdf5::Group& root) {
  return root.group("provenance").dataset("study").read_texts().at(0);
}

std::vector<Launch> read_launches(const hdf5::Group& root) {
  if (!root.contains("provenance")) return {};  // some strip it before they publish a file
  const hdf5::Group group = root.group("provenance");
  std::vector<Launch> launches(group.dataset("launch").shape().at(0));
  read_launch_columns(group, launch_texts, launches);
  read_launch_columns(group, launch_counts, launches);
  read_launch_columns(group, launch_times, launches);
  return launches;
}

}  // namespace throng
