#include "host/explain/instructions/effects.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/explain/instructions/readings.hpp"

namespace s360::host {
namespace {

using emu::First;
using emu::Second;

constexpr std::uint32_t most_hex_bytes = 16;
constexpr std::uint32_t most_bytes_read = 256;

struct Field {
  Address address;
  std::uint32_t length;
  char type;  // 'X' leaves it to the label
};

// The operand that the instruction stores into, if the table can tell.
std::optional<Field> destination(const Pending& pending) {
  if (pending.assist != nullptr && pending.assist_length != 0)
    return Field{pending.second_address, pending.assist_length, 'C'};
  if (pending.instruction == nullptr) return std::nullopt;
  const emu::Instruction& row = *pending.instruction;
  const emu::Fields& fields = pending.fields;
  if (row.first == First::digits) {
    return Field{pending.first_address, fields.r1 + 1U, row.meaning == "unpack" ? 'Z' : 'P'};
  }
  if (row.first == First::field) {
    return Field{pending.first_address, fields.immediate + 1U, row.meaning.starts_with("edit") ? 'C' : 'X'};
  }
  if (row.operand_size() == 0) return std::nullopt;
  Field field{pending.second_address, row.operand_size(), 'X'};
  if (row.meaning == "store_multiple") field.length *= ((fields.r2 - fields.r1) & 15U) + 1;
  if (row.second == Second::word_at || row.second == Second::half_at) field.type = 'F';
  if (row.meaning == "convert_to_decimal") field.type = 'P';
  if (row.floating_point()) field.type = 'D';
  return field;
}

// Otherwise, each run of doublewords from its first changed byte to its last.
std::vector<Field> changed_fields(const emu::Cpu& cpu, std::span<const emu::Storage::Change> stored) {
  std::vector<Field> fields;
  for (const auto& [address, before] : stored) {
    const std::uint64_t difference = before ^ cpu.storage.load<std::uint64_t>(address);
    if (difference == 0) continue;
    const Address first = address + static_cast<Address>(std::countl_zero(difference) / 8);
    const Address end = address + 8 - static_cast<Address>(std::countr_zero(difference) / 8);
    if (fields.empty() || first - (fields.back().address + fields.back().length) > 16)
      fields.push_back({first, 0, 'X'});
    fields.back().length = end - fields.back().address;
  }
  return fields;
}

Effect storage_effect(Field field, const emu::Cpu& cpu, const Image& image) {
  const auto* label = label_holding(image, field.address);
  const char declared = label != nullptr ? label->symbol->type : 'X';
  const bool whole = label != nullptr && label->symbol->length == field.length;
  if (field.type == 'X' && (declared == 'C' || whole)) field.type = declared;

  const Bytes bytes = cpu.storage.read(field.address, std::min(field.length, most_bytes_read));
  Effect effect{image.name_of(field.address), to_hex(bytes), value_text(field.type, bytes)};
  if (effect.place.empty()) effect.place = fmt::format("@{:06X}", field.address);
  if ((effect.value == effect.hex && field.type != 'F') || effect.value.starts_with("X'"))
    effect.value.clear();
  if (field.type == 'F' && field.length > 4) effect.value.clear();
  if (field.length > most_hex_bytes) {
    effect.hex = fmt::format("{}... {} bytes", effect.hex.substr(0, 2 * most_hex_bytes), field.length);
  }
  return effect;
}

Effect float_effect(const Pending& pending, const emu::Cpu& cpu, std::size_t index) {
  Width width = Width::long_float;
  if (pending.instruction != nullptr && pending.instruction->floating_point()) {
    width = std::min(FloatOperation{*pending.instruction}.result_width, width);
  }
  const Number value{hfp::Long{cpu.fpr[index]}};
  // A gap marks off the low half that a short operation left alone.
  return {fmt::format("FR{}", 2 * index), value.bits().insert(8, width == Width::short_float ? " " : ""),
          value.resized(width).shortest()};
}

}  // namespace

std::vector<Effect> effects_of(const Pending& instruction, const emu::Registers& before, const emu::Cpu& cpu,
                               std::span<const emu::Storage::Change> stored, const Image& image) {
  std::vector<Effect> effects;
  for (std::size_t n = 0; n < 16; ++n) {
    if (cpu.gpr[n] == before.gpr[n]) continue;
    effects.push_back({fmt::format("R{}", n), fmt::format("{:08X}", cpu.gpr[n]),
                       std::to_string(static_cast<std::int32_t>(cpu.gpr[n]))});
  }
  for (std::size_t n = 0; n < cpu.fpr.size(); ++n) {
    if (cpu.fpr[n] != before.fpr[n]) effects.push_back(float_effect(instruction, cpu, n));
  }
  if (!stored.empty()) {
    const auto operand = destination(instruction);
    for (const Field& field : operand ? std::vector{*operand} : changed_fields(cpu, stored)) {
      effects.push_back(storage_effect(field, cpu, image));
    }
  }
  if (cpu.cc != before.cc || (instruction.assist != nullptr && instruction.assist->sets_condition_code) ||
      (instruction.instruction != nullptr && instruction.instruction->sets_condition_code)) {
    effects.push_back({"CC", std::to_string(cpu.cc)});
  }
  if (cpu.mask != before.mask) effects.push_back({"MASK", fmt::format("{:X}", cpu.mask)});
  return effects;
}

std::string to_string(const std::vector<Effect>& effects) {
  std::string text;
  for (const auto& [place, hex, value] : effects) {
    text += fmt::format("{}{}={}", text.empty() ? "" : "  ", place, hex);
    if (!value.empty()) text += fmt::format(" ({})", value);
  }
  return text;
}

}  // namespace s360::host
