#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "points/defaults.h"

namespace throng {

/// One table of the base, before there are points.
template <Table table>
class FixedValues {
 public:
  FixedValues(const Document& document, const Defaults* defaults, std::string name = "")
      : base_(&document.base), defaults_(defaults), name_(std::move(name)) {}

  [[nodiscard]] const Assignment* first_entry() const {
    const auto found = std::find_if(base_->begin(), base_->end(),
                                    [&](const Assignment& one) { return holds(one); });
    return found == base_->end() ? nullptr : &*found;
  }

  [[nodiscard]] const Value* given(Setting<table> setting) const {
    for (const Assignment& entry : *base_) {
      if (holds(entry) && entry.key.spec == &setting.spec()) return &entry.value;
    }
    return nullptr;
  }

  [[nodiscard]] const Value& get(Setting<table> setting) const {
    const SettingSpec& spec = setting.spec();
    const Value* value = given(setting);
    if (value == nullptr && defaults_ != nullptr)
      value = defaults_->find(0, table_spec(table), spec);
    if (value != nullptr) return *value;
    throw fault(setting, "is missing", "Give " + accepted_values(spec) + ".");
  }

  [[nodiscard]] std::uint64_t whole(Setting<table> setting) const {
    const Value& value = get(setting);
    return value.text.empty() ? static_cast<std::uint64_t>(value.number) : std::stoull(value.text);
  }

  [[nodiscard]] InputError fault(Setting<table> setting, const std::string& problem,
                                 const std::string& remedy) const {
    const Value* place = given(setting);
    if (place == nullptr && first_entry() != nullptr) place = &first_entry()->value;
    return {Key{&table_spec(table), "", &setting.spec()}.text(), problem, remedy,
            place == nullptr ? Source{} : place->source()};
  }

 private:
  [[nodiscard]] bool holds(const Assignment& entry) const {
    return entry.key.table == &table_spec(table) && entry.key.name == name_;
  }

  const Assignments* base_;
  const Defaults* defaults_;
  std::string name_;
};

}  // namespace throng
