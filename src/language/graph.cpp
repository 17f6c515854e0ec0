#include "language/graph.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <tuple>

namespace throng::language {

namespace {

using kernels::Op;

constexpr int unused = -1;
constexpr int to_the_end = std::numeric_limits<int>::max();

/// The rest are left to the kernels, so that each has one definition.
std::optional<float> folded(Op op, float a, float b) {
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return b != 0 ? std::optional(a / b) : std::nullopt;
    case Op::negate:
      return 0 - a;
    default:
      return std::nullopt;
  }
}

}  // namespace

Graph::Node Graph::add(const Value& value) {
  const auto [entry, added] = known_.try_emplace(value, static_cast<Node>(values_.size()));
  if (added) values_.push_back(value);
  return entry->second;
}

Graph::Node Graph::number(float value) {
  return add({Value::Kind::number, std::bit_cast<std::uint32_t>(value)});
}

Graph::Node Graph::load(const Load& what, int direction) {
  const auto source = [](const Load& of) {
    return std::tie(of.input, of.index, of.layer, of.of_leader);
  };
  const auto index = static_cast<std::uint32_t>(
      std::find_if(loads_.begin(), loads_.end(),
                   [&](const Load& other) { return source(other) == source(what); }) -
      loads_.begin());
  if (index == loads_.size()) loads_.push_back(what);
  loads_[index].around |= direction != own_cell;
  return add({Value::Kind::load, index, {direction}});
}

std::optional<float> Graph::number_of(Node node) const {
  if (values_[node].kind != Value::Kind::number) return std::nullopt;
  return std::bit_cast<float>(values_[node].detail);
}

Graph::Node Graph::apply(Op op, Node a, Node b, Node c) {
  const std::optional<float> left = number_of(a);
  const std::optional<float> right = number_of(b);
  if (const auto result = left && right ? folded(op, *left, *right) : std::nullopt)
    return number(*result);
  if (left == (op == Op::add ? 0.0F : 1.0F) && (op == Op::add || op == Op::multiply)) return b;
  if (right == 0.0F && (op == Op::add || op == Op::subtract)) return a;
  if (right == 1.0F && (op == Op::multiply || op == Op::divide || op == Op::power)) return a;
  if (right == 2.0F && op == Op::power) return apply(Op::multiply, a, a);
  return add({Value::Kind::operation, static_cast<std::uint32_t>(op), {a, b, c}});
}

std::vector<int> Graph::last_uses(const std::vector<Result>& results) const {
  std::vector<int> last(values_.size(), unused);
  for (const Result& result : results) {
    last[result.here] = to_the_end;
    for (const Node node : result.there) last[node] = to_the_end;
  }
  for (auto node = static_cast<Node>(values_.size()); node-- > 0;) {
    if (last[node] == unused || values_[node].kind != Value::Kind::operation) continue;
    for (const Node part : values_[node].parts) last[part] = std::max(last[part], node);
  }
  return last;
}

Program Graph::program(const std::vector<Result>& results) const {
  Program program;
  const auto new_columns = [&](int count) {
    program.columns += static_cast<std::size_t>(count);
    return static_cast<std::uint16_t>(program.columns - static_cast<std::size_t>(count));
  };
  std::vector<int> last = last_uses(results);
  std::vector<std::uint16_t> column(values_.size());
  std::vector<int> first_of_load(loads_.size(), unused);
  std::vector<std::uint16_t> spent;
  for (Node node = 0; node < std::ssize(values_); ++node) {
    if (last[node] == unused) continue;
    const auto [kind, detail, parts] = values_[node];
    if (kind == Value::Kind::number) {
      column[node] =
          program.numbers.emplace_back(new_columns(1), std::bit_cast<float>(detail)).first;
    } else if (kind == Value::Kind::load) {
      if (first_of_load[detail] == unused) {
        Load& load = program.loads.emplace_back(loads_[detail]);
        first_of_load[detail] = load.column = new_columns(load.around ? 1 + neighbours_ : 1);
      }
      column[node] = static_cast<std::uint16_t>(first_of_load[detail] + 1 + parts[0]);
    } else {
      for (const Node part : parts) {
        if (last[part] != node || values_[part].kind == Value::Kind::number) continue;
        spent.push_back(column[part]);
        last[part] = to_the_end;
      }
      if (spent.empty()) spent.push_back(new_columns(1));
      column[node] = spent.back();
      spent.pop_back();
      program.code.push_back({static_cast<Op>(detail), column[node], column[parts[0]],
                              column[parts[1]], column[parts[2]]});
    }
  }
  for (const Result& result : results) {
    Output& output = program.outputs.emplace_back(Output{result.key, column[result.here]});
    for (const Node node : result.there) output.there.push_back(column[node]);
  }
  return program;
}

}  // namespace throng::language
