#include "tools/cli/command_line.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>

#include "asm/text/spelling.hpp"
#include "s360/assembler.hpp"

namespace s360::cli {
namespace {

CLI::Option* add(CLI::App& app, const Command::Option& option,
                 const std::function<void(const std::string&)>& take) {
  const auto take_each = [option, take](const CLI::results_t& values) {
    for (const auto& value : values) {
      if (!option.choices.empty() &&
          std::find(option.choices.begin(), option.choices.end(), value) == option.choices.end()) {
        throw Error(fmt::format("{} takes {}, not \"{}\"", option.names,
                                CLI::detail::join(option.choices, " or "), value));
      }
      take(value);
    }
    return true;
  };
  return app.add_option(option.names, take_each, option.help)->type_name(option.value);
}

template <class Number>
Number parse_number(const Command::Option& option, const std::string& text, std::string_view kind) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size())
    throw Error(fmt::format("{} takes {}, not \"{}\"", option.names, kind, text));
  return value;
}

}  // namespace

Command& Command::subcommand(const std::string& name, const std::string& summary) {
  app_.require_subcommand(0, 1);
  return subcommands_.emplace_back(*app_.add_subcommand(name, summary), name, summary);
}

void Command::example(const std::string& text) {
  const std::string before = app_.get_footer();
  app_.footer(fmt::format("{}\n  {}", before.empty() ? "Examples:" : before, text));
}

void Command::flag(const std::string& names, bool& value, const std::string& help) {
  options_.push_back({names, "", help});
  app_.add_flag_callback(
      names, [&value] { value = true; }, help);
}

void Command::json_flag(bool& value) { flag("--json", value, "Print the result as one JSON value"); }

void Command::option(const Option& option, std::string& value, Need need) {
  add(app_, options_.emplace_back(option), [&value](const std::string& text) {
    value = text;
  })->required(need == Need::required);
}

void Command::option(const Option& option, std::vector<std::string>& values) {
  add(app_, options_.emplace_back(option), [&values](const std::string& text) {
    values.push_back(text);
  })->take_all();
}

void Command::option(const Option& option, std::uint64_t& value) {
  add(app_, options_.emplace_back(option), [option, &value](const std::string& text) {
    value = parse_number<std::uint64_t>(option, text, "a whole number of up to 64 bits");
  });
}

void Command::option(const Option& option, double& value) {
  add(app_, options_.emplace_back(option),
      [option, &value](const std::string& text) { value = parse_number<double>(option, text, "a number"); });
}

void Command::note_positional(const std::string& name, Need need) {
  usage_ += need == Need::required ? " " + name : " [" + name + "]";
}

void Command::positional(const std::string& name, std::string& value, const std::string& help, Need need) {
  note_positional(name, need);
  add(app_, {name, "", help}, [&value](const std::string& text) {
    value = text;
  })->required(need == Need::required);
}

void Command::positional(const std::string& name, std::vector<std::string>& values, const std::string& help,
                         Need need) {
  note_positional(name + "...", need);
  add(app_, {name, "", help}, [&values](const std::string& text) { values.push_back(text); })
      ->expected(1, -1)
      ->allow_extra_args()
      ->required(need == Need::required);
}

std::vector<std::string> Command::given_except(const std::vector<std::string>& names) const {
  std::vector<std::string> words;
  for (const auto& option : options_) {
    const std::string name = option.names.substr(0, option.names.find(','));
    if (!given(name) || std::find(names.begin(), names.end(), name) != names.end()) continue;
    for (const auto& value : app_.get_option(name)->results()) {
      words.push_back(name);
      if (!option.value.empty()) words.push_back(value);
    }
  }
  return words;
}

bool Command::given(const std::string& name) const {
  return name == "--" ? has_dashes_ : app_.count(name) > 0;
}

Command& Command::chosen() {
  const auto next = std::find_if(subcommands_.begin(), subcommands_.end(),
                                 [](const Command& command) { return command.app_.parsed(); });
  return next == subcommands_.end() ? *this : next->chosen();
}

Status Command::run(std::vector<std::string> words) {
  if (!words.empty() && !words.front().starts_with('-')) {
    std::vector<std::string> names;
    for (const auto& command : subcommands_) names.push_back(command.name_);
    const auto named = std::find_if(subcommands_.begin(), subcommands_.end(),
                                    [&](const Command& command) { return command.name_ == words.front(); });
    if (named == subcommands_.end()) {
      const auto nearest = nearest_name(words.front(), names);
      throw Error(fmt::format("there is no command \"{}\"; {}", words.front(),
                              nearest ? "did you mean " + *nearest + "?" : "see s360 --help"));
    }
    if (const auto dashes = std::find(words.begin(), words.end(), "--");
        named->takes_arguments() && dashes != words.end()) {
      named->has_dashes_ = true;
      named->after_dashes_->assign(dashes + 1, words.end());
      words.erase(dashes, words.end());
    }
  }
  // CLI11 knows that -0.5 is no option, but not -.5.
  for (auto& word : words) {
    if (word.size() > 2 && word.starts_with("-.") && std::isdigit(static_cast<unsigned char>(word[2])) != 0)
      word.insert(1, "0");
    // Nor is a formula such as -sqrt(2).
    if (words.front() == "calc" && word.starts_with('-') && !word.starts_with("--") && word != "-h")
      word.insert(0, " ");
  }
  std::reverse(words.begin(), words.end());
  try {
    app_.parse(words);
  } catch (const CLI::Success& request) {
    return static_cast<Status>(app_.exit(request));
  } catch (const CLI::ParseError& error) {
    throw Error(fmt::format("{}; --help lists the options", error.what()));
  }
  const Command& command = chosen();
  if (command.action_) return command.action_();
  fmt::print(stderr, "{}", app_.help());
  return Status::bad_input;
}

Status run_command_line(std::vector<std::string> words, const std::function<void(Command&)>& declare) {
  const std::string summary =
      "An exact IBM System/360: assemble a listing, run it, call it, and check a port against it";
  CLI::App app(summary, "s360");
  app.set_version_flag("--version", "s360 " S360_VERSION);
  Command s360(app, "s360", summary);
  declare(s360);
  return s360.run(std::move(words));
}

}  // namespace s360::cli
