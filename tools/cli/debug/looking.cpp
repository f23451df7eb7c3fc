// The debugger's commands that show and change the program's state.
#include <fmt/core.h>

#include <algorithm>

#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "tools/cli/debug/debugger.hpp"
#include "tools/cli/source_view.hpp"
#include "tools/cli/teaching/reports.hpp"

namespace s360::cli {
namespace {

using host::Item;

constexpr std::size_t most_hex_bytes = 32;
constexpr int listed_lines = 10;

struct Format {
  std::uint32_t count = 0;
  char letter = 0;
  std::uint32_t size = 0;
};

// format = "/" [count] {letter | size}, where the sizes are gdb's b, h, w and g
Format take_format(std::string_view& operands) {
  Format format;
  if (!operands.starts_with('/')) return format;
  const std::string word = lower(take_word(operands).substr(1));
  const auto digits = std::min(word.find_first_not_of("0123456789"), word.size());
  if (digits > 0) format.count = static_cast<std::uint32_t>(read_count(word.substr(0, digits)));
  for (const char letter : word.substr(digits)) {
    if (const auto size = std::string_view{"bhwg"}.find(letter); size != std::string_view::npos) {
      format.size = 1U << size;
    } else if (std::string_view{"xdufepcsi"}.find(letter) != std::string_view::npos) {
      format.letter = letter;
    } else {
      throw Error(fmt::format("there is no format /{}; help lists them", letter));
    }
  }
  return format;
}

Item reinterpreted(Item item, char letter) {
  constexpr std::string_view letters = "xdufepcs";
  constexpr std::string_view types = "XFXDEPCC";
  if (const auto at = letters.find(letter); at != std::string_view::npos) item.type = types[at];
  if (letter == 'e' && item.count == 1) item.length = std::min(item.length, 4U);
  return item;
}

std::string with_hex(const Item& item, host::ByteView bytes) {
  std::string value = item.text(bytes);
  const std::string hex = to_hex(bytes.first(std::min(bytes.size(), most_hex_bytes)));
  if (item.count > 1 || bytes.size() > most_hex_bytes || item.kind == Item::Kind::condition_code)
    return value;
  const bool numeric = std::string_view{"FHEDLPZC"}.find(item.type) != std::string_view::npos;
  if (item.type == 'A' || item.type == 'Y')
    return fmt::format("{} (X'{}')", host::unsigned_value(bytes), hex);
  return numeric ? fmt::format("{} (X'{}')", value, hex) : fmt::format("X'{}'", hex);
}

}  // namespace

Debugger::Shown Debugger::find_shown(Text operands) const {
  const char letter = take_format(operands).letter;
  return {reinterpreted(host::find_item(operands, debuggee_.scope()), letter), letter};
}

std::string Debugger::text_of(const Shown& shown) const {
  const auto& [item, format] = shown;
  const host::Bytes bytes = item.read(debuggee_.cpu());
  if (item.type == 'I' && item.kind == Item::Kind::storage)
    return host::describe_address(debuggee_.image(), item.where);
  if (format == 'u' && bytes.size() <= 8) return std::to_string(host::unsigned_value(bytes));
  return with_hex(item, bytes);
}

void Debugger::print(Text operands) {
  const Shown shown = find_shown(operands);
  fmt::print("{} = {}\n", shown.item.name, text_of(shown));
}

void Debugger::display(Text operands) {
  print(operands);
  displays_.emplace_back(operands);
}

void Debugger::examine(Text operands) {
  const emu::Cpu& cpu = debuggee_.cpu();
  const Format format = take_format(operands);
  const Item found = host::find_item(operands, debuggee_.scope());
  const bool own_type = found.kind == Item::Kind::storage && format.size == 0;
  Item element{.where = found.address(cpu),
               .type = own_type ? found.type : 'X',
               .length = own_type ? found.length : 4};
  if (format.size != 0) element.length = format.size;
  if (!own_type && format.size == 0 && format.letter == 'f') element.length = 8;
  if (!own_type && format.size == 0 && format.letter == 's') element.length = 32;
  element = reinterpreted(element, format.letter);

  for (std::uint32_t n = 0; n < std::clamp(format.count, 1U, emu::Storage::size);
       ++n, element.where += element.length) {
    element.where &= emu::address_mask;
    const bool instruction = format.letter == 'i' || element.type == 'I';
    if (instruction) element.length = emu::instruction_length(cpu.storage[element.where]);
    fmt::print("{:06X} {:<12} {}\n", element.where, debuggee_.image().name_of(element.where),
               instruction ? compact_statement(debuggee_.image(), cpu, element.where)
                           : text_of({element, format.letter}));
  }
}

void Debugger::set(Text assignment) {
  if (assignment.starts_with("var ") || assignment.starts_with("variable ")) take_word(assignment);
  const auto equals = assignment.find('=');
  if (equals == Text::npos) throw Error("usage: set ITEM = VALUE");
  const Text name = assignment.substr(0, equals);
  debuggee_.session().assign(host::find_item(name, debuggee_.scope()), trim(assignment.substr(equals + 1)));
  print(name);
}

void Debugger::explain(Text /*operands*/) {
  if (debuggee_.session().ended())
    throw Error("the program has ended; reverse-stepi goes back to its last instruction");
  fmt::print("{}", cli::report(host::walk_through(debuggee_.cpu(), debuggee_.image())));
}

void Debugger::list(Text location) {
  const auto* next = debuggee_.image().line_at(debuggee_.session().place());
  if (!location.empty() && location.find_first_not_of("0123456789") == Text::npos) {
    next_listed_ = std::max(read_count(location) - (listed_lines / 2), 1);
  } else if (!location.empty() || next_listed_ == 0) {
    const auto* line = debuggee_.image().line_at(find_location(location));
    shown_file_ = line != nullptr ? line->file : nullptr;
    next_listed_ = line != nullptr ? std::max(line->statement->line - (listed_lines / 2), 1) : 0;
  }
  if (shown_file_ == nullptr) throw Error("there is no source here; x/10i PC shows the instructions");
  const int last = static_cast<int>(shown_file_->lines.size());
  if (next_listed_ > last) throw Error(fmt::format("{} has {} lines", shown_file_->name, last));
  for (const int end = std::min(next_listed_ + listed_lines, last + 1); next_listed_ < end; ++next_listed_) {
    const bool here = next != nullptr && next->file == shown_file_ && next->statement->line == next_listed_;
    fmt::print("{:<5}{:<3}{}\n", next_listed_, here ? "=>" : "", card_of(*shown_file_, next_listed_));
  }
}

void Debugger::backtrace(Text /*operands*/) {
  const auto calls = debuggee_.session().history().calls();
  for (std::size_t n = 0; n <= calls.size(); ++n) {
    const host::Address address = n == 0 ? debuggee_.session().place() : calls[calls.size() - n].from;
    fmt::print("#{:<2} {}\n", n, host::describe_address(debuggee_.image(), address));
  }
}

void Debugger::info(Text topic) {
  const Text word = take_word(topic);
  const auto is = [&](Text name) { return name.starts_with(word); };
  const auto print_each = [&](const std::vector<Item>& items) {
    for (const auto& item : items) fmt::print("{} = {}\n", item.name, text_of({item}));
  };
  if (is("breakpoints") || is("watchpoints")) return list_stops();
  if (is("registers") || is("float") || word == "all-registers") {
    if (!topic.empty()) return print(topic);
    for (int n = 0; n < 16 && !is("float"); ++n) print(fmt::format("$R{}", n));
    for (int n = 0; n < 8; n += 2) print(fmt::format("$FR{}", n));
    return print("$CC");
  }
  const host::Scope scope = debuggee_.scope();
  if (is("args")) return print_each({scope.arguments.begin(), scope.arguments.end()});
  if (is("variables") || is("locals")) return print_each(scope.variables());
  if (!is("history") && !is("record"))
    throw Error("info knows registers, float, breakpoints, args, variables and history");
  const host::History& history = debuggee_.session().history();
  fmt::print("At step {}. The history holds steps {} to {}, in {} bytes.\n", history.now(), history.first(),
             history.last(), history.bytes());
}

}  // namespace s360::cli
