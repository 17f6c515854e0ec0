#pragma once

#include <array>
#include <map>
#include <optional>
#include <tuple>

#include "language/program.h"

namespace throng::language {

/// Values and what they are made of. Equal ones are one node, so what does not depend on the
/// candidate cell is worked out once, and arithmetic on plain numbers is done here.
class Graph {
 public:
  using Node = int;
  static constexpr int own_cell = -1;

  explicit Graph(int neighbours) : neighbours_(neighbours) {}

  Node number(float value);
  /// `direction` is for a grid that is read at a neighbour.
  Node load(const Load& what, int direction = own_cell);
  Node apply(kernels::Op op, Node a) { return apply(op, a, a, a); }
  Node apply(kernels::Op op, Node a, Node b) { return apply(op, a, b, a); }
  Node apply(kernels::Op op, Node a, Node b, Node c);

  [[nodiscard]] std::optional<float> number_of(Node node) const;
  [[nodiscard]] std::size_t size() const { return values_.size(); }

  struct Result {
    std::string key;
    Node here;
    std::vector<Node> there;
  };
  /// Leaves out what no result needs, and reuses a column once its value is spent.
  [[nodiscard]] Program program(const std::vector<Result>& results) const;

 private:
  struct Value {
    enum class Kind { number, load, operation };

    Kind kind = Kind::number;
    std::uint32_t detail = 0;     ///< the number's bits, an index into `loads_`, or the operation
    std::array<Node, 3> parts{};  ///< the operands, or first a load's direction

    bool operator<(const Value& other) const {
      return std::tie(kind, detail, parts) < std::tie(other.kind, other.detail, other.parts);
    }
  };

  Node add(const Value& value);
  [[nodiscard]] std::vector<int> last_uses(const std::vector<Result>& results) const;

  int neighbours_;
  std::vector<Value> values_;  ///< each after its parts
  std::map<Value, Node> known_;
  std::vector<Load> loads_;
};

}  // namespace throng::language
