// `s360 hex` and `s360 explain`.
#include <fmt/core.h>

#include <algorithm>

#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "host/explain/instructions/staging.hpp"
#include "host/explain/json.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/teaching/reports.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

// From the mask's lowest bit.
const std::vector<std::string> mask_names{"significance", "underflow", "decimal", "fixed"};

std::uint8_t program_mask(const std::vector<std::string>& names) {
  unsigned mask = 0;
  for (const auto& name : names)
    mask |= 1U << (std::find(mask_names.begin(), mask_names.end(), name) - mask_names.begin());
  return static_cast<std::uint8_t>(mask);
}

template <class Subject> Status show(const Subject& subject, bool json) {
  json ? print_json(host::as_json(subject)) : fmt::print("{}", report(subject));
  return Status::success;
}

}  // namespace

void add_hex(Command& s360) {
  Command& command = s360.subcommand("hex", "Take a hex-float number apart, and set it beside IEEE");
  auto& value = command.keep<std::string>();
  auto& json = command.keep<bool>();
  command.positional("VALUE", value, "A decimal number, or bits as 0x41100000 or X'41100000'");
  command.json_flag(json);
  command.example("s360 hex 0.1");
  command.action([&] { return show(host::dissect(host::Literal{value}), json); });
}

void add_explain(Command& s360) {
  Command& command = s360.subcommand("explain", "Work an instruction out, digit by digit");
  auto& mnemonic = command.keep<std::string>();
  auto& operands = command.keep<std::vector<std::string>>();
  auto& masks = command.keep<std::vector<std::string>>();
  auto& json = command.keep<bool>();
  command.positional("OPERATION", mnemonic, "A mnemonic, such as AE, AP, ED or BNE");
  command.positional("OPERAND", operands,
                     "Its values: numbers, bits as 0x41100000, or arguments as in call, such as PL2:19",
                     Need::optional);
  command.option({"--mask", "NAME", "Turn on a bit of the program mask", mask_names}, masks);
  command.json_flag(json);
  command.example("s360 explain SE 1 0.001");
  command.example("s360 explain ED X:4020206B2021204B2020 PL4:257426");
  command.action([&] {
    const std::uint8_t mask = program_mask(masks);
    const auto* row = emu::find_instruction(upper(mnemonic));
    if (row == nullptr || !row->floating_point())
      return show(host::walk_through(mnemonic, operands, mask), json);
    for (const auto& operand : operands) {
      const std::string hint = host::bare_hex_hint(operand);
      if (!hint.empty() && is_decimal(operand))
        print_warning(fmt::format("{} is read as a decimal; {}", operand, hint));
    }
    return show(host::explain(host::read_operation(mnemonic, operands, host::float_mask(mask))), json);
  });
}

}  // namespace s360::cli
