#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "base/mix.h"
#include "points/canonical.h"
#include "points/point_settings.h"
#include "points/search_table.h"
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

/// Without what cannot change a run.
Entries entries_that_matter(const Experiment& study) {
  Entries entries = canonical_entries(study.space());
  std::erase_if(entries, [&](const auto& entry) {
    const std::optional<Key> key = find_key(entry.first);
    const bool steers =
        entry.first.starts_with("search.") || entry.first.starts_with("analysis.require.");
    if (steers && study.search() != nullptr) return false;
    return key && key->spec->scope == Scope::study && key->table->id != Table::design &&
           entry.first != "run.seeds";
  });
  return entries;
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

auto precision_of(const Experiment& study) {
  const auto [metric, rule] = study.precision().value_or(PrecisionRequest{});
  return std::tuple(metric, rule.quantile, rule.tolerance, rule.relative, rule.confidence,
                    rule.min_seeds);
}

auto statement_of(const Experiment& study) {
  std::vector<std::string> files;
  for (const StudyInputs::File& file : study.inputs().files) files.push_back(file.name);
  return std::tuple(study.title(), study.analysis().pareto, study.analysis().requirements,
                    study.report(), study.run_group_limit(), files);
}

/// Whether a result would be laid out alike, if the points are the same.
bool same_layout(const Experiment& a, const Experiment& b) {
  const auto design = [](const Experiment& study) {
    const DesignSpec spec = study.design() != nullptr ? study.design()->spec() : DesignSpec{};
    return std::tuple(spec.method, spec.factors, spec.samples, spec.second_order, spec.levels);
  };
  return design(a) == design(b) &&
         std::equal(a.varied().begin(), a.varied().end(), b.varied().begin(), b.varied().end(),
                    [](const VariedKey& x, const VariedKey& y) {
                      return x.key == y.key && x.values == y.values && x.follows == y.follows;
                    });
}

struct PointMark {
  std::uint64_t hash = 0;  ///< of all but run.max_time
  std::int64_t last_step = 0;
  std::uint64_t point = 0;

  friend bool operator==(const PointMark&, const PointMark&) = default;
};

std::vector<PointMark> marks_of(const Experiment& study, const CancellationCheck& check) {
  std::vector<PointMark> marks(study.point_count());
  for (std::uint64_t point = 0; point < marks.size(); ++point) {
    if (check) check();
    try {
      const PointSettings settings(study.space(), point);
      marks[point] = {mix(settings.hash(), study.seed_group(point)), settings.last_step(), point};
    } catch (const InputError&) {
      if (!study.skips_invalid()) throw;
      marks[point] = {hash_of(study.describe(point)), 0, point};
    }
  }
  return marks;
}

/// Among points that differ at most in run.max_time, each takes the next that lasts as long.
void match_points(std::vector<PointMark> earlier, std::vector<PointMark> later,
                  StudyComparison& result) {
  const auto before = [](const PointMark& a, const PointMark& b) {
    return std::tie(a.hash, a.last_step) < std::tie(b.hash, b.last_step);
  };
  std::stable_sort(earlier.begin(), earlier.end(), before);
  std::stable_sort(later.begin(), later.end(), before);
  std::vector<std::uint64_t> points(earlier.size(), StudyComparison::no_point);
  bool longer = false;
  auto match = later.begin();
  for (std::size_t i = 0; i < earlier.size(); ++i) {
    const PointMark& mark = earlier[i];
    while (match != later.end() && before(*match, mark)) ++match;
    if (match != later.end() && match->hash == mark.hash) {
      longer = longer || match->last_step > mark.last_step;
      points[mark.point] = (match++)->point;
    } else if (i == 0 || before(earlier[i - 1], mark)) {
      return;
    }
  }
  result.relation = StudyComparison::Relation::extension;
  result.higher_max_time = longer;
  result.points = std::move(points);
}

/// A search only ever adds points, so those that both have are under the same numbers.
bool is_same_search(const Experiment& earlier, const Experiment& later,
                    const CancellationCheck& check) {
  if (earlier.search() == nullptr || later.search() == nullptr) return false;
  const std::vector<Candidate>& was = earlier.candidates();
  const std::vector<Candidate>& now = later.candidates();
  const auto [left, right] = std::mismatch(was.begin(), was.end(), now.begin(), now.end());
  return continues(*earlier.search(), *later.search()) &&
         (left == was.end() || right == now.end()) &&
         marks_of(earlier.with_candidates({}), check) == marks_of(later.with_candidates({}), check);
}

}  // namespace

StudyComparison compare(const Experiment& earlier, const Experiment& later,
                        const CancellationCheck& check) {
  if (earlier.inputs() == later.inputs()) return {};
  StudyComparison result{.restated = statement_of(earlier) != statement_of(later),
                         .other_precision = precision_of(earlier) != precision_of(later)};
  if (is_same_search(earlier, later, check)) {
    result.other_precision = *earlier.search() != *later.search();
    return result;
  }
  if (earlier.search() == nullptr && later.search() == nullptr) {
    std::vector<PointMark> was = marks_of(earlier, check);
    std::vector<PointMark> now = marks_of(later, check);
    if (was == now && earlier.seeds() == later.seeds() && same_layout(earlier, later))
      return result;
    result.relation = StudyComparison::Relation::different;
    if (later.seeds() >= earlier.seeds()) match_points(std::move(was), std::move(now), result);
  } else {
    result.relation = StudyComparison::Relation::different;
  }

  std::vector<std::string>& lines = result.differences;
  add_setting_differences(entries_that_matter(earlier), entries_that_matter(later), lines);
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
