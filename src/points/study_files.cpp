#include "points/study_files.h"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

#include "base/mix.h"
#include "settings/limits.h"
#include "settings/timetable.h"
#include "values/words.h"

namespace throng {

std::string read_input_file(const std::filesystem::path& path, std::size_t most_bytes,
                            const std::string& key) {
  const auto fault = [&](const std::string& problem) {
    return InputError(key, fmt::format("cannot read {}: {}", path.string(), problem),
                      key.empty() ? "Give the path of a study file."
                                  : "Check the path, which is relative to the study file.");
  };
  const auto too_large = [&] {
    return InputError(key, fmt::format("{} is larger than {} MiB", path.string(), most_bytes >> 20),
                      "That is the limit for this kind of file. Is it the right one?");
  };
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw fault("it is a folder");
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size > most_bytes) throw too_large();
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw fault(std::generic_category().message(errno));

  // In pieces, since a pipe has no size.
  std::string bytes;
  if (!error) bytes.reserve(size);
  std::string piece(std::size_t{1} << 16, '\0');
  while (stream.read(piece.data(), std::ssize(piece)).gcount() > 0) {
    bytes.append(piece, 0, static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > most_bytes) throw too_large();
  }
  if (stream.bad()) throw fault("input error");
  return bytes;
}

StudyFiles::StudyFiles(std::filesystem::path folder) : folder_(std::move(folder)) {}

StudyFiles::StudyFiles(std::vector<StudyInputs::File> stored) {
  for (StudyInputs::File& file : stored) files_[file.name] = std::move(file.bytes);
}

const std::string& StudyFiles::load(const Value& path, std::size_t most_bytes,
                                    const std::string& key) {
  if (const auto found = files_.find(path.text); found != files_.end()) return found->second;
  if (!folder_) {
    throw InputError(key, path.text + " is not among the stored files", "", path.source());
  }
  try {
    std::string bytes = read_input_file(*folder_ / path.text, most_bytes, key);
    return files_[path.text] = std::move(bytes);
  } catch (const InputError& error) {
    throw error.at(path.source());
  }
}

void StudyFiles::replace(const std::string& name, std::string bytes) {
  files_[name] = std::move(bytes);
}

void StudyFiles::load_all(Document& document) {
  const auto take = [&](const Key& key, Value& value) {
    if (key.spec == nullptr || key.spec->scope == Scope::study) return;
    value.digest = hash_of(value);
    if (key.spec->type == SettingType::timetable && value.is(Value::Kind::text)) {
      Value rows =
          read_timetable(load(value, limits::study_bytes, key.text()), value.text, key.text());
      value.digest = hash_of(rows);
      value.items = std::move(rows.items);
    }
    if (key.spec->type != SettingType::path) return;
    // Of a file's name, only the extension says how it is read.
    const std::string kind = lower_case(std::filesystem::path(value.text).extension().string());
    value.digest = mix(hash_of(kind), hash_of(load(value, limits::plan_file_bytes, key.text())));
  };
  for (Assignment& entry : document.base) take(entry.key, entry.value);
  for (NamedAssignments& variant : document.variants) {
    for (Assignment& entry : variant.assignments) take(entry.key, entry.value);
  }
  for (auto* dimensions : {&document.sweep, &document.factors}) {
    for (Dimension& dimension : *dimensions) {
      for (Value& option : dimension.options) take(dimension.key, option);
    }
  }
}

std::vector<StudyInputs::File> StudyFiles::release() {
  std::vector<StudyInputs::File> list;
  for (auto& [name, bytes] : std::exchange(files_, {})) list.push_back({name, std::move(bytes)});
  return list;
}

}  // namespace throng
