// The debugger's commands for breakpoints and watchpoints.
#include <fmt/core.h>

#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "tools/cli/debug/debugger.hpp"

namespace s360::cli {

host::Address Debugger::find_location(Text location) {
  const host::Image& image = debuggee_.image();
  if (location.empty()) return debuggee_.session().place();
  const auto colon = location.rfind(':');
  const Text number = colon == Text::npos ? location : location.substr(colon + 1);
  if (number.find_first_not_of("0123456789") != Text::npos) {
    if (const auto body = host::subprogram_body(image, location)) return *body;
    const auto item = host::find_item(location.substr(location.starts_with('*') ? 1 : 0), debuggee_.scope());
    return item.address(debuggee_.cpu()) & emu::address_mask;
  }
  if (colon == Text::npos && shown_file_ == nullptr)
    throw Error("there is no source here; name a label or *ADDRESS");
  const Text file = colon == Text::npos ? Text{shown_file_->name} : location.substr(0, colon);
  if (const auto address = host::instruction_on_line(image, file, read_count(number))) return *address;
  throw Error(fmt::format("{} has no instruction on line {} or after it", file, number));
}

// Takes "if TEST" off the end.
host::StopPoint Debugger::with_condition(Text& operands) const {
  host::StopPoint point;
  const auto at = lower(fmt::format(" {}", operands)).find(" if ");
  if (at == Text::npos) return point;
  point.condition.emplace(trim(operands.substr(at + 3)), debuggee_.scope());
  operands = trim(operands.substr(0, at));
  return point;
}

void Debugger::add_breakpoint(Text operands, bool temporary) {
  host::StopPoint point = with_condition(operands);
  point.address = find_location(operands);
  point.temporary = temporary;
  const auto* line = debuggee_.image().line_at(point.address);
  const std::string place = host::describe_address(debuggee_.image(), point.address);
  // An address that is written out is taken on trust: a program can run its data.
  if (line != nullptr && !operands.starts_with('*') &&
      (!line->statement->instruction || line->address != point.address)) {
    throw Error(fmt::format("{} is not an instruction; watch stops when data changes", place));
  }
  fmt::print("Breakpoint {} at {}\n", debuggee_.stops().add(std::move(point)).number, place);
}

void Debugger::watch(Text operands) {
  host::StopPoint point = with_condition(operands);
  point.watched = host::find_item(operands, debuggee_.scope());
  if (point.watched->kind == host::Item::Kind::constant) {
    throw Error(fmt::format("{} is a constant; for the word at that address, watch *{}", operands, operands));
  }
  const host::StopPoint& added = debuggee_.stops().add(std::move(point));
  fmt::print("Watchpoint {}: {}\n", added.number, added.watched->name);
}

std::vector<int> Debugger::stop_numbers(Text numbers) {
  std::vector<int> chosen;
  if (numbers.empty()) {
    for (const auto& point : debuggee_.stops().all()) chosen.push_back(point.number);
  }
  while (!numbers.empty()) chosen.push_back(debuggee_.stops().at(read_count(take_word(numbers))).number);
  return chosen;
}

void Debugger::remove(Text numbers) {
  for (const int number : stop_numbers(numbers)) debuggee_.stops().remove(number);
}

void Debugger::enable(Text numbers) {
  for (const int number : stop_numbers(numbers)) debuggee_.stops().at(number).enabled = true;
}

void Debugger::disable(Text numbers) {
  for (const int number : stop_numbers(numbers)) debuggee_.stops().at(number).enabled = false;
}

void Debugger::list_stops() {
  if (debuggee_.stops().all().empty()) fmt::print("There are no breakpoints or watchpoints.\n");
  for (const auto& point : debuggee_.stops().all()) {
    const std::string what =
        point.watched ? point.watched->name : host::describe_address(debuggee_.image(), point.address);
    fmt::print("{:<3} {} {}{}{}; hits: {}\n", point.number, point.watched ? "watch" : "break", what,
               point.condition ? " if " + point.condition->text() : "", point.enabled ? "" : ", disabled",
               point.hits);
  }
}

}  // namespace s360::cli
