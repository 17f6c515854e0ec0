#include "results/study_groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "files/bytes.h"
#include "results/search_group.h"
#include "results/table.h"

namespace throng {
namespace {

using hdf5::Type;

constexpr auto launch_columns = [](const auto& visit) {
  visit({"started", "1", "start, in UTC"}, &Launch::started);
  visit({"host", "1", "machine of rank 0"}, &Launch::host);
  visit({"command", "1", "command line"}, &Launch::command);
  visit({"build", "1", "build of the program"}, &Launch::build);
  visit({"shard", "1", "shard, if any"}, &Launch::shard);
  visit({"parallel", "1", "what the threads shared"}, &Launch::parallel);
  visit({"simd", "1", "instruction set of rank 0"}, &Launch::simd);
  visit({"ending", "1", "how it ended; empty if it was killed or still ran"}, &Launch::ending);
  visit({"ranks", "1", "MPI ranks"}, &Launch::ranks);
  visit({"threads", "1", "threads of all ranks"}, &Launch::threads);
  visit({"runs", "1", "runs computed"}, &Launch::runs);
  visit({"slices", "1", "slices handed out"}, &Launch::slices);
  visit({"wall_seconds", "s", "wall time of the runs"}, &Launch::wall_seconds);
  visit({"busy_seconds", "s", "time that threads spent on runs, summed"}, &Launch::busy_seconds);
  visit({"dispatch_seconds", "s", "time that rank 0 spent on slices"}, &Launch::dispatch_seconds);
};

void write_text(const hdf5::Group& group, const std::string& name, const std::string& long_name,
                const std::string& text) {
  const hdf5::Dataset dataset = group.create_dataset(name, Type::text, {});
  dataset.describe("1", long_name);
  dataset.write_texts(0, {&text, 1});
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

void write_inputs(const hdf5::Group& root, const Experiment& experiment,
                  const CancellationCheck& check_cancelled) {
  const StudyInputs& inputs = experiment.inputs();
  const hdf5::Group group = root.create_group("inputs");
  if (experiment.design() != nullptr) {
    group.set_text("design", std::string(name_of(experiment.design()->spec().method)));
  }
  write_candidates(root, experiment);
  const hdf5::Group sweep = group.create_group("sweep");
  for (const VariedKey& key : experiment.varied()) {
    if (key.values.empty() || key.follows) continue;
    const hdf5::Dataset values = write_sweep_values(sweep, key);
    values.describe(key.units, key.long_name);
    if (key.type == VariedKey::Type::boolean) values.set_integer("boolean", 1);
  }
  write_text(group, "settings", "the resolved settings, as TOML", inputs.settings);
  group.dataset("settings").set_integer("checksum", checksum(inputs.settings));
  for (std::size_t index = 0; index < inputs.files.size(); ++index) {
    // A file's own name may hold slashes, so it goes into an attribute.
    const StudyInputs::File& file = inputs.files[index];
    const std::uint64_t size = file.bytes.size();
    const std::uint64_t step = std::min<std::uint64_t>(size, 1 << 20);
    const hdf5::Shape chunk = size == 0 ? hdf5::Shape{} : hdf5::Shape{step};
    const hdf5::Dataset dataset =
        group.create_dataset("file_" + std::to_string(index), Type::uint8, {size}, chunk);
    dataset.describe("1", "the bytes of a file that the study names");
    dataset.set_text("path", file.name);
    for (std::uint64_t first = 0; first < size; first += step) {
      check_cancelled();
      dataset.write(first, std::min(step, size - first), Type::uint8, file.bytes.data() + first);
    }
  }
}

StudyInputs read_inputs(const hdf5::Group& root) {
  const hdf5::Group group = root.group("inputs");
  const hdf5::Dataset settings = group.dataset("settings");
  StudyInputs inputs{.settings = settings.read_texts().at(0), .candidates = read_candidates(root)};
  if (settings.has_attribute("checksum") &&
      settings.integer("checksum") != checksum(inputs.settings)) {
    throw std::runtime_error("/inputs/settings fails its checksum");
  }
  for (std::size_t index = 0; group.contains("file_" + std::to_string(index)); ++index) {
    const hdf5::Dataset dataset = group.dataset("file_" + std::to_string(index));
    const auto bytes = dataset.read_rows<std::uint8_t>(0, dataset.shape().at(0), 1);
    inputs.files.push_back({dataset.text("path"), {bytes.begin(), bytes.end()}});
  }
  return inputs;
}

std::string build_description() {
#ifdef __clang__
  const std::string compiler = fmt::format("Clang {}.{}", __clang_major__, __clang_minor__);
#else
  const std::string compiler = fmt::format("GCC {}.{}", __GNUC__, __GNUC_MINOR__);
#endif
  return fmt::format("{}, HDF5 {}", compiler, hdf5::version());
}

void write_provenance(const hdf5::Group& root, const std::string& study_text,
                      const std::vector<Launch>& launches, MergeSeconds seconds) {
  const hdf5::Group group = root.create_group("provenance");
  group.set_text("build", build_description());
  group.set_number("merge_seconds", seconds.merge);
  group.set_number("serial_seconds", seconds.serial);
  write_text(group, "study", "the study file as last given", study_text);

  Variables variables(group);
  write_table(variables, {"launch", "1", "execution of throng run"}, launches, launch_columns);
}

std::vector<Launch> read_launches(const hdf5::Group& root) {
  if (!root.contains("provenance")) return {};  // some strip it before they publish a file
  return read_table<Launch>(root.group("provenance"), "launch", launch_columns);
}

}  // namespace throng
