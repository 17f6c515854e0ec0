#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "study/study_parts.h"
#include "values/words.h"

namespace throng {
namespace {

using Entries = std::vector<std::pair<std::string, std::string>>;

/// Long values are shown from a little before the first place where they differ.
std::string changed_value(const std::string& key, const std::string& was, const std::string& now) {
  auto from = static_cast<std::size_t>(
      std::mismatch(was.begin(), was.end(), now.begin(), now.end()).first - was.begin());
  from = from > 60 ? from - 30 : 0;
  while (from > 0 && (static_cast<unsigned char>(was[from]) & 0xC0) == 0x80) --from;
  const char* gap = from > 0 ? "..." : "";
  return fmt::format("{}: was {}{}, is now {}{}", key, gap, shortened(was.substr(from)), gap,
                     shortened(now.substr(from)));
}

void add_setting_differences(const Entries& earlier, const Entries& later,
                             std::vector<std::string>& lines) {
  const std::map<std::string, std::string> was(earlier.begin(), earlier.end());
  const std::map<std::string, std::string> now(later.begin(), later.end());
  // A preset that comes or goes is shown by model.preset alone.
  const auto is_pinned = [](const std::string& key) { return key.starts_with("pinned."); };
  for (const auto& [key, value] : earlier) {
    const auto found = now.find(key);
    if (found != now.end() && found->second != value) {
      lines.push_back(changed_value(key, value, found->second));
    } else if (found == now.end() && !is_pinned(key)) {
      lines.push_back(fmt::format("{}: was {}, is now not given", key, shortened(value)));
    }
  }
  for (const auto& [key, value] : later) {
    if (was.contains(key) || is_pinned(key)) continue;
    lines.push_back(fmt::format("{}: was not given, is now {}", key, shortened(value)));
  }
}

void add_file_differences(const StudyInputs& earlier, const StudyInputs& later,
                          std::vector<std::string>& lines) {
  for (const StudyInputs::File& was : earlier.files) {
    for (const StudyInputs::File& now : later.files) {
      if (now.name != was.name || now.bytes == was.bytes) continue;
      const auto first =
          std::mismatch(was.bytes.begin(), was.bytes.end(), now.bytes.begin(), now.bytes.end())
              .first;
      lines.push_back(
          fmt::format("{}: the file has changed, from byte {} on (was {} bytes, is now {})",
                      was.name, first - was.bytes.begin() + 1, was.bytes.size(), now.bytes.size()));
    }
  }
}

bool same_requests(const Study& a, const Study& b) {
  const auto require = [](const Study& study) {
    const Requirement wanted = study.analysis().require.value_or(Requirement{});
    return std::tuple(wanted.metric, wanted.quantile, wanted.below, wanted.confidence);
  };
  const auto precision = [](const Study& study) {
    const auto [metric, rule] = study.precision().value_or(PrecisionRequest{});
    return std::tuple(metric, rule.quantile, rule.tolerance, rule.relative, rule.confidence,
                      rule.min_seeds);
  };
  return a.title() == b.title() && a.analysis().pareto == b.analysis().pareto &&
         require(a) == require(b) && precision(a) == precision(b) &&
         a.run_group_limit() == b.run_group_limit();
}

/// Whether a result would be laid out alike, if the points are the same.
bool same_layout(const Study& a, const Study& b) {
  const auto design = [](const Study& study) {
    const DesignSpec spec = study.design() != nullptr ? study.design()->spec() : DesignSpec{};
    return std::tuple(spec.method, spec.factors, spec.samples, spec.second_order, spec.levels);
  };
  return design(a) == design(b) &&
         std::equal(a.varied().begin(), a.varied().end(), b.varied().begin(), b.varied().end(),
                    [](const VariedKey& x, const VariedKey& y) {
                      return x.key == y.key && x.values == y.values;
                    });
}

StudyComparison::Relation relation_of_points(const Study& earlier, const Study& later) {
  using Relation = StudyComparison::Relation;
  std::vector<std::uint64_t> identities(later.point_count());
  for (std::uint64_t point = 0; point < identities.size(); ++point) {
    identities[point] = later.identity(point);
  }
  std::uint64_t point = 0;
  while (point < std::min(earlier.point_count(), later.point_count()) &&
         earlier.identity(point) == identities[point]) {
    ++point;
  }
  if (point == earlier.point_count() && point == later.point_count() &&
      earlier.seeds() == later.seeds() && same_layout(earlier, later)) {
    return Relation::same;
  }
  std::sort(identities.begin(), identities.end());
  for (; point < earlier.point_count(); ++point) {
    if (!std::binary_search(identities.begin(), identities.end(), earlier.identity(point))) {
      return Relation::different;
    }
  }
  return Relation::extension;
}

}  // namespace

StudyComparison compare(const Study& earlier, const Study& later) {
  if (earlier.inputs() == later.inputs()) return {};
  StudyComparison result{StudyComparison::Relation::different};
  if (later.seeds() >= earlier.seeds() && same_requests(earlier, later)) {
    result.relation = relation_of_points(earlier, later);
  }
  if (result.relation == StudyComparison::Relation::same) return result;

  std::vector<std::string>& lines = result.differences;
  add_setting_differences(canonical_entries(*earlier.parts().space),
                          canonical_entries(*later.parts().space), lines);
  add_file_differences(earlier.inputs(), later.inputs(), lines);
  if (lines.empty()) {
    lines.emplace_back(
        "the order of tables, swept keys or factors has changed, or the values of a preset");
  }
  const Design* design = later.design();
  if (design != nullptr && design->spec().method == DesignMethod::lhs &&
      earlier.design() != nullptr && earlier.design()->spec().samples != design->spec().samples) {
    lines.emplace_back("a Latin hypercube does not nest: other samples are other points");
  }
  return result;
}

}  // namespace throng
