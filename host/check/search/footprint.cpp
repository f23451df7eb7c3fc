#include "host/check/search/footprint.hpp"

#include <algorithm>
#include <bit>

namespace s360::host {
namespace {

using emu::Address;
using emu::Op;

struct Span {
  Address address = 0;
  std::uint32_t length = 0;
};

struct Accesses {
  Span read;
  Span also_read;
  Span stored;
};

std::uint32_t source_bytes_of_edit(const emu::Cpu& cpu, Span pattern) {
  std::uint32_t digits = 0;
  for (Address n = 0; n < pattern.length; ++n)
    digits += (cpu.storage[pattern.address + n] & 0xFE) == 0x20 ? 1 : 0;
  return (digits + 1) / 2;
}

Span entries_translated(const emu::Cpu& cpu, Span text, Address table) {
  std::uint8_t low = 255;
  std::uint8_t high = 0;
  for (Address n = 0; n < text.length; ++n) {
    low = std::min(low, cpu.storage[text.address + n]);
    high = std::max(high, cpu.storage[text.address + n]);
  }
  return {table + low, high - low + 1U};
}

Accesses between_fields(const emu::Cpu& cpu, const Decoded& at) {
  const emu::Fields& fields = at.fields;
  const bool one_length = at.instruction->first == emu::First::field;
  const Span first{at.first_address, (one_length ? fields.immediate : fields.r1) + 1U};
  const Span second{at.second_address, one_length ? first.length : fields.r2 + 1U};
  switch (emu::op_of(*at.instruction)) {
    case Op::MVC:
      // A move that spreads a byte along a field reads the rest only after storing it.
      if (first.address - second.address < second.length)
        return {{second.address, first.address - second.address}, {}, first};
      return {second, {}, first};
    case Op::PACK:
    case Op::UNPK:
    case Op::ZAP: return {second, {}, first};
    case Op::MVO: return {second, {first.address + first.length - 1, 1}, first};
    case Op::XC:
      return first.address == second.address ? Accesses{{}, {}, first} : Accesses{first, second, first};
    case Op::CLC:
    case Op::CP: return {first, second};
    case Op::TR: return {first, entries_translated(cpu, first, second.address), first};
    case Op::TRT: return {first, entries_translated(cpu, first, second.address)};
    case Op::ED:
    case Op::EDMK: return {first, {second.address, source_bytes_of_edit(cpu, first)}, first};
    case Op::SRP: return {first, {}, first};
    default: return {first, second, first};
  }
}

Accesses accesses_of(const emu::Cpu& cpu, const Decoded& at) {
  const emu::Instruction& row = *at.instruction;
  const emu::Fields& fields = at.fields;
  if (row.format == emu::Format::SS) return between_fields(cpu, at);
  const auto in_pair = [&](std::size_t number) {
    return Span{cpu.gpr[number] & emu::address_mask, cpu.gpr[number | 1] & emu::address_mask};
  };
  const Span operand{at.second_address, row.format == emu::Format::RR ? 0 : row.operand_size()};
  const Span words{operand.address, 4 * (((fields.r2 - fields.r1) & 15U) + 1)};
  const Span masked{operand.address, static_cast<std::uint32_t>(std::popcount(fields.r2))};
  switch (emu::op_of(row)) {
    case Op::MVCL:
      return {{in_pair(fields.r2).address, std::min(in_pair(fields.r1).length, in_pair(fields.r2).length)},
              {},
              in_pair(fields.r1)};
    case Op::CLCL: return {in_pair(fields.r1), in_pair(fields.r2)};
    case Op::LM: return {words};
    case Op::STM: return {{}, {}, words};
    case Op::ICM:
    case Op::CLM: return {masked};
    case Op::STCM: return {{}, {}, masked};
    case Op::STCK: return {{}, {}, {operand.address, 8}};
    case Op::ST:
    case Op::STH:
    case Op::STC:
    case Op::STE:
    case Op::STD:
    case Op::CVD:
    case Op::MVI: return {{}, {}, operand};
    case Op::NI:
    case Op::OI:
    case Op::XI:
    case Op::TS:
    case Op::CS:
    case Op::CDS: return {operand, {}, operand};
    default: return {operand};
  }
}

}  // namespace

void Footprint::begin_call(const emu::Storage& storage) {
  at_entry_.clear();
  for (const auto& change : storage.changes())
    at_entry_.push_back(storage.load<std::uint64_t>(change.address));
}

void Footprint::note(const emu::Cpu& cpu, const Decoded& instruction,
                     const std::function<void(Address)>& on_read) {
  if (instruction.instruction == nullptr) return;
  const auto [first, second, target] = accesses_of(cpu, instruction);
  // Fetching counts, since a program may keep a switch in an instruction.
  const Span text{instruction.effective_address, instruction.instruction->length()};
  for (const auto& [address, length] : {first, second, text}) {
    for (Address at = address; at < std::min(address + length, end()); ++at) {
      const bool fresh = (uses_[at] & stored_in_this_call) == 0;
      uses_[at] |= fresh ? read | read_first : read;
      if (fresh && address != text.address) on_read(at);
    }
  }
  if (!cpu.storage.writable(target.address, target.length)) return;
  for (Address at = target.address; at < std::min(target.address + target.length, end()); ++at)
    uses_[at] |= stored | stored_in_this_call;
}

void Footprint::end_call(const emu::Storage& storage) {
  auto given = at_entry_.begin();
  for (const auto& [address, journaled] : storage.changes()) {
    const std::uint64_t before = given == at_entry_.end() ? journaled : *given++;
    const std::uint64_t difference = before ^ storage.load<std::uint64_t>(address);
    for (Address n = 0; n < 8 && address + n < end(); ++n) {
      uses_[address + n] &= ~stored_in_this_call;
      if ((difference << (8 * n)) >> 56 != 0) uses_[address + n] |= changed | stored;
    }
  }
}

std::size_t Footprint::count(Address first, std::size_t length, unsigned uses) const {
  const auto at = [&](std::size_t address) {
    return uses_.begin() + static_cast<std::ptrdiff_t>(std::min(address, uses_.size()));
  };
  return static_cast<std::size_t>(std::count_if(at(first), at(first + length),
                                                [uses](std::uint8_t had) { return (had & uses) == uses; }));
}

}  // namespace s360::host
