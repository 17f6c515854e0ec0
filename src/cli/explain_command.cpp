#include <fmt/core.h>

#include "base/input_error.h"
#include "cli/commands.h"
#include "study/explain.h"

namespace throng::cli {
namespace {

int perform_explain(const Arguments& arguments) {
  if (arguments.has("markdown") && arguments.has("TOPIC")) {
    throw InputError("--markdown", "prints every setting, so it takes no topic",
                     "Drop one of them.");
  }
  fmt::print("{}", arguments.has("markdown") ? settings_reference()
                                             : explain(arguments.text_or("TOPIC", "")));
  return exit_done;
}

}  // namespace

Command explain_command() {
  return {
      .name = "explain",
      .summary = "show the meaning, unit, default and range of a setting, or a preset's values",
      .operands = {{"TOPIC", false}},
      .options = {{"markdown", "", "print the whole reference page"}},
      .details =
          "TOPIC is a key, a table or a preset. Without one, all tables and presets are listed.\n\n"
          "Examples:\n"
          "  throng explain model.friction\n"
          "  throng explain crowds\n"
          "  throng explain attraction\n",
      .perform = perform_explain};
}

}  // namespace throng::cli
