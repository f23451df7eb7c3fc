#include "tools/cli/calling/single_call.hpp"

#include <fmt/core.h>

#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "host/abend/fortran.hpp"
#include "tools/cli/calling/call_json.hpp"
#include "tools/cli/ctrl_c.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

Json results_json(const host::Plan& plan, const host::Bytes& record, const host::Process& process,
                  const host::Outcome& outcome) {
  Json json = call_json(plan, record.data());
  json.erase("set");
  json.update(machine_json(process, outcome));
  if (outcome.returned()) json["unrestored"] = process.unrestored_registers();
  return json;
}

void print_constant(const std::string& name, const host::Constant& shape, host::ByteView bytes) {
  std::size_t index = 0;
  host::for_elements(shape, bytes, [&](host::ByteView element) {
    const std::string label = element.size() == bytes.size() ? name : fmt::format("{}({})", name, ++index);
    fmt::print("{:<9} {}  {:<16}  {}\n", label, shape.type, to_hex(element),
               host::format_value(shape.type, element));
  });
}

void print_results(const host::Plan& plan, const host::Bytes& record, const host::Process& process,
                   bool with_registers) {
  for (const auto& parameter : plan.parameters()) {
    if (parameter.role != host::Parameter::Role::setting)
      print_constant(parameter.name, parameter.value, parameter.in(record.data()));
  }
  const emu::Cpu& cpu = process.cpu();
  const auto print_register = [](host::RegisterName name, char type, auto contents) {
    host::Constant constant{type, sizeof contents, host::Bytes(sizeof contents)};
    emu::store_big_endian(constant.bytes.data(), contents);
    print_constant(name.text(), constant, constant.bytes);
  };
  if (with_registers) {
    for (std::size_t n = 0; n < 2; ++n) print_register({false, n}, 'F', cpu.gpr[n]);
    for (std::size_t n = 0; n < 4; ++n) print_register({true, 2 * n}, 'D', cpu.fpr[n]);
  }
  fmt::print("{} instructions, condition code {}, R15 {:08X}\n", process.steps(), cpu.cc, cpu.gpr[15]);
}

void warn_of_unrestored(const std::string& entry, const host::Process& process) {
  std::string names;
  for (const int number : process.unrestored_registers())
    names += fmt::format("{}R{}", names.empty() ? "" : ", ", number);
  if (!names.empty())
    print_warning(fmt::format("{} did not restore the caller's registers: {}", entry, names));
}

}  // namespace

Status call_once(ProgramOptions& program, const CallOptions& options, bool json) {
  const auto image = options.load(program);
  const host::Plan plan(options.sweep(), false, image);
  const auto print = [json](std::string_view text) { fmt::print(json ? stderr : stdout, "{}", text); };
  program.machine.cancel = catch_ctrl_c();
  host::Devices devices{.print = print};
  if (host::has_fortran_library(*image)) devices.warn = print_warning;
  host::Process process(image, program.machine, devices);
  const host::Linkage linkage(process, program.entry_address(*image), plan);
  const host::Outcome outcome = program.trace.run(process);

  const emu::Cpu& cpu = process.cpu();
  host::Bytes record = plan.record(0);
  linkage.take_arguments(record.data());
  linkage.take_results(record.data());

  if (json) print_json(results_json(plan, record, process, outcome));
  if (outcome.abnormal()) {
    std::fflush(stdout);
    fmt::print(stderr, "{}", host::abend_report(process.image(), cpu, outcome));
    return *program.machine.cancel ? Status::interrupted : Status::abnormal_end;
  }
  if (!json) print_results(plan, record, process, !options.settings.empty() || options.arguments.empty());
  warn_of_unrestored(program.entry, process);
  return Status::success;
}

}  // namespace s360::cli
