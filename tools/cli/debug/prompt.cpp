#include "tools/cli/debug/prompt.hpp"

#include <editline/readline.h>

#include <atomic>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <memory>

#include "asm/text/text.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

constexpr int remembered_lines = 1000;

// The signal handler and libedit's callbacks take no context.
std::atomic<bool> interrupted;
Completer active_completer;
std::vector<std::string> matches;

char* next_match(const char* /*word*/, int index) {
  const auto at = static_cast<std::size_t>(index);
  return at < matches.size() ? strdup(matches[at].c_str()) : nullptr;
}

char** complete(const char* word, int start, int /*end*/) {
  rl_attempted_completion_over = 1;  // or else it offers file names
  matches = active_completer({rl_line_buffer, static_cast<std::size_t>(start)});
  std::erase_if(matches, [&](const auto& match) { return !upper(match).starts_with(upper(word)); });
  return rl_completion_matches(word, next_match);
}

// Empty if there is no home to keep it in.
std::string history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  std::filesystem::path folder;
  if (home != nullptr) folder = std::filesystem::path{home} / ".local/state";
  if (state != nullptr && *state != '\0') folder = state;
  if (folder.empty()) return {};
  std::error_code ignored;
  std::filesystem::create_directories(folder / "s360", ignored);
  return folder / "s360/debug_history";
}

}  // namespace

Prompt::Prompt(Completer completer) : interactive_(is_terminal(stdin)) {
  if (!interactive_) return;
  struct sigaction action {};
  action.sa_handler = [](int) { interrupted = true; };
  sigaction(SIGINT, &action, nullptr);

  std::setlocale(LC_CTYPE, "");
  active_completer = std::move(completer);
  rl_attempted_completion_function = complete;
  history_file_ = history_path();
  using_history();
  stifle_history(remembered_lines);
  if (!history_file_.empty()) read_history(history_file_.c_str());
}

Prompt::~Prompt() {
  if (!history_file_.empty()) write_history(history_file_.c_str());
}

std::optional<std::string> Prompt::read_command() {
  auto line = read_line("(s360) ");
  if (!interactive_) return line;
  if (!line) std::puts("");
  if (take_interrupt()) return "";
  if (!line) return std::nullopt;
  if (line->empty()) return previous_;
  if (*line != previous_) add_history(line->c_str());
  return previous_ = *line;
}

std::optional<std::string> read_line(const char* prompt) {
  std::fflush(stdout);
  if (is_terminal(stdin)) {
    const std::unique_ptr<char, decltype(&std::free)> line{readline(prompt), std::free};
    return line ? std::optional<std::string>{line.get()} : std::nullopt;
  }
  std::string line;
  return std::getline(std::cin, line) ? std::optional{line} : std::nullopt;
}

bool take_interrupt() { return interrupted.exchange(false); }

}  // namespace s360::cli
