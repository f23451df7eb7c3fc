#include "host/supervisor/assist.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include "asm/text/ebcdic.hpp"
#include "host/supervisor/dump.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

enum Opcode : std::uint8_t {
  xdeco = 0x52,
  xdeci = 0x53,
  xhexi = 0x61,
  xhexo = 0x62,
  transfers = 0xE0,
  dump_all_registers = 0xE1
};
// After X'E0', in place of R1.
enum Transfer : std::uint8_t { xread = 0, xprnt = 2, xpnch = 4, xdump = 6 };

// Reads characters from storage, starting at the first that is not a blank.
class Scanner {
 public:
  Scanner(const emu::Cpu& cpu, Address start) : storage_(cpu.storage), next_(start) {
    while (take(' ')) continue;
  }

  [[nodiscard]] Address next() const { return address_in(next_); }

  bool take(char32_t character) {
    const bool found = peek() == character;
    if (found) ++next_;
    return found;
  }

  std::optional<std::uint32_t> take_digit(std::size_t base) {
    const auto digit = std::u32string_view{U"0123456789ABCDEF", base}.find(peek());
    if (digit == std::u32string_view::npos) return std::nullopt;
    ++next_;
    return static_cast<std::uint32_t>(digit);
  }

 private:
  [[nodiscard]] char32_t peek() const { return from_ebcdic(storage_[next_]); }

  const emu::Storage& storage_;
  Address next_;
};

// A sign and up to nine digits, leading zeros aside. R1 is left after them; else the condition code is 3.
void decimal_in(emu::Cpu& cpu, std::uint8_t r1, Address start) {
  Scanner scanner{cpu, start};
  const bool negative = !scanner.take('+') && scanner.take('-');
  std::uint32_t value = 0;
  bool zeros = false;
  while (scanner.take('0')) zeros = true;
  int count = 0;
  for (; const auto digit = scanner.take_digit(10); ++count) value = (value * 10) + *digit;
  cpu.cc = 3;
  if ((zeros || count >= 1) && count <= 9) {
    cpu.gpr[r1] = negative ? -value : value;
    cpu.cc = negative ? 1 : 2;
    if (value == 0) cpu.cc = 0;
  }
  cpu.gpr[1] = scanner.next();
}

// Up to eight digits. R1 is left after them; none gives condition code 3.
void hex_in(emu::Cpu& cpu, std::uint8_t r1, Address start) {
  Scanner scanner{cpu, start};
  std::uint32_t value = 0;
  int count = 0;
  for (; count < 8; ++count) {
    const auto digit = scanner.take_digit(16);
    if (!digit) break;
    value = (value * 16) + *digit;
  }
  if (count != 0) cpu.gpr[r1] = value;
  cpu.cc = count != 0 ? 0 : 3;
  cpu.gpr[1] = scanner.next();
}

// A keypunch has no tab, so one moves on to the next eighth column.
Bytes with_tabs_expanded(const Bytes& line) {
  constexpr std::uint8_t tab = 0x05;
  Bytes card;
  for (const auto code : line)
    card.insert(card.end(), code == tab ? 8 - (card.size() % 8) : 1, code == tab ? ebcdic_blank : code);
  return card;
}

// False if the instruction is none of the four that convert numbers.
bool convert(emu::Cpu& cpu, const emu::InstructionBytes& code) {
  const auto fields = decode_fields(emu::Format::RX, code);
  const Address operand = cpu.address_of(fields.b2, cpu.gpr[fields.x2] + fields.d2);
  const std::uint32_t value = cpu.gpr[fields.r1];
  const auto store_text = [&](const std::string& text) {
    store_for_guest(cpu, operand, utf8_to_ebcdic(text));
  };
  switch (code[0]) {
    case xdeco: store_text(fmt::format("{:12}", static_cast<std::int32_t>(value))); return true;
    case xhexo: store_text(fmt::format("{:08X}", value)); return true;
    case xdeci: decimal_in(cpu, fields.r1, operand); return true;
    case xhexi: hex_in(cpu, fields.r1, operand); return true;
    default: return false;
  }
}

struct Request {
  std::uint8_t transfer;
  Address area;
  std::uint32_t length;
};

// An indexed address, and then a length: a displacement, or a register in the place of a base.
Request request_of(const emu::Cpu& cpu, const emu::InstructionBytes& code) {
  const auto fields = decode_fields(emu::Format::RX, code);
  return {fields.r1, cpu.address_of(fields.b1, cpu.gpr[fields.x2] + fields.d1),
          cpu.address_of(fields.b2, fields.d2)};
}

// The next few lines that the program will print. A copy of it runs on, until it needs the outside world.
// This only serves a guess, so the copy is of low storage, and the run is short.
std::vector<Bytes> lines_ahead(const emu::Cpu& cpu) {
  constexpr std::size_t most_lines = 8;
  constexpr std::uint64_t most_steps = 100'000;
  constexpr std::size_t storage_copied = 128 << 10;
  emu::Cpu copy;
  static_cast<emu::Registers&>(copy) = cpu;
  copy.architecture = cpu.architecture;
  copy.exit_address = cpu.exit_address;
  copy.storage.write(0, {cpu.storage.data(), storage_copied});

  std::vector<Bytes> lines;
  while (lines.size() < most_lines) {
    const emu::Stop stop = copy.run(most_steps - copy.steps);
    if (stop.reason != emu::Stop::Reason::program_check) break;
    const auto code = copy.instruction_at(stop.address);
    if (convert(copy, code)) continue;
    const Request request = request_of(copy, code);
    if (code[0] != transfers || request.transfer != xprnt) break;
    lines.push_back(copy.storage.read(request.area, request.length));
  }
  return lines;
}

}  // namespace

bool Assist::execute(emu::Cpu& cpu, Address address) {
  const auto code = cpu.instruction_at(address);
  if (convert(cpu, code)) return true;
  const auto [transfer, area, length] = request_of(cpu, code);
  if (code[0] == dump_all_registers && transfer == xdump) {
    dump(cpu, dump_registers(cpu));
    return true;
  }
  if (code[0] != transfers) return false;
  switch (transfer) {
    case xread: read(cpu, area, length); return true;
    case xprnt: print(cpu, cpu.storage.read(area, length)); return true;
    case xpnch:
      files_.line_writer("SYSPUNCH", card_size).print(plain_line(cpu.storage.read(area, length)));
      return true;
    case xdump: dump(cpu, dump_storage(cpu, area, length)); return true;
    default: return false;
  }
}

void Assist::print(const emu::Cpu& cpu, Record record) {
  // A sweep prints nothing, and would otherwise look ahead in every call.
  if (printer().standard() && !files_.data_sets.devices.print) return;
  printer().print(lines_.line(record, [&] { return lines_ahead(cpu); }));
}

void Assist::read(emu::Cpu& cpu, Address area, std::uint32_t length) {
  const auto line = files_.card_reader().read_card(length);
  cpu.cc = line ? 0 : 1;
  if (!line) return;
  Bytes card = with_tabs_expanded(*line);
  while (!card.empty() && card.back() == ebcdic_blank) card.pop_back();
  if (card.size() > std::max<std::size_t>(length, card_size) && !std::exchange(warned_of_long_line_, true)) {
    files_.data_sets.warn(fmt::format(
        "XREAD took {} of a line's {} characters; each card needs a line of its own", length, card.size()));
  }
  card.resize(length, ebcdic_blank);
  store_for_guest(cpu, area, card);
}

void Assist::dump(const emu::Cpu& cpu, const std::string& text) {
  printer().print(
      fmt::format("XDUMP {} AT {:06X}, CONDITION CODE {}\n{}", ++dumps_, cpu.address - 6, cpu.cc, text));
}

Drive& Assist::printer() { return files_.line_writer("SYSPRINT", 133); }

}  // namespace s360::host
