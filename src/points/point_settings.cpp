#include "points/point_settings.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/mix.h"
#include "settings/distributions.h"
#include "settings/presets.h"
#include "values/words.h"

namespace throng {
namespace {

/// A fault is placed at the line of the part, not of the whole value that it changed.
void check_changed(const Key& part, const Value& whole) {
  try {
    check_value(*part.spec, whole, part.text());
  } catch (const InputError& error) {
    throw error.at(whole.source());
  }
}

/// Marks a share that was set by itself.
constexpr int held_column = -1;

/// Holds the last share, and lets those that are not held fill the rest in proportion.
void fill_shares(std::vector<Value>& shares) {
  shares.back().column = held_column;
  std::sort(shares.begin(), shares.end(),  // so that the sums do not depend on the file's order
            [](const Value& a, const Value& b) { return a.name < b.name; });
  double held = 0;
  double others = 0;
  for (const Value& share : shares) (share.column == held_column ? held : others) += share.number;
  for (Value& share : shares) {
    if (share.column == held_column || others == 0) continue;
    share.number = share.number / others * std::max(0.0, 1 - held);
    share.digest = 0;
  }
}

}  // namespace

std::string PointValue::key() const { return Key{section_->table, section_->name, spec_}.text(); }

std::optional<PointValue> PointValue::beside(std::string_view name) const {
  const SettingSpec* spec = section_->table->find(name);
  return spec != nullptr ? std::optional(PointValue(*point_, *section_, *spec)) : std::nullopt;
}

bool PointValue::given() const { return point_->given(section_->slot(*spec_)); }

const Value* PointValue::find() const { return point_->find(*section_, *spec_); }

const Value& PointValue::get() const {
  if (const Value* value = find()) return *value;
  throw InputError(key(), "is missing", "Give " + accepted_values(*spec_) + ".",
                   {"", section_->line});
}

std::int64_t PointValue::steps() const {
  const double steps = number() * point_->steps_per_unit();
  // 0.9 s are three steps of 0.3 s, whatever the last bits say.
  const double nearest = std::round(steps);
  if (nearest > 0 && std::abs(steps - nearest) <= 1e-9 + 1e-14 * steps) {
    return static_cast<std::int64_t>(nearest);
  }
  const bool up = spec_->rounding == Rounding::step_up;
  return static_cast<std::int64_t>(up ? std::ceil(steps) : std::floor(steps));
}

PointSettings::PointSettings(const PointSpace& space, const Layer& layer,
                             const std::vector<double>& levels)
    : space_(&space), layer_(&layer), values_(layer_->values) {
  const std::vector<PointSpace::Axis>& axes = space.axes();
  std::vector<const Value*> varied(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const Dimension& dimension = *axes[i].dimension;
    varied[i] = dimension.options.empty()
                    ? &own_values_.emplace_front(dimension.value_at(levels[i]))
                    : &dimension.options[static_cast<std::size_t>(levels[i])];
    if (!dimension.key.component.empty()) continue;
    values_[axes[i].slot] = varied[i];
    if (dimension.options.empty() && !accepts_number(*dimension.key.spec, levels[i])) {
      throw InputError(dimension.key.text(), "the design draws " + number_text(levels[i]),
                       "It takes " + accepted_values(*dimension.key.spec) +
                           ". Truncate the distribution with min and max.",
                       dimension.given.source());
    }
  }
  preset_ = preset_index(of<Table::model>()["preset"].text());

  // Parts come last, so that they apply to whichever whole value the point has.
  for (const Assignment* part : layer_->components) {
    set_component(part->key, space.slot_of(part->key), part->value);
  }
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const Key& key = axes[i].dimension->key;
    if (!key.component.empty()) set_component(key, axes[i].slot, *varied[i]);
  }
  for (const auto& axis : axes) {
    const Key& key = axis.dimension->key;
    if (!key.component.empty() && values_[axis.slot] != nullptr) {
      check_changed(key, *values_[axis.slot]);
    }
  }
  for (const Assignment* part : layer_->components) {
    check_changed(part->key, *values_[space.slot_of(part->key)]);
  }

  if (space.units() == Units::metric) steps_per_unit_ = 1 / of<Table::run>()["time_step"].number();
  imply_model_parts();
}

bool PointSettings::has(const Section& section) const {
  const auto& present = sections(section.table->id);
  return std::find(present.begin(), present.end(), &section) != present.end();
}

void PointSettings::set_component(const Key& key, std::size_t slot, const Value& part) {
  const Section& section = *space_->find_section(key);
  if (!has(section)) return;
  static const Value no_numbers{.kind = Value::Kind::table};
  const Value* whole = find(section, *key.spec);
  if (whole == nullptr && key.spec->type == SettingType::numbers) whole = &no_numbers;
  const std::string whole_key = Key{key.table, key.name, key.spec}.text();
  if (whole == nullptr) {
    throw InputError(key.text(), "is a part of " + whole_key + ", which has no value",
                     "Give " + whole_key + " as " + accepted_values(*key.spec) +
                         (key.spec->type == SettingType::distribution
                              ? ", such as { normal = [mean, sd], min = a, max = b }."
                              : "."),
                     part.source());
  }
  Value& changed = own_values_.emplace_front(*whole);
  changed.digest = 0;
  changed.line = part.line;
  values_[slot] = &changed;
  if (key.spec->holds_named_numbers()) {
    std::erase_if(changed.items, [&](const Value& item) { return item.name == key.component; });
    changed.items.emplace_back(part).name = key.component;
    if (key.spec->type == SettingType::shares) fill_shares(changed.items);
  } else if (changed.is(Value::Kind::list)) {
    const int index = index_in(components_of(*key.spec), key.component);
    changed.items[static_cast<std::size_t>(index)].number = part.number;
  } else if (changed.is(Value::Kind::text) ||
             !set_distribution_part(changed, key.component, part.number)) {
    throw InputError(key.text(), brief_text(*whole) + " has no " + key.component,
                     "Vary " + whole_key + " as a whole, or write it in a form with that part.",
                     part.source());
  }
}

void PointSettings::imply(Setting<Table::model> setting, Value value) {
  const std::size_t slot = sections(Table::model).front()->slot(setting.spec());
  if (!given(slot)) values_[slot] = &own_values_.emplace_front(std::move(value));
}

/// A term that the user names brings along the part that it needs. A part that the user removes
/// takes the preset's term with it.
void PointSettings::imply_model_parts() {
  const auto model = of<Table::model>();
  const auto asks_for = [&](Setting<Table::model> term) {
    return model[term].given() && model[term].number() != 0;
  };
  if (model["trace"].text() == "none") {
    if (asks_for("k_d")) imply("trace", Value::of_text("continuous"));
    imply("k_d", Value::of_number(0));
  }
  if (asks_for("width_weight") || asks_for("crowding_weight")) {
    imply("exit_choice", Value::of_boolean(true));
  }
  const std::string& occupied = model["occupied"].text();
  if (occupied == "excluded" || occupied == "redraw") {
    if (occupied == "excluded" && asks_for("occupied_aversion")) {
      imply("occupied", Value::of_text("wait"));
    }
    imply("occupied_aversion", Value::of_number(0));
  }
  if (model["field_file"].given()) imply("static_field", Value::of_text("file"));
}

std::int64_t PointSettings::last_step() const {
  const auto run = of<Table::run>();
  return run["duration"].steps_or(run["max_time"].steps());
}

std::uint64_t PointSettings::hash() const {
  const SettingSpec* max_time = &Setting<Table::run>("max_time").spec();
  // Plain defaults leave no mark, so a setting added in a later version changes no identity.
  std::uint64_t hash = 0;
  for (const auto& of_kind : layer_->sections) {
    for (const Section* section : of_kind) {
      if (section->table->named) hash = mix(hash, section->hash);
      for (const SettingSpec& spec : section->table->settings) {
        const Value* value = find(*section, spec);
        if (value == nullptr || spec.scope == Scope::study || &spec == max_time) continue;
        const std::uint64_t content = hash_of(*value);
        if (content == space_->defaults().plain_hash(*section->table, spec)) continue;
        hash = mix(hash + section->hash, content + hash_of(spec.name));
      }
    }
  }
  // Only a straight field that the user did not choose gives way to a path distance.
  const auto model = of<Table::model>();
  return mix(hash,
             model["static_field"].given() && model["static_field"].text() == "straight" ? 1 : 0);
}

int PointSettings::line_of(std::string_view key) const {
  for (std::string_view rest = key; !rest.empty();) {
    std::optional<Key> found = find_key(rest);
    if (!found) found = find_table(rest);
    if (const Section* section = found ? space_->find_section(*found) : nullptr) {
      const bool is_given = found->spec != nullptr && given(section->slot(*found->spec));
      return is_given ? values_[section->slot(*found->spec)]->line : section->line;
    }
    const std::size_t dot = rest.rfind('.');
    rest = rest.substr(0, dot == std::string_view::npos ? 0 : dot);
  }
  return 0;
}

}  // namespace throng
