#pragma once

#include <string>
#include <string_view>

#include "base/distribution.h"
#include "values/value.h"

// Distributions as a study writes them.
namespace throng {

/// Of a number, or of a table such as { normal = [1.34, 0.26], min = 0.5 }. Throws InputError.
Distribution read_distribution(const Value& value, const std::string& key);

/// The same distribution in another unit: every value is multiplied by `factor`.
Distribution scaled(Distribution distribution, double factor, const std::string& key);

/// Changes `mean`, `sd`, `low`, `mode`, `high`, `min` or `max`. False if the distribution has no
/// such part.
bool set_distribution_part(Value& distribution, std::string_view component, double number);

}  // namespace throng
