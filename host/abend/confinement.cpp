#include "host/abend/confinement.hpp"

#include <algorithm>

#include "asm/text/alignment.hpp"

namespace s360::host {

StorageOperands storage_operands(const emu::Cpu& cpu, const Decoded& at) {
  using emu::Second;
  const emu::Instruction& row = *at.instruction;
  const emu::Fields& fields = at.fields;
  if (row.second == Second::pair) {
    return {{"operand 1", cpu.address_of(fields.r1, 0), cpu.address_of(fields.r1 | 1U, 0)},
            {"operand 2", cpu.address_of(fields.r2, 0), cpu.address_of(fields.r2 | 1U, 0)}};
  }
  if (row.length() == 2 || row.second == Second::count) return {};
  if (row.format != emu::Format::SS) {
    const std::uint32_t count = row.meaning.ends_with("_multiple") ? ((fields.r2 - fields.r1) & 15) + 1 : 1;
    return {{"storage", at.second_address, count * std::max(row.operand_size(), 1U)}};
  }
  const std::uint32_t length = 1U + (row.first == emu::First::field ? fields.immediate : fields.r1);
  StorageOperands operands{{"operand 1", at.first_address, length}};
  if (row.second != Second::rounded_count)
    operands.push_back(
        {"operand 2", at.second_address, row.second == Second::digits ? fields.r2 + 1U : length});
  return operands;
}

Area area_of(const Image& image) {
  constexpr Address beyond = 72 + 256;
  const auto save_area = static_cast<Address>(round_up(image.end(), 8));
  return {image.origin, save_area, save_area + beyond};
}

std::optional<emu::ProgramCheck> refusal(const emu::Cpu& cpu, const Decoded& at, const Image& image,
                                         bool aligns) {
  using enum emu::ProgramCheck;
  if (!image.system->confines || at.effective_address % 2 != 0) return std::nullopt;
  const Area area = area_of(image);
  if (at.effective_address != at.address && !area.holds(at.effective_address)) return protection;
  if (const auto* row = at.assist) {
    const bool reaches =
        row->converts() || (row->transfers() && row->op != assembler::AssistInstruction::Op::xlimd);
    if (reaches && !area.holds(at.second_address, row->converts() ? row->length : 1)) return protection;
  }
  const emu::Instruction* row = at.instruction;
  if (row == nullptr || row->privileged() || at.registers_are_invalid()) return std::nullopt;
  if (row == &emu::row(emu::Op::SVC)) return privileged_operation;
  if (row->second == emu::Second::target || row == &emu::row(emu::Op::LA)) return std::nullopt;
  if (aligns && row->length() == 4 && row->operand_size() > 1 && at.second_address % row->operand_size() != 0)
    return specification;
  for (const auto& operand : storage_operands(cpu, at)) {
    if (operand.length != 0 && !area.holds(operand.address, operand.length)) return protection;
  }
  return std::nullopt;
}

}  // namespace s360::host
