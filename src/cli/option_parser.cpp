#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <sstream>

#include "base/input_error.h"
#include "cli/command.h"

namespace throng::cli {
namespace {

namespace po = boost::program_options;

/// Takes exactly as many words as its name has: "P Q" takes two.
class Words : public po::untyped_value {
 public:
  explicit Words(std::string name) : name_(std::move(name)) {}

  [[nodiscard]] std::string name() const override { return name_; }
  [[nodiscard]] unsigned max_tokens() const override { return min_tokens(); }
  [[nodiscard]] unsigned min_tokens() const override {
    return name_.empty() ? 0 : 1 + std::count(name_.begin(), name_.end(), ' ');
  }

 private:
  std::string name_;
};

po::options_description describe_options(const Command& command) {
  po::options_description description("Options", 100, 64);
  for (const Option& option : command.options) {
    description.add_options()(option.name.c_str(), new Words(option.value), option.help.c_str());
  }
  description.add_options()("help,h", "show this help");
  return description;
}

std::string usage_of(const Command& command) {
  std::string usage = "throng " + command.name;
  for (const Operand& operand : command.operands) {
    usage += operand.required ? " " + operand.name : " [" + operand.name + "]";
  }
  return command.options.empty() ? usage : usage + " [options]";
}

InputError usage_error(const Command& command, const std::string& problem) {
  return {"", problem,
          "Usage: " + usage_of(command) + ". See `throng " + command.name + " --help`."};
}

bool is_repeatable(const Command& command, const std::string& name) {
  for (const Option& option : command.options) {
    if (option.name.substr(0, option.name.find(',')) == name) return option.repeatable;
  }
  return false;
}

std::vector<po::option> split_words(const Command& command, const std::vector<std::string>& words) {
  // No abbreviations: a script that used one would break when an option is added.
  constexpr int style =
      po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  const po::options_description description = describe_options(command);
  try {
    return po::command_line_parser(words).options(description).style(style).run().options;
  } catch (const po::error& error) {
    throw usage_error(command, error.what());
  }
}

}  // namespace

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  const std::vector<po::option> given = split_words(command, words);
  for (const po::option& option : given) {
    if (option.string_key == "help") return {{{"help", {}}}, ""};
  }

  Arguments::Values values;
  std::size_t operands = 0;
  for (const po::option& option : given) {
    std::string name = option.string_key;
    if (option.position_key >= 0) {
      if (operands == command.operands.size()) {
        throw usage_error(command, "\"" + option.value.front() + "\" is one argument too many");
      }
      name = command.operands[operands++].name;
    } else if (values.contains(name) && !is_repeatable(command, name)) {
      throw usage_error(command, "--" + name + " is given twice");
    }
    std::vector<std::string>& list = values[name];
    list.insert(list.end(), option.value.begin(), option.value.end());
  }
  if (operands < command.operands.size() && command.operands[operands].required) {
    throw usage_error(command, command.operands[operands].name + " is missing");
  }

  std::string command_line = "throng " + command.name;
  for (const std::string& word : words) command_line.append(" ").append(shell_word(word));
  return {std::move(values), std::move(command_line)};
}

std::string help_text(const Command& command) {
  std::ostringstream text;
  text << "throng " << command.name << ": " << command.summary << "\n\n"
       << "Usage: " << usage_of(command) << "\n\n"
       << describe_options(command);
  if (!command.details.empty()) {
    text << '\n' << command.details << (command.details.back() == '\n' ? "" : "\n");
  }
  return text.str();
}

}  // namespace throng::cli
