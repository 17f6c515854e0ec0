#pragma once

#include <cstdint>
#include <optional>

#include "cli/command.h"
#include "journal/launch.h"

namespace throng::cli {

inline constexpr std::int64_t most_shards = 1'000'000;

/// The value of --shard I/N, if it is given.
std::optional<Shard> read_shard(const Arguments& arguments);

}  // namespace throng::cli
