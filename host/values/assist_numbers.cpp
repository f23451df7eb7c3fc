#include "host/values/assist_numbers.hpp"

#include <fmt/core.h>

#include <optional>
#include <string>
#include <string_view>

#include "asm/text/ebcdic.hpp"

namespace s360::host {
namespace {

// Reads characters from storage, starting at the first that is not a blank.
class DigitScanner {
 public:
  DigitScanner(const emu::Cpu& cpu, emu::Address start) : storage_(cpu.storage), next_(start) {
    while (take(' ')) continue;
  }

  [[nodiscard]] emu::Address next() const { return next_ & emu::address_mask; }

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
  emu::Address next_;
};

// A sign and up to nine digits. R1 is left after them; else the condition code is 3.
void decimal_in(emu::Cpu& cpu, std::uint8_t r1, emu::Address start, bool lenient) {
  DigitScanner scanner{cpu, start};
  const bool negative = !scanner.take('+') && scanner.take('-');
  std::uint32_t value = 0;
  bool zeros = false;
  while (lenient && scanner.take('0')) zeros = true;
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
void hex_in(emu::Cpu& cpu, std::uint8_t r1, emu::Address start, bool lenient) {
  DigitScanner scanner{cpu, start};
  std::uint32_t value = 0;
  int count = 0;
  for (; count < 8; ++count) {
    const auto digit = scanner.take_digit(16);
    if (!digit) break;
    value = (value * 16) + *digit;
  }
  if (count != 0) cpu.gpr[r1] = value;
  cpu.cc = count != 0 ? 0 : 3;
  if (!lenient && count % 8 != 0) cpu.cc = 2;  // as ASSIST happens to leave it
  cpu.gpr[1] = scanner.next();
}

}  // namespace

void convert_number(emu::Cpu& cpu, const Decoded& instruction, const assembler::SystemRules& system) {
  using enum assembler::AssistInstruction::Op;
  const std::uint8_t r1 = instruction.fields.r1;
  const emu::Address field = instruction.second_address;
  const auto write = [&](const std::string& text) { cpu.storage.write(field, utf8_to_ebcdic(text)); };
  switch (instruction.assist->op) {
    case xdeco: return write(fmt::format("{:12}", static_cast<std::int32_t>(cpu.gpr[r1])));
    case xhexo: return write(fmt::format("{:08X}", cpu.gpr[r1]));
    case xdeci: return decimal_in(cpu, r1, field, system.lenient);
    default: return hex_in(cpu, r1, field, system.lenient);
  }
}

}  // namespace s360::host
