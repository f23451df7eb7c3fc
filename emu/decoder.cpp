// Makes a handler of each row in the table: get the operands, apply the meaning, and go straight on to the
// next.
#include "emu/decoder.hpp"

#include "emu/semantics/branching.hpp"
#include "emu/semantics/character.hpp"
#include "emu/semantics/decimal.hpp"
#include "emu/semantics/fixed_point.hpp"
#include "emu/semantics/floating_point.hpp"
#include "emu/semantics/logical.hpp"

namespace s360::emu {
namespace {

void leave(Cpu& cpu, Address next, std::uint32_t budget) {
  cpu.address = next;
  cpu.unspent = budget;
}

template <Op op, auto meaning>
[[gnu::flatten]] void handle(Cpu& cpu, const Decoded* i, std::uint32_t budget) {
  if (budget-- == 0) [[unlikely]]
    return pause(cpu, i, 0);
  cpu.current = i;
  cpu.unspent = budget;

  const auto first = first_operand<op>(cpu, *i);
  const auto second = second_operand<op>(cpu, *i);
  if constexpr (op == Op::EX) {
    const Decoded* target = meaning(cpu, first, second);
    return target->handler(cpu, target, budget + 1);
  } else if constexpr (row(op).second != Second::target) {
    meaning(cpu, first, second);
  } else if (const Jump jump = meaning(cpu, first, second); jump.taken) {
    cpu.branches.record(i->address, jump.address);
    const Decoded* target = cpu.storage.code().find(jump.address);
    return target != nullptr ? target->handler(cpu, target, budget) : leave(cpu, jump.address, budget);
  }
  const Decoded* next = i + (row(op).length() / 2);
  return next->handler(cpu, next, budget);
}

// `Cpu::run` reports a refusal without the cost of a throw. Only the target of an EX needs one.
template <ProgramCheck check> void refuse(Cpu& cpu, const Decoded* i, std::uint32_t budget) {
  if (budget == 0 || i != cpu.uncached.data()) return pause(cpu, i, budget);
  cpu.current = i;
  cpu.unspent = budget - 1;
  interrupt(check);
}

#define INSTRUCTION(opcode, name, format, first, second, meaning, ...) \
  constexpr auto meaning_of_##name = [](Cpu& cpu, auto a, auto b) { return meaning(cpu, a, b); };
#include "emu/instructions.def"
#undef INSTRUCTION

constexpr auto handlers = std::to_array<Handler>({
#define INSTRUCTION(opcode, name, ...) handle<Op::name, meaning_of_##name>,
#include "emu/instructions.def"
#undef INSTRUCTION
});

}  // namespace

std::optional<ProgramCheck> refusal(const Decoded& instruction) {
  if (instruction.handler == refuse<ProgramCheck::operation>) return ProgramCheck::operation;
  if (instruction.handler == refuse<ProgramCheck::specification>) return ProgramCheck::specification;
  return std::nullopt;
}

void pause(Cpu& cpu, const Decoded* instruction, std::uint32_t budget) {
  leave(cpu, instruction->address, budget);
}

const Decoded* decode_alone(Cpu& cpu, const InstructionBytes& bytes, Address source, Address address,
                            std::uint32_t length) {
  for (auto& slot : cpu.uncached) slot.address = address + length;
  Decoded& decoded = cpu.uncached.front();
  decoded.address = address;
  decoded.length = length;
  decoded.handler = refuse<ProgramCheck::specification>;
  if (source % 2 != 0) return &decoded;

  const Instruction* instruction = find_instruction(bytes[0], bytes[1]);
  if (instruction == nullptr || instruction->since > cpu.architecture) {
    decoded.handler = refuse<ProgramCheck::operation>;
  } else if (instruction->is_well_specified(bytes[1])) {
    static_cast<Fields&>(decoded) = decode_fields(instruction->format, bytes);
    decoded.handler = handlers[static_cast<std::size_t>(op_of(*instruction))];
  }
  return &decoded;
}

}  // namespace s360::emu
