#include "settings/laws.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "values/words.h"

namespace throng {
namespace {

using Law = Distribution::Law;

struct LawSpec {
  std::string_view name;
  Law law;
  std::string_view parameters;
  std::string_view form;
};

constexpr std::array<LawSpec, 7> law_specs{{
    {"uniform", Law::uniform, "low|high", "[low, high], with low <= high"},
    {"loguniform", Law::loguniform, "low|high", "[low, high], with 0 < low <= high"},
    {"integers", Law::integers, "low|high", "[low, high], whole numbers with low <= high"},
    {"normal", Law::normal, "mean|sd", "[mean, sd], with sd >= 0"},
    {"lognormal", Law::lognormal, "mean|sd", "[mean, sd], with mean > 0 and sd >= 0"},
    {"triangular", Law::triangular, "low|mode|high", "[low, mode, high], in rising order"},
    {"choice", Law::choice, "", "[a, b, ...], at least one number"},
}};

const LawSpec* find_law(std::string_view name) {
  for (const LawSpec& spec : law_specs) {
    if (spec.name == name) return &spec;
  }
  return nullptr;
}

bool is_finite_number(const Value& value) {
  return value.is(Value::Kind::number) && std::isfinite(value.number);
}

bool suits(Law law, const std::vector<double>& p) {
  if (law == Law::choice) return !p.empty();
  if (law == Law::triangular) return p.size() == 3 && p[0] <= p[1] && p[1] <= p[2] && p[0] < p[2];
  if (p.size() != 2) return false;
  if (law == Law::normal) return p[1] >= 0;
  if (law == Law::lognormal) return p[0] > 0 && p[1] >= 0;
  if (law == Law::loguniform && p[0] <= 0) return false;
  if (law == Law::integers && (p[0] != std::floor(p[0]) || p[1] != std::floor(p[1]))) return false;
  return p[0] <= p[1];
}

void read_law(const Value& entry, const std::string& key, Distribution& into) {
  const LawSpec* spec = find_law(entry.name);
  if (spec == nullptr) {
    std::vector<std::string> names{"min", "max"};
    for (const LawSpec& known : law_specs) names.emplace_back(known.name);
    throw InputError(key, "a distribution has no " + toml_key(entry.name),
                     suggestion(entry.name, names), entry.source());
  }
  into.law = spec->law;
  into.parameters.clear();
  for (const Value& item : entry.items) into.parameters.push_back(item.number);
  if (!entry.is(Value::Kind::list) ||
      !std::all_of(entry.items.begin(), entry.items.end(), is_finite_number) ||
      !suits(spec->law, into.parameters)) {
    throw InputError(key, entry.name + " = " + brief_text(entry) + " is not allowed",
                     "Give " + std::string(spec->form) + ".", entry.source());
  }
}

/// Beyond ten deviations, the probabilities that are left lose their digits.
bool leaves_nothing(const Distribution& law) {
  if (law.lowest() > law.highest()) return true;
  if (law.law != Law::normal && law.law != Law::lognormal) return false;
  const double reach = 10 * law.parameters[1];
  return law.min > law.parameters[0] + reach || law.max < law.parameters[0] - reach ||
         (law.law == Law::lognormal && law.max <= 0);
}

}  // namespace

Distribution read_distribution(const Value& value, const std::string& key) {
  if (value.is(Value::Kind::number)) return Distribution::constant(value.number);
  Distribution law;
  int laws = 0;
  for (const Value& entry : value.items) {
    if (entry.name != "min" && entry.name != "max") {
      read_law(entry, key, law);
      ++laws;
    } else if (is_finite_number(entry)) {
      (entry.name == "min" ? law.min : law.max) = entry.number;
    } else {
      throw InputError(key, entry.name + " = " + brief_text(entry) + " is not allowed",
                       "Give a finite number, or leave it out.", entry.source());
    }
  }
  if (laws != 1) {
    throw InputError(key, "a distribution has exactly one law",
                     "Write, for example, { uniform = [1, 2] }.", value.source());
  }
  if (leaves_nothing(law)) {
    throw InputError(key, "min and max leave nothing of " + brief_text(value),
                     "They truncate the law, so widen them.", value.source());
  }
  const bool has_spread = law.law == Law::normal || law.law == Law::lognormal;
  return has_spread && law.parameters[1] == 0 ? Distribution::constant(law.parameters[0]) : law;
}

Distribution scaled(Distribution law, double factor, const std::string& key) {
  if (law.law == Law::integers && factor != 1) {
    const double low = law.lowest();
    const double count = law.highest() - low + 1;
    if (count > 100'000) {
      throw InputError(key, "integers spans more than 100000 values", "Use uniform.");
    }
    law = {Law::choice, {}};
    for (int i = 0; i < static_cast<int>(count); ++i) law.parameters.push_back(low + i);
  }
  for (double& parameter : law.parameters) parameter *= factor;
  law.min *= factor;
  law.max *= factor;
  return law;
}

bool set_law_component(Value& law, std::string_view component, double number) {
  if (law.is(Value::Kind::number)) {
    if (component == "mean") law.number = number;
    return component == "mean";
  }
  if ((component == "min" || component == "max") && law.find(component) == nullptr) {
    law.items.push_back({.name = std::string(component), .line = law.line});
  }
  for (Value& entry : law.items) {
    const LawSpec* spec = find_law(entry.name);
    const int index = spec == nullptr ? -1 : index_in(spec->parameters, component);
    if (index < 0 && entry.name != component) continue;
    (index < 0 ? entry : entry.items[static_cast<std::size_t>(index)]).number = number;
    return true;
  }
  return false;
}

}  // namespace throng
