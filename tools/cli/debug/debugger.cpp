#include "tools/cli/debug/debugger.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>

#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::cli {

std::span<const Debugger::Verb> Debugger::verbs() {
  using enum host::Motion;
  using enum host::Direction;
  using D = Debugger;
  // clang-format off
  static constexpr auto table = std::to_array<Verb>({
      {"run", "r", "", "Run from the start", &D::run},
      {"start", "", "", "Go back to the start, with the program loaded afresh", &D::start},
      {"continue", "c", "[N]", "Run to a breakpoint, a watched change or the end", &D::move<resume, forwards>},
      {"step", "s", "[N]", "Run one statement, entering calls", &D::move<statement, forwards>},
      {"next", "n", "[N]", "Run one statement, and any call that it makes", &D::move<over, forwards>},
      {"stepi", "si", "[N]", "Run one instruction, even inside a macro", &D::move<instruction, forwards>},
      {"nexti", "ni", "[N]", "Run one instruction, and any call that it makes", &D::move<instruction_over, forwards>},
      {"finish", "fin", "", "Run until this routine returns", &D::move<out, forwards>},
      {"advance", "until", "PLACE", "Run to a place", &D::advance},
      {"reverse-continue", "rc", "[N]", "Go back to a breakpoint or a watched change", &D::move<resume, backwards>},
      {"reverse-step", "rs", "[N]", "Undo one statement", &D::move<statement, backwards>},
      {"reverse-next", "rn", "[N]", "Undo one statement, and any call that it made", &D::move<over, backwards>},
      {"reverse-stepi", "rsi", "[N]", "Undo one instruction", &D::move<instruction, backwards>},
      {"reverse-nexti", "rni", "[N]", "Undo one instruction, and any call that it made", &D::move<instruction_over, backwards>},
      {"reverse-finish", "", "", "Go back to where this routine was called", &D::move<out, backwards>},
      {"break", "b", "[PLACE] [if TEST]", "Stop at a label, LINE, FILE:LINE or *ADDRESS", &D::set_breakpoint},
      {"tbreak", "", "[PLACE] [if TEST]", "Stop there once", &D::set_temporary_breakpoint},
      {"watch", "", "ITEM [if TEST]", "Stop when a field or a register changes", &D::watch},
      {"delete", "d", "[N...]", "Remove breakpoints and watchpoints; with no number, all", &D::remove},
      {"disable", "", "[N...]", "Ignore them for now", &D::disable},
      {"enable", "", "[N...]", "Heed them again", &D::enable},
      {"print", "p", "[/FORMAT] ITEM", "Show a label, R0 to R15, FR0 to FR6 or CC, in its own type", &D::print},
      {"x", "", "[/COUNT[FORMAT]] ITEM", "Show the storage at an address, such as TABLE+8 or 12(R13)", &D::examine},
      {"display", "", "[/FORMAT] ITEM", "Print it at every stop", &D::display},
      {"undisplay", "", "", "Stop displaying", &D::undisplay},
      {"set", "", "ITEM = VALUE", "Change a field or a register", &D::set},
      {"explain", "e", "", "Work the next instruction out, with its present operands", &D::explain},
      {"list", "l", "[PLACE]", "Show the source", &D::list},
      {"backtrace", "bt", "", "Show the calls that have not returned", &D::backtrace},
      {"where", "", "", "The same", &D::backtrace},
      {"info", "i", "TOPIC", "Show registers, float, breakpoints, args, variables or history", &D::info},
      {"help", "h", "[COMMAND]", "Show this list", &D::help},
      {"quit", "q", "", "Leave", &D::quit},
  });
  // clang-format on
  return table;
}

const Debugger::Verb& Debugger::find_verb(Text word) {
  std::vector<const Verb*> begun;
  std::vector<std::string> names;
  for (const auto& verb : verbs()) {
    if (verb.name == word || verb.short_name == word) return verb;
    if (verb.name.starts_with(word)) begun.push_back(&verb);
    names.emplace_back(verb.name);
  }
  if (begun.size() == 1) return *begun.front();
  if (begun.empty())
    throw Error(fmt::format("there is no command \"{}\"{}", word, did_you_mean(word, names)));
  std::string choices;
  for (const auto* verb : begun) choices += fmt::format(" {}", verb->name);
  throw Error(fmt::format("\"{}\" could be any of:{}", word, choices));
}

void Debugger::execute(std::string_view line) {
  line = trim(line.substr(0, line.find_last_not_of("\r\t ") + 1));
  if (line.empty() || line.starts_with('#')) return;
  // A format may follow the word with no blank, as in print/x.
  const Text word = line.substr(0, line.find_first_of(" \t/", 1));
  const Verb& verb = find_verb(lower(word));
  const Text operands = trim(line.substr(word.size()));
  const bool optional = verb.operands.starts_with('[') && verb.operands.ends_with(']');
  if (!optional && verb.operands.empty() != operands.empty()) {
    throw Error(fmt::format("usage: {} {}", verb.name, verb.operands));
  }
  (this->*verb.action)(operands);
}

void Debugger::help(Text topic) {
  for (const auto& verb : topic.empty() ? verbs() : std::span{&find_verb(topic), 1}) {
    const auto names = fmt::format("{}{}{}", verb.name, verb.short_name.empty() ? "" : ", ", verb.short_name);
    fmt::print("  {:<29} {}\n", fmt::format("{} {}", names, verb.operands), verb.help);
  }
  if (!topic.empty()) return;
  fmt::print(
      "A FORMAT is x (hex), d (integer), u (unsigned), f (float), e (short float), p (packed), c (text) or,\n"
      "for x, i (instructions). A TEST is such as R3 == 5. An empty line repeats the last command.\n");
}

std::vector<std::string> Debugger::completions(std::string_view before) const {
  const Text verb = take_word(before);
  if (verb == "info" || verb == "i")
    return {"args", "breakpoints", "float", "history", "registers", "variables"};
  if (!verb.empty() && verb != "help") return debuggee_.scope().names();
  std::vector<std::string> words;
  for (const auto& known : verbs()) words.emplace_back(known.name);
  return words;
}

std::string_view take_word(std::string_view& text) {
  text = trim(text);
  const auto word = text.substr(0, text.find(' '));
  text = trim(text.substr(word.size()));
  return word;
}

int read_count(std::string_view text) {
  int count = 0;
  if (std::from_chars(text.begin(), text.end(), count).ptr != text.end() || count < 1) {
    throw Error(fmt::format("\"{}\" is not a whole number from 1 up", text));
  }
  return count;
}

}  // namespace s360::cli
