#include "emu/cpu.hpp"

#include <algorithm>

#include "emu/decoder.hpp"

namespace s360::emu {
namespace {

// Handlers call their successors. Where the compiler does not make those calls jumps, this bounds the stack.
constexpr std::uint64_t longest_chain = 256;

}  // namespace

void interrupt(ProgramCheck check) {
  throw Stop{Stop::Reason::program_check, static_cast<std::uint8_t>(check)};
}

std::vector<Branch> BranchHistory::oldest_first() const {
  std::vector<Branch> branches;
  for (auto n = count_ - std::min<std::uint64_t>(count_, ring_.size()); n < count_; ++n) {
    branches.push_back(ring_[n % ring_.size()]);
  }
  return branches;
}

InstructionBytes Cpu::instruction_at(Address at) const {
  const std::uint32_t unused_bits = 64 - (8 * instruction_length(storage[at]));
  const std::uint64_t text = swap_bytes(storage.load<std::uint64_t>(at) >> unused_bits << unused_bits);
  InstructionBytes bytes;
  std::memcpy(bytes.data(), &text, bytes.size());
  return bytes;
}

InstructionAt Cpu::effective_instruction(Address at) const {
  if (at % 2 != 0 || storage[at] != row(Op::EX).opcode) return {at, instruction_at(at)};
  const Fields ex = decode_fields(Format::RX, instruction_at(at));
  InstructionAt target{address_of(ex.b2, gpr[ex.x2] + ex.d2)};
  target.bytes = instruction_at(target.address);
  if (ex.r1 != 0) target.bytes[1] |= static_cast<std::uint8_t>(gpr[ex.r1]);
  return target;
}

const Decoded* Cpu::fetch() {
  const Decoded* slot = storage.code().find(address);
  if (slot != nullptr && slot->handler != pause) return slot;
  slot = decode_alone(*this, instruction_at(address), address, address, instruction_length(storage[address]));
  return address % 2 == 0 && address < CodeCache::reach ? &storage.remember(*slot) : slot;
}

Stop Cpu::run(std::uint64_t limit) {
  const auto interrupted = [this](const Decoded& at, Stop why) {
    address = (at.address + at.length) & address_mask;
    return Stop{why.reason, why.code, static_cast<std::uint8_t>(at.length), at.address};
  };
  try {
    while (address != exit_address) {
      if (limit == 0) return {};
      const auto budget = static_cast<std::uint32_t>(std::min(limit, longest_chain));
      const Decoded* first = fetch();
      if (const auto check = refusal(*first)) {
        ++steps;
        return interrupted(*first, {Stop::Reason::program_check, static_cast<std::uint8_t>(*check)});
      }
      steps += budget;
      first->handler(*this, first, budget);
      steps -= unspent;
      limit -= budget - unspent;
    }
    return {Stop::Reason::exit};
  } catch (const Stop& interruption) {
    steps -= unspent;
    return interrupted(*current, interruption);
  }
}

}  // namespace s360::emu
