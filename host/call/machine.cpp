#include "s360/machine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "host/abend/abend.hpp"
#include "host/call/process.hpp"
#include "host/link/library.hpp"
#include "host/link/link.hpp"

namespace s360 {

Program link(const std::vector<Assembly>& files, const std::vector<std::string>& entries) {
  Program program{
      host::link_image(files, files.empty() && entries.empty() ? host::library_entries() : entries)};
  for (const auto& name : entries) static_cast<void>(program.image()->entry(name));
  return program;
}

struct Machine::State {
  State(const Program& program, const MachineOptions& options)
      : process(program.image(), options, {.print = [this](std::string_view text) { printed += text; }}) {}

  host::Process process;
  std::string printed;
  std::map<std::size_t, std::uint32_t> next_gpr;
  std::map<std::size_t, std::uint64_t> next_fpr;
};

Machine::Machine(const Program& program, const MachineOptions& options)
    : state_(std::make_unique<State>(program, options)) {}
Machine::Machine(Machine&&) noexcept = default;
Machine& Machine::operator=(Machine&&) noexcept = default;
Machine::~Machine() = default;

void Machine::set_gpr(int number, std::uint32_t value) {
  if (number < 0 || number > 15) throw Error(fmt::format("there is no general register {}", number));
  state_->next_gpr[static_cast<std::size_t>(number)] = value;
}

void Machine::set_fpr(int number, hfp::Long value) {
  if ((number & ~6) != 0) throw Error(fmt::format("there is no floating-point register {}", number));
  state_->next_fpr[static_cast<std::size_t>(number / 2)] = value.bits;
}

void Machine::reset() { state_->process.rewind(); }

CallResult Machine::call_with_bytes(std::string_view entry, std::span<std::vector<std::uint8_t>> arguments) {
  host::Process& process = state_->process;
  emu::Cpu& cpu = process.cpu();
  if (process.image().system->confines && !arguments.empty()) throw Error("ASSIST passes no arguments");
  const host::Frame frame = process.begin_call(process.image().entry(entry), arguments);
  for (const auto& [number, value] : std::exchange(state_->next_gpr, {})) cpu.gpr[number] = value;
  for (const auto& [number, value] : std::exchange(state_->next_fpr, {})) cpu.fpr[number] = value;
  const host::Outcome outcome = process.run();
  for (std::size_t n = 0; n < arguments.size(); ++n) cpu.storage.read(frame.arguments[n], arguments[n]);

  CallResult result{.returned = outcome.returned(),
                    .steps = process.steps(),
                    .cc = cpu.cc,
                    .printed = std::exchange(state_->printed, {})};
  std::copy_n(cpu.gpr.begin(), result.gpr.size(), result.gpr.begin());
  std::transform(cpu.fpr.begin(), cpu.fpr.end(), result.fpr.begin(),
                 [](std::uint64_t bits) { return hfp::Long{bits}; });
  if (outcome.returned()) {
    result.unrestored = process.unrestored_registers();
    return result;
  }
  result.completion_code = outcome.code;
  result.report = host::abend_report(process.image(), cpu, outcome);
  if (const auto* line = process.image().line_at(outcome.stop.address)) {
    result.file = line->file->name;
    result.line = line->statement->line;
  }
  return result;
}

}  // namespace s360
