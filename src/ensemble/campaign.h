#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ensemble/block_team.h"
#include "ensemble/inventory.h"
#include "journal/launch.h"

// A study as its files show it, whether or not anyone is running it.
namespace throng {

struct CampaignState {
  std::string title;
  std::uint64_t finished = 0;
  std::uint64_t total = 0;
  bool total_may_grow = false;   ///< the study asks for a precision, and some point is still open
  bool written = false;          ///< the result file is complete, and has all these runs
  std::vector<Launch> launches;  ///< since the result was last complete
  std::vector<Launch> running;
  std::vector<std::string> warnings;
  std::string search_so_far;  ///< for a search that has journals: its answer

  /// "at least ", "about " or nothing, to go before the total.
  [[nodiscard]] const char* total_qualifier() const {
    return total_may_grow                               ? "at least "
           : !search_so_far.empty() && finished < total ? "about "
                                                        : "";
  }
};

/// Changes nothing and takes no lock. Throws InputError if no study was begun for this result.
CampaignState inspect_campaign(const std::filesystem::path& result);

struct MergeOutcome {
  CampaignState state;
  bool already_written = false;
};

/// Writes the result from the runs so far, marked as incomplete unless they are all. The journals
/// go only once it is complete. Writers may be at work meanwhile.
MergeOutcome merge_campaign(const std::filesystem::path& result,
                            const CancellationCheck& check_cancelled, const Team& team);

/// Whether the result file alone is the complete result of the inventory's study.
bool is_written(const Inventory& inventory);

}  // namespace throng
