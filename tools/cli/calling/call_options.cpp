#include "tools/cli/calling/call_options.hpp"

namespace s360::cli {

void CallOptions::declare(Command& command) {
  command.option({"--returns", "TYPE", "The routine is a function: D or E from FR0, F or H from R0"},
                 returns);
  command.option({"--set", "REG=ARG", "Load a register before the call, as in FR0=D:1.5 or R2=F:7"},
                 settings);
  command.after_dashes(arguments);
}

BegunCall CallOptions::begin(host::Process& process, host::Address entry) const {
  BegunCall call;
  std::vector<host::Bytes> bytes;
  bytes.reserve(arguments.size());
  for (const auto& text : arguments)
    bytes.push_back(call.arguments.emplace_back(host::parse_argument(text)).bytes);
  call.frame = process.begin_call(entry, bytes);
  for (const auto& text : settings) {
    const auto [name, argument] = host::parse_register_setting(text);
    const host::Constant value = host::parse_argument(argument);
    host::check_fits(name, value);
    host::set_register(process.cpu(), name, value.type, value.bytes);
  }
  return call;
}

}  // namespace s360::cli
