// Declares commands and their options. Only command_line.cpp sees CLI11, which is slow to compile.
//
//   void add_hello(Command& s360) {
//     Command& command = s360.subcommand("hello", "Greet someone");
//     auto& name = command.keep<std::string>();
//     command.positional("NAME", name, "Who");
//     command.action([&] { fmt::print("Hello, {}\n", name); return Status::success; });
//   }
#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace s360::cli {

enum class Status : std::uint8_t { success = 0, no = 1, bad_input = 2, abnormal_end = 3, interrupted = 130 };
enum class Need : std::uint8_t { optional, required };

class Command {
 public:
  struct Option {
    std::string names;  // such as "-I,--include"
    std::string value;  // such as "DIR"; empty for a flag
    std::string help;
    std::vector<std::string> choices;
  };

  Command(CLI::App& app, std::string name, std::string summary)
      : app_(app), name_(std::move(name)), summary_(std::move(summary)) {}

  Command& subcommand(const std::string& name, const std::string& summary);
  void example(const std::string& text);

  // Storage for option values that lives as long as the command.
  template <class T> T& keep() {
    auto value = std::make_shared<T>();
    kept_.push_back(value);
    return *value;
  }

  void flag(const std::string& names, bool& value, const std::string& help);
  void json_flag(bool& value);
  void option(const Option& option, std::string& value, Need need = Need::optional);
  void option(const Option& option,
              std::vector<std::string>& values);  // one value each time that it is given
  void option(const Option& option, std::uint64_t& value);
  void option(const Option& option, double& value);
  void positional(const std::string& name, std::string& value, const std::string& help,
                  Need need = Need::required);
  void positional(const std::string& name, std::vector<std::string>& values, const std::string& help,
                  Need need = Need::required);
  // The words after "--". `given("--")` says whether it was there.
  void after_dashes(std::vector<std::string>& words) { after_dashes_ = &words; }

  // An Error that it throws is printed, and gives Status::bad_input.
  void action(std::function<Status()> action) { action_ = std::move(action); }

  [[nodiscard]] bool given(const std::string& name) const;
  // The options that were given, with their values, but for those named.
  [[nodiscard]] std::vector<std::string> given_except(const std::vector<std::string>& names) const;

  // For the manual page and shell completion.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& summary() const { return summary_; }
  [[nodiscard]] const std::string& usage() const { return usage_; }
  [[nodiscard]] const std::vector<Option>& options() const { return options_; }
  [[nodiscard]] const std::list<Command>& subcommands() const { return subcommands_; }
  [[nodiscard]] bool takes_arguments() const { return after_dashes_ != nullptr; }

  // Parses the words, and does the action of the command that they name.
  Status run(std::vector<std::string> words);

 private:
  void note_positional(const std::string& name, Need need);
  Command& chosen();

  CLI::App& app_;
  std::string name_;
  std::string summary_;
  std::string usage_;
  std::vector<Option> options_;
  std::list<Command> subcommands_;
  std::vector<std::shared_ptr<void>> kept_;
  std::vector<std::string>* after_dashes_ = nullptr;
  bool has_dashes_ = false;
  std::function<Status()> action_;
};

// Builds the program's commands with `declare`, and runs the one that the words name.
Status run_command_line(std::vector<std::string> words, const std::function<void(Command&)>& declare);

}  // namespace s360::cli
