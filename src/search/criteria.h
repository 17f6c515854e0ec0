#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "search/answer.h"

// The test by which a search shows that a candidate meets analysis.require.
namespace throng::search {

/// A run is late unless it is known to stay below the limit, so one that gives only a bound is.
bool is_late(stats::Observation run, const Requirement& criterion);

/// For each criterion, how many runs of a point are late.
std::vector<std::uint64_t> late_runs(const SearchRequest& request, const History& history,
                                     std::uint64_t point);

/// The part of the permitted error that an attempt, counted from 0, may spend. All add up to 1.
double error_share(std::size_t attempt);

/// The most late runs with which an exact binomial test passes. Negative if it cannot.
std::int64_t most_late(const Requirement& criterion, std::uint64_t runs, double error_share);

/// A pass needs every criterion, so it is wrong no more often than one (Berger 1982).
bool passes(const SearchRequest& request, const History& history, std::uint64_t point,
            double error_share);

/// "evacuation_time below 90 s in 95% of runs"
std::string criteria_text(const Evidence& evidence);
/// "21 of 1,000 fresh runs missed the limit"
std::string late_text(const Evidence& evidence, std::uint64_t point);
/// "95% confidence"
std::string confidence_text(const SearchRequest& request);

/// Adds the share of late runs for each criterion, with the upper end that the test has shown.
void add_late_shares(const Evidence& evidence, std::uint64_t point, double error_share,
                     Answer& answer);
/// Adds a note if some runs of the point count as late only because they give a bound.
void note_bounded_runs(const Evidence& evidence, std::uint64_t point, Answer& answer);

}  // namespace throng::search
