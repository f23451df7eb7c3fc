#include "host/abend/base_register.hpp"

#include <span>
#include <string_view>
#include <vector>

#include "host/values/decoded.hpp"

namespace s360::host {
namespace {

bool changes_register(const Decoded& at, int number) {
  using emu::First;
  const int r1 = at.fields.r1;
  if (at.assist != nullptr)
    return at.assist->converts() && !at.assist->stores && (number == r1 || number == 1);
  if (at.instruction == nullptr) return false;
  const std::string_view meaning = at.instruction->meaning;
  if (meaning == "supervisor_call") return number == 15 || number == 1;
  if (meaning == "translate_and_test") return number == 1 || number == 2;
  if (meaning == "edit_and_mark") return number == 1;
  if (meaning == "load_multiple") return ((number - r1) & 15) <= ((at.fields.r2 - r1) & 15);
  if (at.instruction->second == emu::Second::pair)
    return number / 2 == r1 / 2 || number / 2 == at.fields.r2 / 2;
  for (const auto* reader : {"store", "compare", "convert_to_decimal", "set_program_mask"}) {
    if (meaning.starts_with(reader)) return false;
  }
  if (meaning == "load_and_test" && r1 == at.fields.r2) return false;
  const First first = at.instruction->first;
  if (first == First::pair) return number / 2 == r1 / 2;
  return (first == First::gpr || first == First::gprs || first == First::gpr_mask) && number == r1;
}

// What a change owes to the register's old value.
enum class Change : std::uint8_t { adjusts, loads_address, loads_number };

Change kind_of_change(const Decoded& at) {
  if (at.instruction == nullptr) return Change::loads_number;
  const emu::Fields& fields = at.fields;
  const std::string_view name = at.instruction->mnemonic;
  if (name == "LA" && (fields.b2 == fields.r1 || fields.x2 == fields.r1)) return Change::adjusts;
  if (name == "LA" && fields.b2 == fields.x2) return Change::loads_number;
  if (name == "LH" || name == "CVB" || name == "SVC") return Change::loads_number;
  if ((name == "SR" || name == "SLR" || name == "XR") && fields.r1 == fields.r2) return Change::loads_number;
  const bool loads = name == "L" || name == "LR" || name == "LA" || name == "LM" || name.starts_with("BA");
  return loads ? Change::loads_address : Change::adjusts;
}

// Looks back through a stretch that ran without a branch. True once the search is over.
bool seek_writer(const Image& image, const emu::Cpu& cpu, Address first, Address end, LostBase& lost) {
  for (auto line = image.lines.rbegin(); line != image.lines.rend() && line->address >= first; ++line) {
    if (line->address >= end || !line->statement->instruction) continue;
    const Decoded at{cpu, line->address};
    if (!changes_register(at, lost.number)) continue;
    const Change change = kind_of_change(at);
    // An address that was then adjusted was most likely the right one.
    if (change != Change::loads_address || lost.writer == nullptr) lost.writer = &*line;
    if (change != Change::adjusts) return true;
  }
  return false;
}

LostBase with_writer(const Image& image, const emu::Cpu& cpu, std::span<const emu::Branch> before,
                     LostBase lost) {
  Address end = lost.user->address;
  for (std::size_t n = before.size(); n-- > 0;) {
    const emu::Branch& branch = before[n];
    // A routine of the supervisor's comes back without a branch.
    const Address first = image.line_at(branch.to) != nullptr ? branch.to : branch.from + 1;
    if (seek_writer(image, cpu, first, end, lost)) return lost;
    end = branch.from + 1;
  }
  lost.certain = cpu.branches.count() == cpu.branches.oldest_first().size();
  if (const auto* section = image.section_at(end - 1)) seek_writer(image, cpu, section->address, end, lost);
  return lost;
}

std::optional<LostBase> promised_at(const Image& image, Address address) {
  const auto* line = image.line_at(address);
  if (line == nullptr || line->address != address || line->statement->base.number == 0) return std::nullopt;
  const auto [number, distance] = line->statement->base;
  return LostBase{.number = number,
                  .expected = (address + static_cast<Address>(distance)) & emu::address_mask,
                  .user = line};
}

}  // namespace

std::optional<LostBase> find_lost_base(const Image& image, const emu::Cpu& cpu, Address failed_at) {
  const auto taken = cpu.branches.oldest_first();
  for (std::size_t n = 0; n < taken.size(); ++n) {
    auto lost = promised_at(image, taken[n].from);
    const Decoded branch{cpu, taken[n].from};
    if (!lost || branch.effective_address != branch.address || branch.fields.x2 != emu::Fields::no_register)
      continue;
    lost->found = (taken[n].to - branch.fields.d2) & emu::address_mask;
    if (lost->found != lost->expected) return with_writer(image, cpu, std::span{taken}.first(n), *lost);
  }
  auto lost = promised_at(image, failed_at);
  if (!lost) return std::nullopt;
  lost->found = cpu.address_of(static_cast<std::uint8_t>(lost->number), 0);
  if (lost->found == lost->expected) return std::nullopt;
  return with_writer(image, cpu, taken, *lost);
}

}  // namespace s360::host
