#include "cli/own_output.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "base/input_error.h"
#include "files/files.h"

namespace throng::cli {
namespace {

bool bears_mark(const std::filesystem::path& path, std::string_view mark) {
  std::string head(std::size_t{1} << 18, '\0');
  head.resize(OpenFile(path, O_RDONLY).read_at(0, head));
  return head.find(mark) != std::string::npos;
}

}  // namespace

Option overwrite_option() {
  return {"overwrite", "", "replace the output even if this command did not write it"};
}

void require_replaceable(const std::filesystem::path& output, std::string_view mark,
                         const Arguments& arguments) {
  const auto refuse = [&output](std::string_view problem, std::string remedy) {
    throw InputError("--output", fmt::format("{} {}", output.string(), problem), std::move(remedy));
  };
  const std::filesystem::path folder = output.has_parent_path() ? output.parent_path() : ".";
  if (!std::filesystem::is_directory(folder) || access(folder.c_str(), W_OK) != 0) {
    refuse("is in a folder that is missing or not writable", "Make the folder, or name another.");
  }
  if (!std::filesystem::exists(output)) return;
  if (!std::filesystem::is_regular_file(output)) refuse("is no ordinary file", "Name a file.");
  if (std::filesystem::equivalent(output, arguments.text("FILE"))) {
    refuse("is the result file itself", "Name another file.");
  }
  if (!arguments.has("overwrite") && !bears_mark(output, mark)) {
    refuse("exists, and this command did not write it", "Name another file, or add --overwrite.");
  }
}

}  // namespace throng::cli
