#include "host/explain/instructions/rehearsal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/abend/confinement.hpp"
#include "host/explain/instructions/readings.hpp"
#include "host/values/assist_numbers.hpp"

namespace s360::host {
namespace {

constexpr std::uint32_t longest_field = 256;

void copy_storage(const emu::Storage& from, emu::Storage& to, Address address, std::uint32_t length) {
  if (length == 0) return;
  to.write(address, from.read(address, length));
  for (Address at = address & ~7U; at < address + length; at += 8) {
    if (!from.writable(at & emu::address_mask, 8)) to.protect(at & emu::address_mask, 8);
  }
}

}  // namespace

Rehearsal::Rehearsal(const emu::Cpu& cpu, const Image& names) : Pending(cpu), before(cpu), image(names) {
  static_cast<emu::Registers&>(after) = cpu;
  after.architecture = cpu.architecture;
  after.steps = cpu.steps;
  after.clock = cpu.clock;
  // MVCIN reads leftwards.
  const Address leftmost = (second_address - longest_field) & emu::address_mask;
  for (const Address at : {address, effective_address, first_address, second_address, leftmost})
    copy_storage(cpu.storage, after.storage, at, longest_field);
  if (instruction != nullptr && instruction->second == emu::Second::pair && !registers_are_invalid()) {
    for (const std::uint8_t even : {fields.r1, fields.r2})
      copy_storage(cpu.storage, after.storage, cpu.address_of(even, 0), cpu.address_of(even + 1, 0));
  }
  after.storage.checkpoint();
  const auto length = static_cast<std::uint8_t>(emu::instruction_length(cpu.storage[address]));
  if (const auto check = refusal(cpu, *this, image, image.system->aligns)) {
    after.address += length;
    stop = {emu::Stop::Reason::program_check, static_cast<std::uint8_t>(*check), length, address};
    return;
  }
  stop = after.run(1);
  if (assist == nullptr) return;
  stop = {};
  if (assist->converts()) convert_number(after, *this, *image.system);
}

bool Rehearsal::abandoned() const {
  using enum emu::ProgramCheck;
  const auto check = static_cast<emu::ProgramCheck>(stop.code);
  return stop.reason == emu::Stop::Reason::program_check && check != fixed_point_overflow &&
         check != decimal_overflow && check < exponent_overflow;
}

std::string Rehearsal::name_of(Address at) const {
  const Image::Line* line = image.line_at(at);
  const bool literal = line != nullptr && line->address == at && trim(line->statement->text).starts_with('=');
  return literal ? std::string{trim(line->statement->text)} : image.name_of(at);
}

std::string Rehearsal::place(Address at) const {
  const std::string name = name_of(at & emu::address_mask);
  return name.empty() ? fmt::format("{:06X}", at & emu::address_mask) : name;
}

Bytes Rehearsal::first_field() const {
  return before.storage.read(first_address,
                             1U + (instruction->first == emu::First::digits ? fields.r1 : fields.immediate));
}

Bytes Rehearsal::second_field() const {
  return before.storage.read(
      second_address, 1U + (instruction->second == emu::Second::digits ? fields.r2 : fields.immediate));
}

Bytes Rehearsal::result_field() const {
  return after.storage.read(first_address, static_cast<std::uint32_t>(first_field().size()));
}

std::string shown(const Bytes& bytes) {
  constexpr std::size_t most = 24;
  const ByteView part = ByteView{bytes}.first(std::min(bytes.size(), most));
  const bool prints = std::all_of(part.begin(), part.end(), [](std::uint8_t code) {
    return code == 0x4B || (printable(code) != "." && printable(code).size() == 1);
  });
  const std::string_view more = bytes.size() > most ? "..." : "";
  return fmt::format("{}{}{}", to_hex(part), more,
                     prints ? fmt::format(" ({}{})", value_text('C', part), more) : "");
}

std::string binary_digits(std::uint64_t value, int count) {
  std::string digits;
  for (int bit = count - 4; bit >= 0; bit -= 4)
    digits += fmt::format("{:04b}{}", (value >> bit) & 15, bit > 0 ? " " : "");
  return digits;
}

}  // namespace s360::host
