#include "host/explain/instructions/walkthrough.hpp"

#include <fmt/core.h>

#include "asm/disassembly/disassembler.hpp"
#include "host/abend/fault.hpp"
#include "host/abend/outcome.hpp"
#include "host/explain/instructions/instruction_help.hpp"
#include "host/explain/instructions/rehearsal.hpp"

namespace s360::host {
namespace {

void tell_execute(const Rehearsal& r, std::vector<Passage>& steps) {
  const emu::Fields ex = emu::decode_fields(emu::Format::RX, r.before.instruction_at(r.address));
  steps.push_back(address_sum(r, "target", ex.b2, ex.x2, ex.d2));
  const std::string change =
      ex.r1 == 0
          ? "Register 0 leaves the target as it is"
          : fmt::format(
                "The target's second byte, {:02X}, is ORed with R{}'s low byte, {:02X}, to give {:02X}",
                r.before.storage[r.effective_address + 1], ex.r1, r.before.gpr[ex.r1] & 0xFF, r.bytes[1]);
  steps.push_back({"execute", fmt::format("{}. What follows is run in the place of the EX.", change)});
}

void tell_addresses(const Rehearsal& r, std::vector<Passage>& steps) {
  const bool two = r.instruction->format == emu::Format::SS;
  if (two)
    steps.push_back(address_sum(r, "first address", r.fields.b1, emu::Fields::no_register, r.fields.d1));
  if (r.instruction->length() > 2)
    steps.push_back(
        address_sum(r, two ? "second address" : "address", r.fields.b2, r.fields.x2, r.fields.d2));
}

// How a packed operand is read is worth seeing even if it is refused.
void tell_operation(const Rehearsal& r, std::vector<Passage>& steps) {
  const bool in_storage =
      r.instruction->format == emu::Format::SS || r.instruction->format == emu::Format::SI;
  const bool bad_data = r.stop.code == static_cast<int>(emu::ProgramCheck::data);
  for (const auto narrators :
       {branch_narrators(), in_storage ? field_narrators() : register_narrators(), decimal_narrators()}) {
    if (r.abandoned() && (!bad_data || narrators.data() != decimal_narrators().data())) continue;
    for (const auto& [meaning, tell] : narrators) {
      if (meaning == meaning_of(*r.instruction)) steps.push_back(tell(r));
    }
  }
}

void tell_outcome(const Rehearsal& r, Walkthrough& walk) {
  walk.next = r.after.address;
  walk.foreseen = r.stop.reason != emu::Stop::Reason::supervisor_call;
  walk.changes = effects_of(r, r.before, r.after, r.after.storage.changes(), r.image);
  std::erase_if(walk.changes,
                [](const Effect& effect) { return effect.place == "CC" && effect.hex.size() == 1; });
  if (!r.abandoned() && r.instruction != nullptr && r.instruction->sets_condition_code) {
    walk.condition_code = r.after.cc;
    walk.condition = condition_of(*r.instruction, r.after.cc);
  }
  if (r.stop.reason != emu::Stop::Reason::program_check) return;
  const Outcome outcome = program_check(r.stop);
  walk.exception = fmt::format("{}, {}", outcome.code, outcome.meaning);
  walk.cause = examine_fault(r.image, r.abandoned() ? r.before : r.after, r.stop).cause;
}

}  // namespace

Passage address_sum(const Rehearsal& r, std::string_view name, std::uint8_t base, std::uint8_t index,
                    std::uint32_t displacement) {
  std::string text;
  std::uint64_t sum = displacement;
  for (const auto& [role, number] : {std::pair{"base", base}, std::pair{"index", index}}) {
    if (number == emu::Fields::no_register) continue;
    text += fmt::format("{} R{} ({:06X}) + ", role, number, r.before.address_of(number, 0));
    sum += r.before.address_of(number, 0);
  }
  const Address address = sum & emu::address_mask;
  text += fmt::format("displacement {:03X}{} = {:06X}", displacement,
                      text.empty() ? ", with no base or index," : "", address);
  text[0] = static_cast<char>(text[0] - 'a' + 'A');
  if (sum != address) text += ", as only 24 bits are kept";
  const bool count =
      r.instruction != nullptr && name != "first address" &&
      (r.instruction->second == emu::Second::count || r.instruction->second == emu::Second::rounded_count);
  if (count) return {"count", fmt::format("{}. Its low six bits are the count: {}.", text, address % 64)};
  const std::string label = r.name_of(address);
  return {name, label.empty() ? text + "." : fmt::format("{}: {}.", text, label)};
}

Walkthrough walk_through(const emu::Cpu& cpu, const Image& image) {
  const Rehearsal r{cpu, image};
  Walkthrough walk;
  walk.text = assembler::disassemble(r.bytes);
  if (cpu.address % 2 == 0 && cpu.storage[cpu.address] == emu::row(emu::Op::EX).opcode)
    tell_execute(r, walk.steps);
  if (r.assist != nullptr) {
    tell_outcome(r, walk);
    tell_assist(r, walk);
    return walk;
  }
  if (r.instruction == nullptr) {
    walk.summary =
        fmt::format("X'{:02X}' is no operation code of the machine: it raises the operation exception, S0C1.",
                    r.bytes[0]);
    walk.next = r.after.address;
    return walk;
  }
  walk.mnemonic = r.instruction->mnemonic;
  walk.title = r.instruction->title;
  walk.summary = summary_of(*r.instruction);
  tell_addresses(r, walk.steps);
  if (!r.instruction->floating_point()) {
    tell_operation(r, walk.steps);
  } else if (const auto operation = r.float_operation(cpu); operation && !r.abandoned()) {
    walk.floating = explain(*operation);
  }
  tell_outcome(r, walk);
  return walk;
}

}  // namespace s360::host
