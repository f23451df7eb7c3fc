#include "host/supervisor/assist/leniency.hpp"

#include <fmt/core.h>

#include "asm/syntax/assist.hpp"
#include "emu/semantics/decimal.hpp"
#include "host/abend/abend.hpp"

namespace s360::host {
namespace {

bool finish_multiply(emu::Cpu& cpu, const emu::Fields& fields) try {
  return multiply_any_lengths(cpu, emu::Field{cpu.address_of(fields.b1, fields.d1), fields.r1 + 1U},
                              emu::Field{cpu.address_of(fields.b2, fields.d2), fields.r2 + 1U});
} catch (const emu::Stop&) {
  // A real machine never gets as far as this second fault.
  return false;
}

}  // namespace

Leniency::Leniency(const Task& task) : image_(task.image), devices_(task.devices) {
  for (const auto& line : image_.lines) {
    if (!line.statement->instruction) continue;
    const auto* row = assembler::find_assist_instruction(task.cpu.instruction_at(line.address));
    applies_ |= row != nullptr && row->op == assembler::AssistInstruction::Op::xprnt;
  }
  applies_ &= image_.system->lenient && devices_.warn && !devices_.strict;
}

bool Leniency::finish(emu::Cpu& cpu, Address address) {
  const auto code = cpu.instruction_at(address);
  if (!applies_ || cpu.architecture == Architecture::s360 || address % 2 != 0 ||
      code[0] != row(emu::Op::MP).opcode)
    return false;
  if (!finish_multiply(cpu, decode_fields(emu::Format::SS, code))) return false;
  if (warned_.insert(address).second) {
    devices_.warn(
        fmt::format("a real machine ends with S0C6 at {}: MP's second operand must be shorter than its "
                    "first, and at most 8 bytes. "
                    "The product fits, so the run goes on; --strict stops it",
                    describe_address(image_, address)));
  }
  return true;
}

}  // namespace s360::host
