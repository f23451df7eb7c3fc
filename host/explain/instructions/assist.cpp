// ASSIST's instructions, which are the supervisor's to run. They cannot be rehearsed, so they are only told.
#include <fmt/core.h>

#include "host/explain/instructions/readings.hpp"
#include "host/explain/instructions/rehearsal.hpp"

namespace s360::host {
namespace {

struct Told {
  std::string_view mnemonic;
  std::string_view title;
  std::string text;
};

Told tell_conversion(const Rehearsal& r, unsigned number, Address at) {
  const std::uint32_t value = r.before.gpr[number];
  const auto scan = [&](std::string_view what, std::string_view codes) {
    return fmt::format(
        "Blanks are skipped from {}, which begins {}. R{} gets {}, and R1 the address after them. Condition "
        "code: {}3 no such number.",
        r.place(at), value_text('C', r.before.storage.read(at, 16)), number, what, codes);
  };
  switch (r.bytes[0]) {
    case 0x52:
      return {"XDECO", "Decimal Out",
              fmt::format("The 12 bytes at {} get R{} as text: '{:12}'.", r.place(at), number,
                          static_cast<std::int32_t>(value))};
    case 0x62:
      return {"XHEXO", "Hex Out",
              fmt::format("The 8 bytes at {} get R{} as text: '{:08X}'.", r.place(at), number, value)};
    case 0x53:
      return {"XDECI", "Decimal In",
              scan("the value of a sign and up to nine digits", "0 zero, 1 negative, 2 positive, ")};
    case 0x61: return {"XHEXI", "Hex In", scan("the value of up to eight hex digits", "0 read, ")};
    default: return {};
  }
}

Told tell_transfer(const Rehearsal& r, unsigned kind, Address at, std::uint32_t length) {
  const std::string area = fmt::format("the {} bytes at {}", length, r.place(at));
  const std::string line = value_text('C', r.before.storage.read(at, length < 133 ? length : 133));
  if (r.bytes[0] == 0xE1 && kind == 6) return {"XDUMP", "Dump", "It prints the registers."};
  switch (r.bytes[0] == 0xE0 ? kind : 1) {
    case 0:
      return {"XREAD", "Read a Card",
              fmt::format("The next card fills {}. Condition code: 0 read, 1 no more cards.", area)};
    case 2:
      return {"XPRNT", "Print a Line",
              fmt::format("It prints {}, of which the first may move the paper instead: {}.", area, line)};
    case 4: return {"XPNCH", "Punch a Card", fmt::format("It punches {}: {}.", area, line)};
    case 6: return {"XDUMP", "Dump", fmt::format("It prints {} in hex.", area)};
    default: return {};
  }
}

}  // namespace

void tell_assist(const Rehearsal& r, Walkthrough& walk) {
  // The longer ones have an indexed address, and then a length in the form of another.
  const emu::Fields fields = emu::decode_fields(emu::Format::RX, r.bytes);
  const bool transfer = emu::instruction_length(r.bytes[0]) == 6;
  const std::uint8_t base = transfer ? fields.b1 : fields.b2;
  const std::uint32_t displacement = transfer ? fields.d1 : fields.d2;
  const Address at = r.before.address_of(base, r.before.gpr[fields.x2] + displacement);
  const Told told = transfer ? tell_transfer(r, fields.r1, at, r.before.address_of(fields.b2, fields.d2))
                             : tell_conversion(r, fields.r1, at);
  if (told.mnemonic.empty()) return;
  walk.mnemonic = told.mnemonic;
  walk.title = told.title;
  walk.text = told.mnemonic;
  walk.summary = "This is one of ASSIST's instructions, which the supervisor carries out.";
  walk.foreseen = false;
  if (r.bytes[0] != 0xE1) walk.steps.push_back(address_sum(r, "address", base, fields.x2, displacement));
  walk.steps.push_back({transfer ? "transfer" : "convert", told.text});
}

}  // namespace s360::host
