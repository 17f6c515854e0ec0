#pragma once

#include "language/compiler.h"

namespace throng::language {

/// The user's definitions, checked and compiled. A program is empty if the study gives no formula.
struct OwnModel {
  /// Throws InputError for a bad name or formula, and for fields that depend on each other.
  explicit OwnModel(Definitions given);

  struct CompiledField {
    Program value;
    Program source;
    std::vector<int> inputs;     ///< the fields that its update reads, apart from itself
    std::uint32_t identity = 0;  ///< of its name, so that other fields change none of its draws
    int target = -1;             ///< of a distance to a field
    bool restless = false;       ///< it may change in a step in which no input does
    bool summed = false;         ///< each crowd has it, and some formula reads their sum
  };

  Definitions definitions;
  std::vector<CompiledField> fields;  ///< as in `definitions`
  std::vector<int> update_order;      ///< each field after its inputs

  /// All that a choice needs: the terms in order, and then these outputs, or -1.
  Program choice;
  int barred = -1;
  int pace = -1;
  int haste = -1;

  Program start;  ///< an output for each state
  Program next;   ///< the same
  Program removed;
  Program priority;
  Program friction;              ///< with a priority but no such rule, model.friction
  std::vector<Program> metrics;  ///< empty ones for series

  std::vector<std::string> unread_constants;

  [[nodiscard]] bool reads(Input input) const {
    return (inputs_ >> static_cast<int>(input) & 1U) != 0;
  }
  [[nodiscard]] bool reads_leaders() const { return reads_leaders_ || reads(Input::leads); }
  /// Whether a formula reads the trace as a step begins, before anyone chooses.
  [[nodiscard]] bool reads_trace_early() const;
  /// Whether some formula tells one person from another.
  [[nodiscard]] bool needs_people() const;

 private:
  Program noted(const Compiler& compiler);
  Program compiled(const Formula& formula, Subject subject);
  void compile_field(std::size_t index);
  void order_fields();

  unsigned inputs_ = 0;
  bool reads_leaders_ = false;
};

}  // namespace throng::language
