#include "cli/shard_option.h"

#include <fmt/core.h>

#include "base/input_error.h"

namespace throng::cli {

std::optional<Shard> read_shard(const Arguments& arguments) {
  if (!arguments.has("shard")) return {};
  const std::string& word = arguments.text("shard");
  const std::size_t slash = word.find('/');
  if (slash == std::string::npos) {
    throw InputError("--shard", fmt::format("\"{}\" will not do", word),
                     "Give I/N, such as 0/8 for the first of eight.");
  }
  const std::int64_t count = parse_integer("--shard", word.substr(slash + 1), 1, most_shards);
  const std::int64_t index = parse_integer("--shard", word.substr(0, slash), 0, count - 1);
  return Shard{static_cast<std::uint64_t>(index), static_cast<std::uint64_t>(count)};
}

}  // namespace throng::cli
