#include <gtest/gtest.h>

#include <bit>
#include <cmath>

#include "kernels/kernels.h"
#include "language/compiler.h"

namespace throng::language {
namespace {

using Column = kernels::Batch::Column<float>;

Program program_of(const std::string& text, Subject subject = Subject::cell) {
  const Definitions definitions{.surroundings = {.crowds = {"east", "day-trippers"}},
                                .constants = {{"k", {3}}, {"own_k", {1, 2}}},
                                .fields = {{.name = "smoke"}},
                                .states = {{"fear"}}};
  Compiler compiler(definitions);
  compiler.add({"terms.a", text}, subject);
  return compiler.program();
}

/// With x and y from the columns. Every instruction set must give the same bits.
Column values_of(const std::string& text, const Column& x, const Column& y = {}) {
  const Program program = program_of(text);
  struct alignas(64) Aligned {
    Column values;
  };
  std::optional<Column> first;
  for (const InstructionSet set : available_instruction_sets()) {
    std::vector<Aligned> columns(program.columns);
    for (const auto& [column, number] : program.numbers) columns[column].values.fill(number);
    for (const Load& load : program.loads)
      columns[load.column].values = load.input == Input::x ? x : y;
    kernels::kernels_for(set, 4).evaluate(program.code, columns[0].values.data(),
                                          kernels::batch_size);
    const Column& values = columns[program.outputs[0].here].values;
    if (!first) first = values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      EXPECT_TRUE(std::bit_cast<int>(values[i]) == std::bit_cast<int>((*first)[i]) ||
                  (std::isnan(values[i]) && std::isnan((*first)[i])))
          << text << " at " << x[i] << ", " << y[i] << " on " << name_of(set);
    }
  }
  return *first;
}

float value_of(const std::string& text, float x = 2, float y = 5) {
  return values_of(text, {x}, {y})[0];
}

std::string fault_of(const std::string& text, Subject subject = Subject::cell) {
  try {
    program_of(text, subject);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no fault";
}

TEST(Formulas, BindAsInMathematics) {
  for (const auto& [text, value] :
       std::vector<std::pair<std::string, float>>{{"1 + x * y", 11},
                                                  {"y - x - 1", 2},
                                                  {"20 / y / x", 2},
                                                  {"-x^2", -4},
                                                  {"x^3^2", 512},
                                                  {"x^-1", 0.5F},
                                                  {"(-x)^y", -32},
                                                  {"k * (x + +y)", 21},
                                                  {"1 < x and x >= 2", 1},
                                                  {"0 and 1 or 1", 1},
                                                  {"not x > y", 1},
                                                  {"x != y", 1},
                                                  {"x == y", 0},
                                                  {"if(x > 3, 1 / 0, y)", 5},
                                                  {"min(x, y) - max(x, y)", -3},
                                                  {"hypot(k, 2 * x)", 5},
                                                  {"abs(x - y) + sqrt(x + x)", 5},
                                                  {" .5e1\n", 5},
                                                  {"here(x)", 2},
                                                  {"0^0", 1},
                                                  {"(x - 2)^1.5", 0},
                                                  {"min(1 / (x - 2), 7)", 7},
                                                  {"(x + y) * (x + y) - x * (x + y)", 35}}) {
    EXPECT_EQ(value_of(text), value) << text;
  }
}

TEST(Formulas, WhatIsNoNumberIsNotLost) {
  for (const char* text :
       {"min(sqrt(-x), 1)", "max(1, log(-x))", "sqrt(-x) < 1", "if(sqrt(-x), 1, 2)", "not sqrt(-x)",
        "0 and sqrt(-x)", "exp(sqrt(-x))", "(-x)^0.5", "0 * (1 / (x - 2))"}) {
    EXPECT_TRUE(std::isnan(value_of(text))) << text;
  }
}

TEST(Formulas, ExpLogAndPowersAreAccurate) {
  Column exponents, positives;
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    exponents[i] = -86 + 0.68F * static_cast<float>(i);
    positives[i] = i % 2 == 0 ? std::exp(exponents[i]) : 0.501F + 0.004F * static_cast<float>(i);
  }
  const Column exp = values_of("exp(x)", exponents);
  const Column log = values_of("log(x)", positives);
  const Column root = values_of("x^0.3", positives);
  for (std::size_t i = 0; i < exp.size(); ++i) {
    EXPECT_NEAR(exp[i] / std::exp(double{exponents[i]}), 1, 4e-7) << exponents[i];
    EXPECT_NEAR(log[i] / std::log(double{positives[i]}), 1, 4e-7) << positives[i];
    EXPECT_NEAR(root[i] / std::pow(double{positives[i]}, double{0.3F}), 1, 4e-6) << positives[i];
  }
  EXPECT_EQ(value_of("exp(-100 * x)"), 0);
  EXPECT_EQ(value_of("exp(100 * x)"), INFINITY);
  EXPECT_EQ(value_of("log(x - 2)"), -INFINITY);
}

TEST(Formulas, EveryOperationAgreesAcrossInstructionSetsOnAwkwardNumbers) {
  constexpr std::array<float, 16> awkward{0,     -0.0F,    1,         -1,      0.5F,  -2.5F,
                                          127,   128,      1e-42F,    -1e-42F, 3e38F, -3e38F,
                                          88.5F, INFINITY, -INFINITY, NAN};
  Column x, y;
  for (std::size_t i = 0; i < x.size(); ++i)
    std::tie(x[i], y[i]) = std::pair(awkward[i / 16], awkward[i % 16]);
  for (const char* text : {"x + y", "x - y", "x * y", "x / y", "x ^ y", "min(x, y)", "max(x, y)",
                           "x < y", "x <= y", "x == y", "x != y", "x and y", "x or y", "-x",
                           "abs(x)", "sqrt(x)", "exp(x)", "log(x)", "if(x, y, 3)"}) {
    values_of(text, x, y);
  }
}

TEST(Programs, WorkOutOnceWhatAllCandidatesShare) {
  const Program program = program_of("exp(fear * own_k) * smoke", Subject::candidates);
  EXPECT_EQ(program.loads.size(), 3U);
  EXPECT_EQ(program.code.size(), 2U + 5);
}

TEST(Faults, GiveTheColumnAndASuggestion) {
  for (const auto& [text, column, words] : std::vector<std::tuple<std::string, int, std::string>>{
           {"", 1, "ends where"},
           {"2 *", 4, "ends where"},
           {"(x + 1", 7, "or )"},
           {"x + 1)", 6, "brackets match"},
           {"2 x", 3, "a * b"},
           {"x ** 2", 4, "a^b"},
           {"x && y", 3, "Write and"},
           {"x = 1", 3, "=="},
           {"0,5", 2, "with a point"},
           {"1 < x < 3", 7, "do not chain"},
           {"1e50", 1, "single precision"},
           {"x \xC3\x97 y", 3, "operators are"},
           {"1 + smok", 5, "Did you mean smoke?"},
           {"sqr(x)", 1, "Did you mean sqrt?"},
           {"1 + exp", 5, "is a function"},
           {"1 + min(x)", 5, "takes 2 arguments, and has 1"},
           {"1 + not()", 5, "takes 1 argument, and has 0"},
           {"1 + not(x, y)", 5, "takes 1 argument, and has 2"},
           {"negate(x)", 1, "there is no function negate"},
           {"random(3)", 1, "Write random()"},
           {"x + fear", 5, "belongs to a person"},
           {"own_k", 1, "depends on the crowd"},
           {"dx", 1, "in a term"},
           {"claims", 1, "rules.friction"},
           {"count()", 1, "over rows"},
           {"trace", 1, "model.trace is none"}}) {
    const std::string fault = fault_of(text);
    EXPECT_NE(fault.find("column " + std::to_string(column) + ":"), std::string::npos) << fault;
    EXPECT_NE(fault.find(words), std::string::npos) << fault;
  }
  EXPECT_NE(fault_of("own(smoke)", Subject::person).find("per_crowd"), std::string::npos);
  EXPECT_NE(fault_of("count(eats)", Subject::row).find("Did you mean east?"), std::string::npos);
  EXPECT_EQ(fault_of("count('day-trippers')", Subject::row), "no fault");
}

TEST(Faults, LengthAndDepthHaveLimits) {
  const auto nested = [](int depth) {
    return std::string(depth, '(') + "x" + std::string(depth, ')');
  };
  EXPECT_EQ(fault_of(nested(most_depth)), "no fault");
  EXPECT_NE(fault_of(nested(most_depth + 1)).find("nested more than 50"), std::string::npos);
  EXPECT_NE(fault_of(std::string(1900, '-') + "x").find("nested more than 50"), std::string::npos);
  EXPECT_EQ(fault_of("x" + std::string(most_characters - 1, ' ')), "no fault");
  EXPECT_NE(fault_of("x" + std::string(most_characters, ' ')).find("longer than 2000"),
            std::string::npos);
}

}  // namespace
}  // namespace throng::language
