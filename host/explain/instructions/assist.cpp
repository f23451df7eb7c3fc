// ASSIST's instructions. A conversion is rehearsed; one that reaches a device can only be told.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "host/explain/instructions/readings.hpp"
#include "host/explain/instructions/rehearsal.hpp"

namespace s360::host {
namespace {

std::string assist_passage(const Rehearsal& r) {
  using enum assembler::AssistInstruction::Op;
  const Address at = r.second_address;
  const std::string area = fmt::format("the {} bytes at {}", r.assist_length, r.place(at));
  const auto text = [&](const emu::Cpu& cpu, std::uint32_t length) {
    return value_text('C', cpu.storage.read(at, std::min(length, 133U)));
  };
  switch (r.assist->op) {
    case xdeco:
    case xhexo:
      return fmt::format("T{} get R{} as text: {}.", area.substr(1), r.fields.r1,
                         text(r.after, r.assist_length));
    case xdeci:
    case xhexi:
      return fmt::format("The scan starts at {}, which begins {}, and stops at {}.", r.place(at),
                         text(r.before, 16), r.place(r.after.gpr[1]));
    case xread:
    case xget: return fmt::format("The next record fills {}.", area);
    case xprnt:
    case xpnch:
    case xput: return fmt::format("It writes {}: {}.", area, text(r.before, r.assist_length));
    default: return fmt::format("It names {}.", area);
  }
}

}  // namespace

void tell_assist(const Rehearsal& r, Walkthrough& walk) {
  const auto& row = *r.assist;
  walk.mnemonic = row.mnemonic;
  walk.title = row.title;
  walk.summary = row.summary;
  walk.foreseen = row.converts() || r.abandoned();
  if (!row.converts() && !row.transfers()) return;
  walk.steps.push_back(address_sum(r, "address", r.fields.b2, r.fields.x2, r.fields.d2));
  if (r.abandoned()) return;
  walk.steps.push_back({row.converts() ? "convert" : "transfer", assist_passage(r)});
  if (!row.converts() || !row.sets_condition_code) return;
  constexpr auto by_sign = std::to_array<std::string_view>({"zero", "negative", "positive", "no number"});
  const bool is_hex = row.op == assembler::AssistInstruction::Op::xhexi;
  walk.condition_code = r.after.cc;
  walk.condition = is_hex && r.after.cc != 3 ? "a number" : by_sign.at(r.after.cc);
}

}  // namespace s360::host
