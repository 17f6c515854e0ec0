#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <iostream>

#include "analysis/answers.h"
#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/result_options.h"

namespace throng::cli {
namespace {

/// `words` are METRIC QUANTILE BELOW.
Requirement parse_requirement(const std::vector<std::string>& words, const Study& study) {
  const auto number = [](const std::string& word) {
    double value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc{} && end == word.data() + word.size() ? value : stats::not_a_number;
  };
  const Requirement requirement{words.at(0), number(words.at(1)), number(words.at(2)),
                                study.analysis().require.value_or(Requirement{}).confidence};
  if (requirement.quantile > 0 && requirement.quantile < 1 && std::isfinite(requirement.below)) {
    return requirement;
  }
  throw InputError(
      "--require", fmt::format("\"{} {}\" will not do", words[1], words[2]),
      "Give a quantile between 0 and 1, then a limit: --require evacuation_time 0.95 120");
}

analysis::Questions questions_of(const Arguments& arguments, const ResultFile& file,
                                 bool for_table) {
  constexpr std::int64_t most_in_a_table = 100;
  const AnalysisRequest& request = file.study().analysis();
  const analysis::Selection selection = selection_of(arguments, file);
  const bool all_fit = !for_table || arguments.has("compare");
  analysis::Questions questions{
      .metrics = selection.metrics_or(all_fit ? analysis::all_metrics(file)
                                              : analysis::leading_metrics(file)),
      .points = selection.points_of(file),
      .require = request.require};
  for (const std::string& name :
       arguments.has("pareto") ? arguments.texts("pareto") : request.pareto) {
    questions.pareto.push_back(analysis::find_objective(file, name));
  }
  if (arguments.has("require")) {
    questions.require = parse_requirement(arguments.texts("require"), file.study());
  }
  if (const auto words = arguments.texts("compare"); !words.empty()) {
    questions.compare = {parse_point("--compare", words.at(0), file),
                         parse_point("--compare", words.at(1), file)};
  }
  if (const auto resamples = arguments.integer("resamples", 100, 100'000))
    questions.resamples = *resamples;
  if (for_table && selection.points.empty()) questions.most_points = most_in_a_table;
  if (const auto most = arguments.integer("most", 1, 1'000'000'000)) questions.most_points = *most;
  return questions;
}

int perform_analyze(const Arguments& arguments) {
  for (const char* other : {"strict", "pareto", "require", "point", "all", "most"}) {
    refuse_together(arguments, "compare", other);
  }
  refuse_together(arguments, "all", "most");
  const std::optional<analysis::TidyFormat> format = tidy_format(arguments);
  const ResultFile file(arguments.text("FILE"));
  const analysis::Questions questions = questions_of(arguments, file, !format);
  if (arguments.has("strict") && !questions.require) {
    throw InputError(
        "--strict", "there is no verdict to be strict about",
        "Add --require METRIC QUANTILE BELOW, or `require` to the study's [analysis].");
  }

  const analysis::Answers answers = analysis::answer(file, questions);
  if (format) {
    analysis::TidyWriter writer(std::cout, *format, file);
    analysis::write_answer_rows(writer, file, questions, answers);
    writer.finish(answers.warnings);
  } else {
    analysis::write_answer_tables(std::cout, file, questions, answers);
  }
  conclude(answers.warnings);
  const bool all_pass =
      answers.count(stats::Decision::fail) + answers.count(stats::Decision::undecided) == 0;
  return arguments.has("strict") && !all_pass ? exit_not_passed : exit_done;
}

}  // namespace

Command analyze_command() {
  return {"analyze",
          "sensitivity indices, Pareto set and verdicts, as the study asks",
          {{"FILE"}},
          result_options(
              {{"compare", "P Q", "only the mean at point P minus that at point Q"},
               {"pareto", "METRIC", "minimise this, or maximise max:METRIC; repeatable", true},
               {"require", "METRIC QUANTILE BELOW", "give a verdict on this limit"},
               {"strict", "", "exit with 3 unless every verdict is a pass"},
               {"most", "N", "list only the N likeliest Pareto points and N worst verdicts"},
               {"resamples", "N", "for the bootstrap (default 1000)"}}),
          "--metric applies to indices and comparisons. --pareto and --require take the place of\n"
          "those in the study's [analysis].\n\n"
          "Examples:\n"
          "  throng analyze sobol.h5\n"
          "  throng analyze room.h5 --compare 3 0\n"
          "  throng analyze room.h5 --require evacuation_time 0.95 120 --strict",
          perform_analyze};
}

}  // namespace throng::cli
