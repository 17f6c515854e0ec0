#include <fmt/core.h>

#include <cstdio>

#include "cli/commands.h"
#include "cli/readable.h"
#include "cli/stop_signals.h"
#include "ensemble/campaign.h"

namespace throng::cli {
namespace {

struct MergeStopped {};

std::string describe_merge(const MergeOutcome& outcome, const std::string& file) {
  const CampaignState& state = outcome.state;
  if (state.written) {
    return outcome.already_written
               ? fmt::format("{} is already complete, with {}.", file, counted(state.total, "run"))
               : fmt::format("Wrote {} to {}. It is complete.", counted(state.total, "run"), file);
  }
  return fmt::format("{} {} {} of {}{}, and is marked as incomplete. `throng run` continues it.",
                     file, outcome.already_written ? "has" : "now has",
                     readable_count(state.finished), state.total_may_grow ? "at least " : "",
                     counted(state.total, "run"));
}

int perform_merge(const Arguments& arguments) {
  const std::string& file = arguments.text("FILE");
  handle_stop_signals(OnStop::insist);
  try {
    const MergeOutcome outcome = merge_campaign(file, [] {
      if (stop_signal() != 0) throw MergeStopped{};
    });
    if (outcome.state.running.empty()) {
      for (const std::string& warning : outcome.state.warnings) warn(warning);
    }
    std::fprintf(stderr, "%s\n", describe_merge(outcome, file).c_str());
    return outcome.state.written || !arguments.has("require-complete") ? exit_done : exit_stopped;
  } catch (const MergeStopped&) {
    std::fputs("Stopped on request. Nothing is changed, and no run is lost.\n", stderr);
    return exit_stopped;
  }
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .summary = "write a study's result from the runs so far",
          .operands = {{"FILE"}},
          .options = {{"require-complete", "", "exit with 75 if runs are still missing"}},
          .details =
              "It joins the shards of a job array, and gives an early look at a study that is\n"
              "stopped or still running. A result that lacks runs is marked as incomplete.\n",
          .perform = perform_merge};
}

}  // namespace throng::cli
