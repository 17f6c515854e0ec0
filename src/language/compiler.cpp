#include "language/compiler.h"

#include <fmt/core.h>
#include <algorithm>

#include "values/value.h"
#include "values/words.h"

namespace throng::language {

namespace {

struct Function {
  std::string_view name;
  kernels::Op op;
  std::size_t arguments;
  std::string_view form;  ///< empty for an operator
  bool swapped = false;
};

constexpr Function functions[]{
    {"+", kernels::Op::add, 2},
    {"-", kernels::Op::subtract, 2},
    {"*", kernels::Op::multiply, 2},
    {"/", kernels::Op::divide, 2},
    {"^", kernels::Op::power, 2},
    {"<", kernels::Op::less, 2},
    {"<=", kernels::Op::less_equal, 2},
    {">", kernels::Op::less, 2, "", true},
    {">=", kernels::Op::less_equal, 2, "", true},
    {"==", kernels::Op::equal, 2},
    {"!=", kernels::Op::not_equal, 2},
    {"and", kernels::Op::both, 2, "a and b"},
    {"or", kernels::Op::either, 2, "a or b"},
    {"unary -", kernels::Op::negate, 1},
    {"if", kernels::Op::select, 3, "if(condition, yes, no)"},
    {"min", kernels::Op::min, 2, "min(a, b)"},
    {"max", kernels::Op::max, 2, "max(a, b)"},
    {"abs", kernels::Op::abs, 1, "abs(a)"},
    {"sqrt", kernels::Op::sqrt, 1, "sqrt(a)"},
    {"exp", kernels::Op::exp, 1, "exp(a)"},
    {"log", kernels::Op::log, 1, "log(a)"},
};

constexpr std::string_view function_names =
    "if|min|max|abs|sqrt|hypot|exp|log|random|here|own|others|count";
constexpr std::string_view value_names =
    "x|y|t|dx|dy|direction|straight|last_direction|distance|trace|leads|claims|people";
constexpr std::string_view leader_prefix = "leader.";

template <class Named>
int index_of(const std::vector<Named>& list, std::string_view name) {
  const auto found =
      std::find_if(list.begin(), list.end(), [&](const Named& one) { return one.name == name; });
  return found == list.end() ? -1 : static_cast<int>(found - list.begin());
}

}  // namespace

std::vector<std::string> reserved_words() {
  return split(
      fmt::format("{}|{}|and|or|not|leader|walls|static|none", function_names, value_names), '|');
}

int Compiler::add(const Formula& formula, Subject subject) {
  formula_ = &formula;
  subject_ = subject;
  randoms_ = 0;
  const Expression expression = parse(formula);
  Graph::Result result{formula.key, value(expression, {})};
  for (int direction = 0;
       subject == Subject::candidates && direction < definitions_.surroundings.neighbours;
       ++direction) {
    randoms_ = 0;  // a draw is the person's, and the same for all their candidates
    result.there.push_back(value(expression, {direction}));
  }
  if (graph_.size() > most_operations) {
    throw InputError(
        formula.key,
        fmt::format("with it, the formulas need more than {} operations", most_operations),
        "Move what does not depend on the person into fields.");
  }
  results_.push_back(std::move(result));
  return static_cast<int>(results_.size()) - 1;
}

Compiler::Node Compiler::value(const Expression& expression, Place place) {
  if (expression.kind == Expression::Kind::number) return graph_.number(expression.number);
  if (expression.kind == Expression::Kind::call) return called(expression, place);
  const std::string_view name = expression.name;
  if (!name.starts_with(leader_prefix)) return named(expression, name, place);
  require_person(expression);
  const std::string_view rest = name.substr(leader_prefix.size());
  require(index_in("dx|dy|direction|straight|trace|claims", rest) < 0, expression,
          "is not known to a follower",
          "A follower knows the leader's x, y, last_direction, distance, states and fields.");
  return named(expression, rest, {.of_leader = definitions_.surroundings.has_groups});
}

Compiler::Node Compiler::named(const Expression& expression, std::string_view name, Place place) {
  if (const auto node = defined(expression, name, place)) return *node;
  if (const auto node = built_in(expression, name, place)) return *node;
  throw unknown_name(expression, name);
}

std::optional<Compiler::Node> Compiler::defined(const Expression& expression, std::string_view name,
                                                Place place) {
  if (const int index = index_of(definitions_.constants, name); index >= 0) {
    constants_read_.emplace(name);
    const std::vector<double>& values = definitions_.constants[index].of_crowd;
    if (std::count(values.begin(), values.end(), values.front()) == std::ssize(values)) {
      return graph_.number(static_cast<float>(values.front()));
    }
    require_crowd(expression);
    return graph_.load({Input::constant, index});
  }
  if (const int index = index_of(definitions_.fields, name); index >= 0) {
    require_cell(expression);
    return graph_.load({Input::field, index, Layer::all, place.of_leader}, place.direction);
  }
  if (const int index = index_of(definitions_.states, name); index >= 0) {
    require_person(expression);
    require(subject_ != Subject::newcomer, expression, "has no value yet when a person enters",
            "Work it out in next, which reads every state.");
    return graph_.load({.input = Input::state, .index = index, .of_leader = place.of_leader});
  }
  return std::nullopt;
}

std::optional<Compiler::Node> Compiler::built_in(const Expression& expression,
                                                 std::string_view name, Place place) {
  const Surroundings& around = definitions_.surroundings;
  const bool moves = place.direction != Graph::own_cell;
  const auto number = [&](double value) { return graph_.number(static_cast<float>(value)); };
  const auto input = [&](Input which, int direction = Graph::own_cell) {
    return graph_.load({.input = which, .of_leader = place.of_leader}, direction);
  };
  const int dx = moves ? direction_x[place.direction] : 0;
  const int dy = moves ? direction_y[place.direction] : 0;

  if (name == "t") return graph_.load({Input::t});
  if (name == "people") return graph_.load({Input::people});
  if (name == "y")
    return graph_.apply(kernels::Op::add, input(Input::y), number(dy * around.cell_length));
  if (name == "x") {
    require_cell(expression);
    return graph_.apply(kernels::Op::add, input(Input::x), number(dx * around.cell_length));
  }
  if (name == "trace") {
    require_cell(expression);
    require(around.has_trace, expression, "does not exist, since model.trace is none",
            "Set model.trace to continuous or particles.");
    return input(Input::trace, place.direction);
  }
  if (name == "claims") {
    require(subject_ == Subject::conflict, expression, "counts those who claim one cell",
            "Use it in rules.friction.");
    return input(Input::claims);
  }
  if (index_in("distance|last_direction|leads", name) >= 0) {
    require_person(expression);
    if (name == "distance") return input(Input::distance, place.direction);
    if (name == "last_direction") return input(Input::last_direction);
    return around.has_groups && !place.of_leader ? input(Input::leads) : number(1);
  }
  if (index_in("dx|dy|direction|straight", name) < 0) return std::nullopt;
  require(subject_ == Subject::candidates, expression, "describes a move that is being weighed",
          "Use it in a term or in rules.barred. Elsewhere there is last_direction.");
  if (name != "straight") return number(name == "dx" ? dx : name == "dy" ? dy : place.direction);
  return moves ? graph_.apply(kernels::Op::equal, input(Input::recent_direction),
                              number(place.direction))
               : number(0);
}

Compiler::Node Compiler::called(const Expression& call, Place place) {
  const auto argument = [&](std::size_t index) { return value(call.arguments[index], place); };
  if (call.name == "own" || call.name == "others") return layer_of(call, place);
  if (call.name == "count") return count_of(call);
  if (call.name == "random") {
    require_arguments(call, 0, "random()");
    // Its own formula alone decides which it is, so that adding another changes none of its draws.
    const std::uint64_t identity = hash_of(fmt::format("{} {}", formula_->key, randoms_++));
    return graph_.load({Input::random, static_cast<std::int32_t>(identity >> 33)});
  }
  if (call.name == "here") {
    require_arguments(call, 1, "here(field)");
    return value(call.arguments[0], {});
  }
  if (call.name == "not") {
    require_arguments(call, 1, "not a");
    return graph_.apply(kernels::Op::equal, argument(0), graph_.number(0));
  }
  if (call.name == "hypot") {
    require_arguments(call, 2, "hypot(a, b)");
    const Node a = argument(0);
    const Node a_squared = graph_.apply(kernels::Op::multiply, a, a);
    const Node b = argument(1);
    return graph_.apply(kernels::Op::sqrt, graph_.apply(kernels::Op::add, a_squared,
                                                        graph_.apply(kernels::Op::multiply, b, b)));
  }
  const auto* function = std::find_if(std::begin(functions), std::end(functions),
                                      [&](const Function& one) { return one.name == call.name; });
  if (function == std::end(functions)) {
    throw formula_->fault(call.column, "there is no function " + shortened(call.name),
                          suggestion(call.name, split(function_names, '|')));
  }
  require_arguments(call, function->arguments, function->form);
  const Node a = argument(0);
  const Node b = function->arguments > 1 ? argument(1) : a;
  const Node c = function->arguments > 2 ? argument(2) : a;
  return function->swapped ? graph_.apply(function->op, b, a) : graph_.apply(function->op, a, b, c);
}

Compiler::Node Compiler::layer_of(const Expression& call, Place place) {
  require_arguments(call, 1, call.name + "(field)");
  require_crowd(call);
  const Expression& field = call.arguments[0];
  const int index =
      field.kind == Expression::Kind::name ? index_of(definitions_.fields, field.name) : -1;
  if (index < 0 && field.kind == Expression::Kind::name)
    named(field, field.name, place);  // may be a slip
  require(index >= 0 && definitions_.fields[index].per_crowd, call,
          "takes the name of a field that each crowd has", "Give that field per_crowd = true.");
  const auto layer = [&](Layer which) {
    return graph_.load({Input::field, index, which}, place.direction);
  };
  const std::size_t crowds = definitions_.surroundings.crowds.size();
  if (call.name == "own") return layer(Layer::own);
  if (crowds <= 2) return crowds == 2 ? layer(Layer::other) : graph_.number(0);
  const Node all = layer(Layer::all);
  return graph_.apply(kernels::Op::subtract, all, layer(Layer::own));
}

Compiler::Node Compiler::count_of(const Expression& call) {
  require(subject_ == Subject::row, call, "counts within a row",
          "Use it in a metric over rows. The number of all who are inside is people.");
  if (call.arguments.empty()) return graph_.load({Input::count, -1});
  require_arguments(call, 1, "count() or count(crowd)");
  const Expression& crowd = call.arguments[0];
  const std::vector<std::string>& crowds = definitions_.surroundings.crowds;
  const auto found = std::find(crowds.begin(), crowds.end(), crowd.name);
  if (crowd.kind != Expression::Kind::name || found == crowds.end()) {
    throw formula_->fault(
        crowd.column, "this names no crowd",
        suggestion(crowd.name, crowds) + " A name with other signs than _ goes in single quotes.");
  }
  return graph_.load({Input::count, static_cast<int>(found - crowds.begin())});
}

void Compiler::require(bool allowed, const Expression& expression, const char* what,
                       const char* remedy) const {
  if (!allowed)
    throw formula_->fault(expression.column, shortened(expression.name) + " " + what, remedy);
}

void Compiler::require_person(const Expression& expression) const {
  require(subject_ <= Subject::newcomer, expression,
          "belongs to a person, and this formula is not worked out for people",
          "Let people emit it as a field, and read that.");
}

void Compiler::require_cell(const Expression& expression) const {
  require(subject_ != Subject::row, expression, "differs along a row",
          "Sum over cells or people instead.");
}

void Compiler::require_crowd(const Expression& expression) const {
  require(subject_ <= Subject::newcomer || subject_ == Subject::cell_of_crowd, expression,
          "depends on the crowd, and this formula belongs to none",
          "Use it where there is a person, or in a field with per_crowd = true.");
}

void Compiler::require_arguments(const Expression& call, std::size_t count,
                                 std::string_view form) const {
  if (call.arguments.size() == count) return;
  throw formula_->fault(call.column,
                        fmt::format("{} takes {} argument{}, and has {}", call.name, count,
                                    count == 1 ? "" : "s", call.arguments.size()),
                        fmt::format("Write {}.", form));
}

InputError Compiler::unknown_name(const Expression& expression, std::string_view name) const {
  std::vector<std::string> names;
  for (const Constant& constant : definitions_.constants) names.push_back(constant.name);
  for (const Field& field : definitions_.fields) names.push_back(field.name);
  for (const PersonalState& state : definitions_.states) names.push_back(state.name);
  for (std::string& word : split(value_names, '|')) names.push_back(std::move(word));
  const std::string nearest = nearest_word(name, names);
  const std::string shown = shortened(std::string(name));
  return formula_->fault(expression.column, "nothing is called " + shown,
                         index_in(function_names, name) >= 0
                             ? fmt::format("It is a function: write {}(...).", shown)
                         : !nearest.empty() ? fmt::format("Did you mean {}?", nearest)
                                            : "Define it under [constants], [fields] or [state].");
}

}  // namespace throng::language
