// The operator's console and the terminal, which are both standard input and output.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "host/media/lines.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {
namespace {

constexpr int longest_message = 255;

void print_message(const Task& task, Address text, int length) {
  if (length < 0 || length > longest_message)
    throw Abend{"SD23", fmt::format("WTO's length field makes a message of {} characters", length)};
  if (!task.devices.print) return;
  task.devices.print(printable_text(task.cpu.storage.read(text, static_cast<std::uint32_t>(length))) + '\n');
}

// A halfword length that counts itself, a halfword of flags, and the text. Codes for routing may follow, and
// then a count of lines, each laid out like the first.
void print_list(const Task& task, Address list) {
  enum Flag : std::uint16_t { has_codes = 0x8000, has_type = 0x1000, has_lines = 0x0040 };
  constexpr std::uint16_t only_ends = 0x1000;
  const auto halfword = [&](Address at) { return task.cpu.storage.load<std::uint16_t>(at); };
  const std::uint16_t flags = halfword(list + 2);
  Address next =
      list + halfword(list) + ((flags & has_codes) != 0 ? 4 : 0) + ((flags & has_type) != 0 ? 2 : 0);
  const bool several = (flags & has_lines) != 0;
  if (!several || halfword(next) != only_ends) print_message(task, list + 4, halfword(list) - 4);
  if (!several) return;
  const int lines = task.cpu.storage[next + 3];
  next += 4;
  for (int line = 1; line < lines; ++line, next += halfword(next)) {
    if (halfword(next + 2) != only_ends) print_message(task, next + 4, halfword(next) - 4);
  }
}

std::optional<std::string> typed_line(const Task& task) {
  auto line = task.devices.read_card ? task.devices.read_card() : std::nullopt;
  if (line && line->ends_with('\r')) line->pop_back();
  return line;
}

// As on a console, a reply is in capitals unless it is in quotes. With none, the ECB is never posted.
void ask_operator(Task& task, Address list) {
  emu::Cpu& cpu = task.cpu;
  print_list(task, list + 8);
  const auto line = typed_line(task);
  if (!line) return;
  const bool quoted = line->size() > 1 && line->starts_with('\'') && line->ends_with('\'');
  Bytes reply = utf8_to_ebcdic(quoted ? line->substr(1, line->size() - 2) : upper(*line));
  reply.resize(std::min<std::size_t>(reply.size(), cpu.storage[list] & 0x7F));
  store_for_guest(cpu, address_at(cpu, list), reply);
  store_number(cpu, address_at(cpu, list + 4), posted);
}

}  // namespace

// R1 addresses the message. WTOR puts before it the reply's length and address, and an ECB's. For TEXT=, R1
// is zero and R0 addresses the text's own length, and the text.
void svc::wto(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const Address list = address_in(cpu.gpr[1]);
  const auto word = cpu.storage.load<std::uint32_t>(list);
  const bool long_message = (word >> 16) <= longest_message + 4 && (word & 0xFFFF) == 0;
  if (list == 0) {
    print_message(task, cpu.gpr[0] + 2, cpu.storage.load<std::uint16_t>(cpu.gpr[0]));
  } else if (cpu.storage[list] == 0 || long_message) {
    print_list(task, list);
  } else {
    ask_operator(task, list);
  }
  cpu.gpr[15] = 0;
}

void svc::wtl(Task& task) {
  print_message(task, task.cpu.gpr[1] + 4, task.cpu.storage.load<std::uint16_t>(task.cpu.gpr[1]) - 4);
  task.cpu.gpr[15] = 0;
}

void svc::delete_message(Task& /*task*/) {}

void svc::attention_exit(Task& task) { task.cpu.gpr[15] = 0; }

// R1 addresses the buffer, and is negative for TGET, which leaves the line's length there. R0 ends with the
// buffer's length.
void svc::terminal(Task& task) {
  enum Code : std::uint8_t { done = 0, too_long = 12, hung_up = 20 };
  emu::Cpu& cpu = task.cpu;
  const std::uint32_t room = cpu.gpr[0] & 0x7FFF;
  cpu.gpr[15] = done;
  if (!is_negative(cpu.gpr[1])) {
    if (task.devices.print) task.devices.print(printable_text(cpu.storage.read(cpu.gpr[1], room)) + '\n');
    return;
  }
  const auto line = typed_line(task);
  Bytes text = utf8_to_ebcdic(line.value_or(""));
  const auto length = static_cast<std::uint32_t>(text.size());
  text.resize(room, ebcdic_blank);
  store_for_guest(cpu, cpu.gpr[1], text);
  cpu.gpr[1] = std::min(length, room);
  if (length > room) cpu.gpr[15] = too_long;
  if (!line) cpu.gpr[15] = hung_up;
}

}  // namespace s360::host
