#include "language/own_model.h"

#include <fmt/core.h>
#include <algorithm>
#include <functional>
#include <map>

#include "values/value.h"
#include "values/words.h"

namespace throng::language {

namespace {

void check_names(const Definitions& definitions) {
  std::map<std::string, std::string> taken;
  for (const std::string& word : reserved_words()) taken[word] = "the language";
  const auto check = [&](const auto& list, const std::string& table) {
    for (const auto& one : list) {
      const std::string key = table + "." + one.name;
      if (!is_identifier(one.name)) {
        throw InputError(key, "formulas could not name it",
                         "Use letters, digits and _, and begin with a letter.");
      }
      if (const auto [owner, added] = taken.try_emplace(one.name, key); !added) {
        throw InputError(key, "its name is taken by " + owner->second, "Rename it.");
      }
    }
  };
  check(definitions.constants, "constants");
  check(definitions.fields, "fields");
  check(definitions.states, "state");
}

int find_target(const Definitions& definitions, const Field& field) {
  std::vector<std::string> names;
  for (const Field& other : definitions.fields) names.push_back(other.name);
  const auto index = std::find(names.begin(), names.end(), field.target) - names.begin();
  if (index < std::ssize(names)) return static_cast<int>(index);
  names.emplace_back("walls");
  throw InputError("fields." + field.name + ".distance_to",
                   "no field is called " + shortened(field.target),
                   suggestion(field.target, names));
}

/// Where a name first stands, or 0.
std::size_t column_of(const Expression& expression, const std::string& name) {
  if (expression.kind == Expression::Kind::name)
    return expression.name == name || expression.name == "leader." + name ? expression.column : 0;
  for (const Expression& argument : expression.arguments) {
    if (const std::size_t column = column_of(argument, name)) return column;
  }
  return 0;
}

}  // namespace

OwnModel::OwnModel(Definitions given)
    : definitions(std::move(given)), fields(definitions.fields.size()) {
  check_names(definitions);
  for (const Constant& constant : definitions.constants) unread_constants.push_back(constant.name);
  for (std::size_t index = 0; index < fields.size(); ++index) compile_field(index);
  order_fields();

  const Rules& rules = definitions.rules;
  Compiler chooser(definitions);
  for (const Formula& term : definitions.terms) chooser.add(term, Subject::candidates);
  if (rules.barred.given()) barred = chooser.add(rules.barred, Subject::candidates);
  if (rules.pace.given()) pace = chooser.add(rules.pace, Subject::person);
  if (rules.haste.given()) haste = chooser.add(rules.haste, Subject::person);
  choice = noted(chooser);

  Compiler starter(definitions);
  Compiler follower(definitions);
  for (const PersonalState& state : definitions.states) {
    const std::string key = "state." + state.name;
    starter.add(state.start.given() ? state.start : Formula{key, "0"}, Subject::newcomer);
    follower.add(state.next.given() ? state.next : Formula{key, state.name}, Subject::person);
  }
  start = noted(starter);
  next = noted(follower);

  removed = compiled(rules.removed, Subject::person);
  priority = compiled(rules.priority, Subject::person);
  friction = compiled(rules.friction, Subject::conflict);
  if (friction.empty() && !priority.empty()) {
    friction =
        compiled({"model.friction", fmt::format("{:.9f}", definitions.surroundings.friction)},
                 Subject::conflict);
  }
  for (const Metric& metric : definitions.metrics) {
    const Subject subject = metric.over == Over::people  ? Subject::person
                            : metric.over == Over::cells ? Subject::cell
                                                         : Subject::row;
    metrics.push_back(metric.over == Over::series ? Program() : compiled(metric.value, subject));
  }
}

bool OwnModel::reads_trace_early() const {
  const auto reads_it = [](const Program& program) {
    return std::any_of(program.loads.begin(), program.loads.end(),
                       [](const Load& load) { return load.input == Input::trace; });
  };
  return reads_it(priority) ||
         std::any_of(fields.begin(), fields.end(), [&](const CompiledField& field) {
           return reads_it(field.value) || reads_it(field.source);
         });
}

bool OwnModel::needs_people() const {
  return !definitions.states.empty() || !removed.empty() || !priority.empty() ||
         reads(Input::last_direction) || reads(Input::recent_direction) || reads(Input::random) ||
         reads(Input::distance) || reads_leaders() ||
         std::any_of(definitions.fields.begin(), definitions.fields.end(), [](const Field& field) {
           return field.kind == FieldKind::emit || field.kind == FieldKind::deposit;
         });
}

Program OwnModel::noted(const Compiler& compiler) {
  for (const std::string& name : compiler.constants_read()) std::erase(unread_constants, name);
  Program program = compiler.program();
  for (const Load& load : program.loads) {
    inputs_ |= 1U << static_cast<int>(load.input);
    reads_leaders_ |= load.of_leader;
    if (load.input == Input::field && load.layer == Layer::all) {
      fields[load.index].summed = definitions.fields[load.index].per_crowd;
    }
  }
  return program;
}

Program OwnModel::compiled(const Formula& formula, Subject subject) {
  if (!formula.given()) return {};
  Compiler compiler(definitions);
  compiler.add(formula, subject);
  return noted(compiler);
}

void OwnModel::compile_field(std::size_t index) {
  const Field& field = definitions.fields[index];
  CompiledField& result = fields[index];
  const bool by_people = field.kind == FieldKind::deposit || field.kind == FieldKind::emit;
  const Subject cells = field.per_crowd ? Subject::cell_of_crowd : Subject::cell;
  result.identity = static_cast<std::uint32_t>(hash_of(field.name));
  result.value = compiled(field.value, by_people ? Subject::person : cells);
  result.source = compiled(field.source, cells);
  result.restless = field.kind != FieldKind::formula && field.kind != FieldKind::distance;

  // A deposit is made after the moves, when every field is up to date.
  const bool grows = field.kind == FieldKind::deposit || field.kind == FieldKind::spread;
  for (const Load& load : (field.kind == FieldKind::deposit ? result.source : result.value).loads) {
    if (load.input == Input::field && (!grows || load.index != static_cast<int>(index)))
      result.inputs.push_back(load.index);
    result.restless |= load.input == Input::t || load.input == Input::people ||
                       load.input == Input::trace || load.input == Input::random;
  }
  if (field.kind == FieldKind::distance && field.distance_to == DistanceTo::field) {
    result.inputs.push_back(result.target = find_target(definitions, field));
    fields[result.target].summed |= definitions.fields[result.target].per_crowd && !field.per_crowd;
  }
  const bool differs = field.kind == FieldKind::distance
                           ? result.target >= 0 && definitions.fields[result.target].per_crowd
                           : field.kind != FieldKind::file;
  if (field.per_crowd && !differs) {
    throw InputError(
        "fields." + field.name + ".per_crowd", "this field would be the same for every crowd",
        "Remove it. A formula with a constant that crowds override can tell them apart.");
  }
}

void OwnModel::order_fields() {
  std::vector<int> path;
  const std::function<void(int)> place = [&](int field) {
    if (std::find(update_order.begin(), update_order.end(), field) != update_order.end()) return;
    if (const auto again = std::find(path.begin(), path.end(), field); again != path.end()) {
      std::string cycle;
      for (auto on = again; on != path.end(); ++on) cycle += definitions.fields[*on].name + " -> ";
      const Field& first = definitions.fields[field];
      const Formula& formula = first.kind == FieldKind::deposit ? first.source : first.value;
      const std::string problem = "fields depend on each other in a circle: " + cycle + first.name;
      const char* remedy =
          "Break the circle. A deposit, or a person's state, can carry a value into the next step.";
      if (!formula.given())
        throw InputError("fields." + first.name + ".distance_to", problem, remedy);
      const int second = again + 1 == path.end() ? field : *(again + 1);
      throw formula.fault(column_of(parse(formula), definitions.fields[second].name), problem,
                          remedy);
    }
    path.push_back(field);
    for (const int input : fields[field].inputs) place(input);
    path.pop_back();
    update_order.push_back(field);
  };
  for (int field = 0; field < std::ssize(fields); ++field) place(field);
}

}  // namespace throng::language
