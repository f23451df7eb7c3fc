#include "tools/cli/calling/single_call.hpp"

#include <fmt/core.h>

#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

struct Results {
  std::vector<host::Constant> arguments;
  std::optional<host::Constant> value;
};

Json results_json(const Results& results, const host::Process& process, const host::Outcome& outcome) {
  Json json{{"args", Json::array()}};
  for (const auto& argument : results.arguments)
    json["args"].push_back(constant_json(argument, argument.bytes));
  if (results.value) json["returns"] = constant_json(*results.value, results.value->bytes);
  json.update(machine_json(process, outcome));
  if (outcome.returned()) json["unrestored"] = process.unrestored_registers();
  return json;
}

void print_constant(const std::string& name, const host::Constant& constant) {
  std::size_t index = 0;
  host::for_elements(constant, constant.bytes, [&](host::ByteView element) {
    const std::string label =
        element.size() == constant.bytes.size() ? name : fmt::format("{}({})", name, ++index);
    fmt::print("{:<9} {}  {:<16}  {}\n", label, constant.type, to_hex(element),
               host::format_value(constant.type, element));
  });
}

void print_results(const Results& results, const host::Process& process, bool with_registers) {
  for (std::size_t n = 0; n < results.arguments.size(); ++n)
    print_constant(fmt::format("arg{}", n + 1), results.arguments[n]);
  if (results.value) print_constant("returns", *results.value);
  const emu::Cpu& cpu = process.cpu();
  const auto print_register = [](host::RegisterName name, char type, auto contents) {
    host::Constant constant{type, sizeof contents, host::Bytes(sizeof contents)};
    emu::store_big_endian(constant.bytes.data(), contents);
    print_constant(name.text(), constant);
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
  Results results;
  if (!options.returns.empty()) results.value = host::parse_return_type(options.returns);
  const auto image = program.load(Architecture::s360);
  const auto print = [json](std::string_view text) { fmt::print(json ? stderr : stdout, "{}", text); };
  host::Process process(image, program.machine, {.print = print});
  BegunCall call = options.begin(process, program.entry_address(*image));
  const host::Outcome outcome = program.trace.run(process);

  const emu::Cpu& cpu = process.cpu();
  results.arguments = std::move(call.arguments);
  for (std::size_t n = 0; n < results.arguments.size(); ++n)
    cpu.storage.read(call.frame.arguments[n], results.arguments[n].bytes);
  if (results.value)
    host::read_return_value(*results.value, cpu.gpr[0], cpu.fpr[0], results.value->bytes.data());

  if (json) print_json(results_json(results, process, outcome));
  if (outcome.abnormal()) {
    std::fflush(stdout);
    fmt::print(stderr, "{}", host::abend_report(*image, cpu, outcome));
    return Status::abnormal_end;
  }
  if (!json) print_results(results, process, !options.settings.empty() || results.arguments.empty());
  warn_of_unrestored(program.entry, process);
  return Status::success;
}

}  // namespace s360::cli
