#include "tools/cli/calling/call_options.hpp"

namespace s360::cli {

void CallOptions::declare(Command& command) {
  command.option({"--returns", "TYPE", "The routine is a function: D or E from FR0, F or H from R0"},
                 returns);
  command.option(
      {"--set", "NAME=ARG", "Load a register or a field before the call, as in FR0=D:1.5 or GAIN=F:7"},
      settings);
  command.option({"--compare", "NAME[=TYPE]", "One more result: a register, CC, a label or a common area"},
                 compared);
  command.after_dashes(arguments);
}

Sweep CallOptions::sweep() const {
  return {.arguments = arguments, .registers = settings, .returns = returns, .compared = compared};
}

std::shared_ptr<const host::Image> CallOptions::load(ProgramOptions& program) const {
  if (program.source.system == "assist") throw Error("ASSIST runs main programs, and passes no arguments");
  program.source.system = "os";
  program.routines = host::routines_named(sweep());
  return program.load(Architecture::s360);
}

BegunCall CallOptions::begin(host::Process& process, const std::shared_ptr<const host::Image>& image,
                             host::Address entry) const {
  const host::Plan plan(sweep(), false, image);
  if (!plan.variables().empty()) throw Error("this is a single call, so no argument can vary");
  BegunCall call{{}, host::Linkage(process, entry, plan).frame()};
  for (const auto& slot : plan.slots()) {
    if (slot.role == host::Parameter::Role::argument)
      call.arguments.push_back(plan.value_of(slot, plan.blank().data()));
  }
  return call;
}

}  // namespace s360::cli
