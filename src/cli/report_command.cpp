#include <fmt/core.h>

#include <filesystem>
#include <limits>

#include "api/extension.h"
#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/own_output.h"
#include "cli/python_package.h"
#include "files/files.h"
#include "replay/run_choice.h"

namespace throng::cli {
namespace {

constexpr const char* report_mark = "Written by throng report";

int write_report(const Arguments& arguments) {
  const api::Results results(arguments.text("FILE"));
  const ResultFile& file = api::Extension::file(results);
  const std::filesystem::path output =
      arguments.text_or("output", file.path().stem().string() + ".html");
  if (file.run_count() == 0) {
    throw InputError("", "the file holds no runs yet", "Continue the study with `throng run`.",
                     {file.path().string()});
  }
  require_replaceable(output, report_mark, arguments);

  PendingFile page(output);
  std::vector<std::string> words{"report", std::filesystem::absolute(file.path()),
                                 std::filesystem::absolute(page.path()), report_mark};
  if (const auto point = arguments.integer("point", 0, std::numeric_limits<std::int64_t>::max())) {
    require_point(file, *point);
    words.push_back(fmt::format("--point={}", *point));
  }
  if (arguments.has("metric")) words.push_back("--metric=" + arguments.text("metric"));
  const int status = PythonPackage("throng report", {"h5py", "matplotlib"}).run(words);
  if (status != exit_done) return status;
  page.commit();
  fmt::print(stderr, "Wrote {}\n", output.string());
  return exit_done;
}

}  // namespace

Command report_command() {
  return {"report",
          "write one self-contained page about a result",
          {{"FILE"}},
          {{"output,o", "PAGE", "the page to write (default: FILE's name with .html, here)"},
           {"metric", "NAME", "the metric to lead with (default: as suits the study)"},
           {"point", "P", "the point to show in detail (default: a telling one)"},
           overwrite_option()},
          "The page works offline and prints well. It needs Throng's Python package.\n\n"
          "Example:\n  throng report room.h5 -o room.html\n",
          write_report};
}

}  // namespace throng::cli
