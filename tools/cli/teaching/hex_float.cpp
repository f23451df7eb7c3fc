// `s360 hex` and `s360 explain`.
#include <fmt/core.h>

#include <algorithm>

#include "host/explain/json.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/teaching/float_report.hpp"

namespace s360::cli {
namespace {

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
  Command& command = s360.subcommand("explain", "Work a floating-point instruction out, digit by digit");
  auto& mnemonic = command.keep<std::string>();
  auto& operands = command.keep<std::vector<std::string>>();
  auto& masks = command.keep<std::vector<std::string>>();
  auto& json = command.keep<bool>();
  command.positional("OPERATION", mnemonic, "A mnemonic, such as AE, MDR or HER");
  command.positional("OPERAND", operands, "A, and B if it takes two: decimal numbers, or bits as 0x41100000");
  command.option({"--mask",
                  "underflow|significance",
                  "Turn on a bit of the program mask",
                  {"underflow", "significance"}},
                 masks);
  command.json_flag(json);
  command.example("s360 explain SE 1 0.001");
  command.action([&] {
    const auto on = [&](std::string_view name) {
      return std::find(masks.begin(), masks.end(), name) != masks.end();
    };
    return show(
        host::explain(host::read_operation(mnemonic, operands, {on("underflow"), on("significance")})), json);
  });
}

}  // namespace s360::cli
