#include "host/explain/pending.hpp"

namespace s360::host {
namespace {

Number in_register(const emu::Cpu& cpu, std::size_t number, Width width) {
  const hfp::Long high{cpu.fpr[number / 2]};
  if (width == Width::extended_float) return Number{hfp::Extended{high, {cpu.fpr[(number / 2) + 1]}}};
  return Number{high}.resized(width);
}

}  // namespace

std::optional<FloatOperation> Pending::float_operation(const emu::Cpu& cpu) const {
  if (instruction == nullptr || !instruction->floating_point()) return std::nullopt;
  if (registers_are_invalid()) return std::nullopt;
  const bool in_storage = instruction->format == emu::Format::RX;
  if (in_storage && cpu.architecture == Architecture::s360 &&
      second_address % instruction->operand_size() != 0) {
    return std::nullopt;
  }

  FloatOperation operation{*instruction};
  const Width width = operation.operand_width;
  if (operation.binary()) operation.first = in_register(cpu, fields.r1, width);
  if (!in_storage) {
    operation.second = in_register(cpu, fields.r2, width);
  } else if (instruction->meaning == "store") {
    operation.second = in_register(cpu, fields.r1, width);
  } else {
    operation.second = Number{hfp::Long{cpu.storage.load<std::uint64_t>(second_address)}}.resized(width);
  }
  operation.mask = float_mask(cpu.mask);
  return operation;
}

}  // namespace s360::host
