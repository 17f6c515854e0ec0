#pragma once

#include <set>

#include "language/definitions.h"
#include "language/graph.h"

namespace throng::language {

/// What a formula is worked out for, which decides the names that it may use.
enum class Subject {
  candidates,  ///< a person's own cell and each neighbour
  person,
  newcomer,  ///< a person who has no state yet
  cell,
  cell_of_crowd,  ///< in one layer of a field that each crowd has
  conflict,       ///< a cell that several claim
  row,
};

/// The words of the language, which no constant, field or state may be called.
std::vector<std::string> reserved_words();

/// Turns formulas into one program.
class Compiler {
 public:
  /// Of one program, counted for each direction in which they differ.
  static constexpr std::size_t most_operations = 20'000;

  explicit Compiler(const Definitions& definitions)
      : definitions_(definitions), graph_(definitions.surroundings.neighbours) {}

  /// Returns the index of its output. Throws InputError, with the column and a suggestion.
  int add(const Formula& formula, Subject subject);
  [[nodiscard]] Program program() const { return graph_.program(results_); }
  [[nodiscard]] const std::set<std::string>& constants_read() const { return constants_read_; }

 private:
  using Node = Graph::Node;

  /// Where names are read.
  struct Place {
    int direction = Graph::own_cell;
    bool of_leader = false;
  };

  Node value(const Expression& expression, Place place);
  Node named(const Expression& expression, std::string_view name, Place place);
  std::optional<Node> defined(const Expression& expression, std::string_view name, Place place);
  std::optional<Node> built_in(const Expression& expression, std::string_view name, Place place);
  Node called(const Expression& call, Place place);
  Node layer_of(const Expression& call, Place place);
  Node count_of(const Expression& call);

  void require(bool allowed, const Expression& expression, const char* what,
               const char* remedy) const;
  void require_person(const Expression& expression) const;
  void require_cell(const Expression& expression) const;
  void require_crowd(const Expression& expression) const;
  void require_arguments(const Expression& call, std::size_t count, std::string_view form) const;
  [[nodiscard]] InputError unknown_name(const Expression& expression, std::string_view name) const;

  const Definitions& definitions_;
  Graph graph_;
  std::vector<Graph::Result> results_;
  std::set<std::string> constants_read_;
  const Formula* formula_ = nullptr;  ///< the one being added
  Subject subject_ = Subject::person;
  std::uint64_t randoms_ = 0;  ///< met so far in it
};

}  // namespace throng::language
