// The debugger's commands that run the program, forwards or backwards.
#include <fmt/core.h>

#include "host/abend/abend.hpp"
#include "tools/cli/debug/debugger.hpp"
#include "tools/cli/source_view.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {

using host::Direction;
using host::Motion;
using host::Pause;

void Debugger::repeat(Motion motion, Direction direction, Text count) {
  host::Session& session = debuggee_.session();
  if (direction == Direction::forwards && session.ended()) {
    throw Error("the program has ended; run starts it again, and reverse-step goes back into it");
  }
  const std::uint64_t from = session.history().now();
  const Pause usual = motion == Motion::resume ? Pause::hit : Pause::stepped;
  Pause pause = usual;
  for (int left = count.empty() ? 1 : read_count(count); left > 0 && pause == usual; --left) {
    pause = debuggee_.move(motion, direction);
  }
  if (pause == Pause::stepped && session.history().now() == from + 1) {
    const auto effects = session.last_effects();
    if (!effects.empty()) fmt::print("{:8}{}\n", "", styled(to_string(effects), Style::cyan));
  }
  report(pause);
}

void Debugger::report(Pause pause) {
  if (pause == Pause::ended) return fmt::print("{}", debuggee_.ending());
  if (pause == Pause::moving) fmt::print("\nInterrupted.\n");
  if (pause == Pause::hit) report_hits();
  if (pause == Pause::start_of_history) {
    fmt::print("{}\n", debuggee_.session().history().first() == 0
                           ? "This is the start of the program."
                           : "This is the start of the history; --history keeps more.");
  }
  show_place();
}

void Debugger::report_hits() {
  for (const auto& point : debuggee_.stops().hits()) {
    if (!point.watched) {
      fmt::print("Breakpoint {}, {}\n", point.number,
                 host::describe_address(debuggee_.image(), point.address));
      continue;
    }
    fmt::print("Watchpoint {}: {}\nOld value = {}\nNew value = {}\n", point.number, point.watched->name,
               point.watched->text(point.old_value), point.watched->text(point.value));
  }
}

void Debugger::show_place() {
  const host::Image& image = debuggee_.image();
  const host::Address address = debuggee_.session().place();
  const auto* line = image.line_at(address);
  if (line != nullptr && std::exchange(shown_file_, line->file) != line->file) {
    fmt::print("{} at {}:{}\n", image.name_of(address), line->file->name, line->statement->line);
  }
  if (line != nullptr)
    fmt::print("{:<7} {}\n", line->statement->line, card_of(*line->file, line->statement->line));
  if (line == nullptr || line->statement->generated || !line->statement->instruction) {
    fmt::print("{:06X} {}\n", address, compact_statement(image, debuggee_.cpu(), address));
  }
  next_listed_ = 0;
  for (const auto& operands : displays_) {
    try {
      print(operands);
    } catch (const Error&) {
      fmt::print("{} is not addressable here\n", operands);
    }
  }
}

void Debugger::start(Text /*operands*/) {
  debuggee_.restart();
  show_place();
}

void Debugger::run(Text /*operands*/) {
  if (debuggee_.session().history().last() > 0) debuggee_.restart();
  // A motion leaves the place where it begins, but a breakpoint on the first instruction must hold.
  debuggee_.stops().arm(debuggee_.cpu());
  report(debuggee_.stops().check(debuggee_.cpu()) ? Pause::hit
                                                  : debuggee_.move(Motion::resume, Direction::forwards));
}

void Debugger::advance(Text location) {
  host::Stops& stops = debuggee_.stops();
  const int number = stops.add({.address = find_location(location), .number = -1}).number;
  const Pause pause = debuggee_.move(Motion::resume, Direction::forwards);
  stops.remove(number);
  report(pause == Pause::hit && stops.hits().front().number == number ? Pause::stepped : pause);
}

}  // namespace s360::cli
