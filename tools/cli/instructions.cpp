#include <fmt/core.h>

#include "asm/disassembly/reference.hpp"
#include "host/supervisor/services.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"

namespace s360::cli {
namespace {

Json instructions_json() {
  auto rows = Json::array();
  for (const auto& row : emu::instructions) {
    rows.push_back({{"mnemonic", row.mnemonic},
                    {"operands", assembler::operand_syntax(row)},
                    {"opcode", fmt::format("{:02X}", row.opcode)},
                    {"name", row.title},
                    {"architecture", row.since == Architecture::s360 ? 360 : 370},
                    {"sets_cc", row.sets_condition_code},
                    {"privileged", row.privileged()}});
  }
  return {{"instructions", std::move(rows)}};
}

Json services_json() {
  auto rows = Json::array();
  for (int number = 0; number < 256; ++number) {
    const auto& row = host::service(static_cast<std::uint8_t>(number));
    if (!row.name.empty())
      rows.push_back({{"svc", number}, {"name", row.name}, {"supported", row.handler != nullptr}});
  }
  return {{"services", std::move(rows)}};
}

}  // namespace

void add_instructions(Command& s360) {
  Command& command = s360.subcommand("instructions", "Print the reference table of machine instructions");
  auto& json = command.keep<bool>();
  auto& services = command.keep<bool>();
  command.flag("--services", services, "Print the supervisor calls instead");
  command.json_flag(json);
  command.example("s360 instructions | grep -i divide");
  command.action([&] {
    if (json) {
      print_json(services ? services_json() : instructions_json());
    } else {
      fmt::print("{}", services ? host::service_reference() : assembler::instruction_reference());
    }
    return Status::success;
  });
}

}  // namespace s360::cli
