#include "host/abend/abend.hpp"

#include <fmt/core.h>

#include <array>

#include "host/abend/base_register.hpp"
#include "host/abend/fault.hpp"
#include "host/abend/fortran.hpp"

namespace s360::host {
namespace {

std::string position(const Image::Line& line) {
  return fmt::format("{}:{}", line.file->name, line.statement->line);
}

// The card, and below it what a macro made of it.
std::string statement(const Image::Line& line) {
  const auto index = static_cast<std::size_t>(line.statement->line - 1);
  if (!line.statement->generated || line.statement->compiled || index >= line.file->lines.size())
    return fmt::format("    {}\n", line.statement->text);
  return fmt::format("    {}\n   +{}\n", line.file->lines[index], line.statement->text);
}

std::string lost_base_text(const LostBase& lost) {
  std::string text =
      fmt::format("R{} is the base register at {}, and should address {:06X}, but it addressed {:06X}.\n",
                  lost.number, position(*lost.user), lost.expected, lost.found);
  if (lost.writer == nullptr) return text + "Nothing seems to have loaded it: USING only makes a promise.\n";
  return text + fmt::format("It was {}overwritten {}at {}:\n{}", lost.certain ? "" : "probably ",
                            lost.writer->statement->generated ? "by the macro " : "", position(*lost.writer),
                            statement(*lost.writer));
}

// A loop's branch is listed once, with a count.
std::string branches(const Image& image, const emu::Cpu& cpu) {
  const auto taken = cpu.branches.oldest_first();
  std::string text = taken.empty() ? "No branch was taken.\n" : "Last branches, oldest first:\n";
  for (std::size_t n = 0, same = 1; n < taken.size(); n += same) {
    for (same = 1; n + same < taken.size() && taken[n + same].from == taken[n].from &&
                   taken[n + same].to == taken[n].to;)
      ++same;
    text +=
        fmt::format("  {} -> {}{}\n", describe_address(image, taken[n].from),
                    describe_address(image, taken[n].to), same > 1 ? fmt::format(", {} times", same) : "");
  }
  return text;
}

std::string registers(const emu::Cpu& cpu) {
  std::string text =
      fmt::format("Registers, with condition code {} and program mask {:X}:\n", cpu.cc, cpu.mask);
  for (std::size_t n = 0; n < 16; ++n)
    text += fmt::format("  R{:<2} {:08X}{}", n, cpu.gpr[n], n % 4 == 3 ? "\n" : "");
  for (std::size_t n = 0; n < 4; ++n)
    text += fmt::format("  FR{} {:016X}{}", 2 * n, cpu.fpr[n], n % 2 == 1 ? "\n" : "      ");
  return text;
}

}  // namespace

Outcome program_check(emu::Stop stop) {
  constexpr auto names = std::to_array<std::string_view>(
      {"operation", "privileged-operation", "execute", "protection", "addressing", "specification", "data",
       "fixed-point overflow", "fixed-point divide", "decimal overflow", "decimal divide",
       "exponent overflow", "exponent underflow", "significance", "floating-point divide"});
  return abnormal_end(fmt::format("S0C{:X}", stop.code),
                      fmt::format("{} exception", names.at(stop.code - 1U)), stop);
}

std::string describe_address(const Image& image, Address address) {
  std::string text = fmt::format("{:06X}", address);
  if (const std::string name = image.name_of(address); !name.empty()) text += " " + name;
  if (const auto* line = image.line_at(address)) text += " (" + position(*line) + ")";
  return text;
}

std::string abend_report(const Image& image, const emu::Cpu& cpu, const Outcome& outcome) {
  const Address address = outcome.stop.address;
  const auto callers = fortran_callers(image, cpu, address);
  const auto* line = image.line_at(address);
  if (line == nullptr && !callers.empty() && in_fortran_library(image, address))
    line = image.line_at(callers.front());
  std::string text = fmt::format("{}abnormal end {}: {}\n", line != nullptr ? position(*line) + ": " : "",
                                 outcome.code, outcome.meaning);
  if (line != nullptr) text += statement(*line);

  const std::string name = image.name_of(address);
  text += fmt::format("At {:06X}{}", address, name.empty() ? "" : " (" + name + ")");
  if (outcome.stop.reason == emu::Stop::Reason::program_check && outcome.code.starts_with("S0C")) {
    const Fault fault = examine_fault(image, cpu, outcome.stop);
    text += fmt::format(": {}\n", fault.instruction);
    for (const auto& operand : fault.operands) text += fmt::format("  {}\n", operand);
    text += fault.cause;
    if (line != nullptr && line->statement->compiled && outcome.code == "S0C4") text += fortran_advice(*line);
  }
  if (line != nullptr && line->statement->compiled && outcome.code == "S522")
    text += "\nPAUSE waits for the operator, whose reply is the next line of standard input.";
  for (const Address caller : callers) text += "\nCalled from " + describe_address(image, caller);
  text += '\n';
  if (const auto lost = find_lost_base(image, cpu, address)) text += lost_base_text(*lost);
  return text + branches(image, cpu) + registers(cpu);
}

}  // namespace s360::host
