#include "points/point_space.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "base/mix.h"
#include "settings/limits.h"
#include "values/words.h"

namespace throng {
namespace {

bool collide(const Key& a, const Key& b) { return a == b || a.is_rival_of(b); }

void check_not_overruled(const Document& document, const Dimension& dimension) {
  const Key& key = dimension.key;
  for (const NamedAssignments& variant : document.variants) {
    for (const Assignment& entry : variant.assignments) {
      if (!collide(key, entry.key)) continue;
      throw InputError(entry.key.text(),
                       fmt::format("variant {} sets it, but {} varies", variant.name, key.text()),
                       "Keep one of the two.", entry.value.source());
    }
  }
  for (const Assignment& entry : document.base) {
    if (entry.value.line != command_line || !key.is_rival_of(entry.key)) continue;
    throw InputError(entry.key.text(), "cannot go with " + key.text() + ", which varies",
                     "Set that key instead.", entry.value.source());
  }
}

void displace_rivals(const Section& section, const SettingSpec& spec, Layer& layer) {
  for (const std::string& rival : split(spec.rivals, '|')) {
    layer.values[section.slot(*section.table->find(rival))] = nullptr;
  }
}

}  // namespace

PointSpace::PointSpace(Document document, Units units, Defaults defaults,
                       std::optional<Design> design, std::vector<Candidate> listed)
    : document_(std::move(document)),
      units_(units),
      defaults_(std::move(defaults)),
      design_(std::move(design)),
      listed_(std::move(listed)) {
  for (const auto* dimensions : {&document_.sweep, &document_.factors}) {
    for (const Dimension& dimension : *dimensions) {
      const Key& key = dimension.key;
      if (!is_alarm_of_repeat(document_, key) ||
          std::ranges::count(declared_names(document_, *key.table), key.name) > 0)
        continue;
      document_.base.push_back({{key.table, key.name}, {.line = dimension.given.line}});
    }
  }
  for (const Assignment& entry : document_.base) add_section(entry.key, entry.value.line);
  for (const NamedAssignments& variant : document_.variants) {
    for (const Assignment& entry : variant.assignments) {
      if (entry.key.spec != nullptr) check_may_vary(entry.key, entry.value.source());
      add_section(entry.key, entry.value.line);
    }
  }
  for (const TableSpec& table : setting_tables) {
    if (!table.named) add_section({&table}, 0);
  }
  for (const Dimension& dimension : document_.sweep) add_axis(dimension);
  for (const Dimension& dimension : document_.factors) add_axis(dimension);
  count_points();
  if (document_.variants.empty()) layers_.push_back(make_layer({}));
  for (const NamedAssignments& variant : document_.variants) {
    layers_.push_back(make_layer(variant.assignments));
  }
}

void PointSpace::add_section(const Key& key, int line) {
  if (!section_index_.try_emplace({key.table->id, key.name}, sections_.size()).second) return;
  sections_.push_back(
      {key.table, key.name, slot_count_, line, mix(hash_of(key.table->prefix), hash_of(key.name))});
  slot_count_ += key.table->settings.size();
}

const Section* PointSpace::find_section(const Key& key) const {
  const auto found = section_index_.find({key.table->id, key.name});
  return found == section_index_.end() ? nullptr : &sections_[found->second];
}

void PointSpace::add_axis(const Dimension& dimension) {
  const Key& key = dimension.key;
  const Source source = dimension.given.source();
  if (find_section(key) == nullptr) {
    throw InputError(key.text(), "the study has no [" + key.table_text() + "]",
                     suggestion(key.name, declared_names(document_, *key.table)), source);
  }
  if (key.name.find('/') != std::string::npos) {
    throw InputError(key.text(), "a key that varies names a dataset, so it cannot hold a slash",
                     "Rename " + key.name + ".", source);
  }
  for (const Axis& axis : axes_) {
    if (!collide(key, axis.dimension->key)) continue;
    throw InputError(key.text(), axis.dimension->key.text() + " varies already",
                     "Keep one of the two.", source);
  }
  check_not_overruled(document_, dimension);
  axes_.push_back({&dimension, slot_of(key)});
}

void PointSpace::count_points() {
  const auto variants = std::max<std::uint64_t>(1, document_.variants.size());
  const auto multiply = [&](std::uint64_t count, const std::string& key, int line) {
    if (static_cast<double>(points_per_variant_ * variants) * static_cast<double>(count) >
        static_cast<double>(limits::points)) {
      throw too_many_points(key, line);
    }
    points_per_variant_ *= count;
  };
  for (const Dimension& swept : document_.sweep) {
    if (!swept.follows) multiply(swept.levels.size(), swept.key.text(), swept.given.line);
  }
  if (!listed_.empty()) multiply(listed_.size(), "search", 0);
  if (design_) {
    multiply(design_->point_count(), "design.samples",
             find_section({&table_spec(Table::design)})->line);
  }
}

Layer PointSpace::make_layer(const Assignments& variant) const {
  Layer layer{std::vector<const Value*>(slot_count_), {}, {}};
  std::vector<bool> present(sections_.size());
  for (const Assignments* assignments : {&document_.base, &variant}) {
    for (const Assignment& entry : *assignments) {
      const Section& section = *find_section(entry.key);
      present[static_cast<std::size_t>(&section - sections_.data())] = true;
      if (entry.key.spec == nullptr) continue;
      if (entry.key.component.empty()) {
        displace_rivals(section, *entry.key.spec, layer);
        layer.values[section.slot(*entry.key.spec)] = &entry.value;
      } else {
        layer.components.push_back(&entry);
      }
    }
  }
  for (const Axis& axis : axes_) {
    const Key& key = axis.dimension->key;
    if (key.component.empty()) displace_rivals(*find_section(key), *key.spec, layer);
  }
  layer.sections.resize(std::size(setting_tables));
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    const Section& section = sections_[i];
    if (section.table->named && !present[i]) continue;
    auto& of_kind = layer.sections[static_cast<std::size_t>(section.table->id)];
    of_kind.push_back(&section);
    const bool obstacle = section.table->id == Table::obstacles;
    const std::size_t most = obstacle ? limits::obstacles : limits::named_tables;
    if (of_kind.size() > most) {
      throw InputError(std::string(section.table->prefix),
                       fmt::format("there are more than {}", most), "Join some of them.",
                       {"", section.line});
    }
  }
  return layer;
}

std::size_t PointSpace::variant_of(std::uint64_t point) const {
  if (point >= size()) throw std::out_of_range(fmt::format("the study has no point {}", point));
  return point / points_per_variant_;
}

std::uint64_t PointSpace::sample_of(std::uint64_t point) const {
  if (!listed_.empty()) return listed_.at(point).seed_group;
  return design_ ? point % design_->point_count() / design_->rows_per_sample() : 0;
}

std::set<std::uint64_t> PointSpace::extreme_points() const {
  std::set<std::uint64_t> points{size() - 1};
  std::uint64_t stride = points_per_variant_;
  std::uint64_t all_least = 0;
  std::uint64_t all_greatest = 0;
  const auto add_ends = [&](const std::vector<double>& levels) {
    const auto [least, greatest] = std::minmax_element(levels.begin(), levels.end());
    const std::pair ends{stride * static_cast<std::uint64_t>(least - levels.begin()),
                         stride * static_cast<std::uint64_t>(greatest - levels.begin())};
    points.insert({ends.first, ends.second});
    return ends;
  };
  for (const Dimension& swept : document_.sweep) {
    if (!swept.follows) stride /= swept.levels.size();
    const auto [least, greatest] = add_ends(swept.levels);
    if (swept.follows) continue;
    all_least += least;
    all_greatest += greatest;
  }
  points.insert({all_least, all_greatest});
  // What is left of the stride is the design, whose first rows have to stand for the rest.
  const std::uint64_t rows = std::min<std::uint64_t>(std::exchange(stride, 1), 4096);
  std::vector<std::vector<double>> factors(document_.factors.size());
  for (std::uint64_t row = 0; row < rows; ++row) {
    const std::vector<double> levels = levels_of(row);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      factors[i].push_back(levels[document_.sweep.size() + i]);
    }
  }
  for (const std::vector<double>& levels : factors) add_ends(levels);
  return points;
}

std::vector<double> PointSpace::levels_of(std::uint64_t point) const {
  if (!listed_.empty()) return listed_.at(point).levels;
  std::vector<double> levels(axes_.size());
  const std::size_t swept = document_.sweep.size();
  if (design_) {
    const std::uint64_t row = point % design_->point_count();
    point /= design_->point_count();
    const bool listed = design_->spec().method == DesignMethod::table;
    if (!listed) design_->coordinates(row, std::span(levels).subspan(swept));
    for (std::size_t i = swept; i < axes_.size(); ++i) {
      const Dimension& factor = *axes_[i].dimension;
      levels[i] = listed ? factor.levels[row] : factor.sample(levels[i], design_->spec());
    }
  }
  for (std::size_t i = swept; i-- > 0;) {
    const std::vector<double>& values = document_.sweep[i].levels;
    levels[i] = values[point % values.size()];
    if (!document_.sweep[i].follows) point /= values.size();
  }
  return levels;
}

}  // namespace throng
