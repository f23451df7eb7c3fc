#include "host/supervisor/assist/dumps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string_view>
#include <vector>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::host {
namespace {

constexpr Address dump_width = 32;

std::string general_registers(const emu::Cpu& cpu) {
  std::string text = "\n REGS 0-7  ";
  for (std::size_t r = 0; r < 16; ++r)
    text += fmt::format("{}    {:08X}", r == 8 ? "\n REGS 8-15 " : "", cpu.gpr[r]);
  return text + '\n';
}

std::string core_line(Address address, const Bytes& bytes) {
  std::string hex;
  std::string characters;
  for (std::size_t n = 0; n < bytes.size(); ++n) {
    hex += fmt::format("{}{}{:02X}", n == 16 ? "   " : "", n % 4 == 0 ? " " : "", bytes[n]);
    const char32_t c = from_ebcdic(bytes[n]);
    characters += c == ' ' || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ? static_cast<char>(c) : '.';
  }
  return fmt::format("{:06X}  {}   *{}*\n", address, hex, characters);
}

// The area's last line is left out, since it may be only part of one.
std::string core(const emu::Cpu& cpu, const Area& area, Address first, Address end) {
  std::string text =
      fmt::format("\n{:29}CORE ADDRESSES SPECIFIED-     {:06X} TO {:06X}\n", "", first, address_in(end));
  const Address last = area.end - dump_width;
  end = std::min(end, last);
  Address at = first / dump_width * dump_width;
  for (end = std::max(end, at + 1); at < end && at <= last;) {
    const Bytes bytes = cpu.storage.read(at, dump_width);
    text += core_line(at, bytes);
    const Address next = at += dump_width;
    while (at < end && cpu.storage.read(at, dump_width) == bytes) at += dump_width;
    if (at != next) text += fmt::format("  LINES    {:06X}-{:06X}    SAME AS ABOVE\n", next, at - dump_width);
  }
  return text + "\n\n";
}

std::string snap_heading(const Monitor& monitor, std::uint64_t call, std::string_view what) {
  return fmt::format("\nBEGIN XSNAP - CALL{:6} AT {:08X} USER {}\n", call % 100'000, monitor.status(), what);
}

// Each entry shows the length code of the one above it.
std::string trace_table(std::string_view title, std::vector<Traced> entries, std::string_view last_remark) {
  std::string text = fmt::format(
      "\n** TRACE OF {}: PSW BITS SHOWN ARE THOSE BEFORE CORRESPONDING INSTRUCTION DECODED ***\n\n"
      "  IM LOCATION    INSTRUCTION :  IM = PSW BITS 32-39(ILC,CC,MASK) BEFORE INSTRUCTION EXECUTED AT "
      "PROGRAM "
      "LOCATION SHOWN\n",
      title);
  if (entries.empty()) entries.emplace_back();
  std::uint32_t halves = 0;
  for (const Traced& entry : entries) {
    const std::string code = halfwords(entry.bytes);
    text += fmt::format(
        "\n  {:02X}  {:06X}     {}\n", (halves << 6) | entry.status, entry.address,
        &entry == &entries.back() && !last_remark.empty() ? fmt::format("{:16}{}", code, last_remark) : code);
    halves = emu::instruction_length(entry.bytes[0]) / 2;
  }
  return text;
}

}  // namespace

std::string halfwords(const emu::InstructionBytes& bytes) {
  std::string text;
  for (std::size_t n = 0; n < emu::instruction_length(bytes[0]); n += 2)
    text += fmt::format("{}{:02X}{:02X}", n == 0 ? "" : " ", bytes[n], bytes[n + 1]);
  return text;
}

std::string register_snap(const emu::Cpu& cpu, const Monitor& monitor, std::uint64_t call) {
  return snap_heading(monitor, call, "REGISTERS") + general_registers(cpu) + "\n\n";
}

std::string storage_snap(const emu::Cpu& cpu, const Monitor& monitor, std::uint64_t call, Address first,
                         std::uint32_t length) {
  return snap_heading(monitor, call, "STORAGE") + core(cpu, monitor.area, first, first + length);
}

std::string completion_dump(const emu::Cpu& cpu, const Monitor& monitor, const Outcome& outcome) {
  static const std::map<std::string, std::string> own_codes{{"A220", "ATTEMPTED READ PAST END-FILE"},
                                                            {"A221", "INSTRUCTION LIMIT EXCEEDED"},
                                                            {"A222", "RECORD LIMIT EXCEEDED"},
                                                            {"A224", "BRANCH OUT OF PROGRAM AREA"}};
  const bool own = own_codes.contains(outcome.code);
  if (!own && outcome.stop.reason != emu::Stop::Reason::program_check) return {};
  const std::string name =
      own ? own_codes.at(outcome.code) : upper(outcome.meaning.substr(0, outcome.meaning.rfind(' ')));
  return fmt::format(
             "\f ASSIST COMPLETION DUMP\n\nPSW AT ABEND FFC5{:04X} {:08X}       COMPLETION CODE   {} = {} "
             "{}\n",
             own ? 0 : outcome.stop.code, monitor.status(), own ? "ASSIST" : "SYSTEM", outcome.code.substr(1),
             name == "PRIVILEGED-OPERATION" ? "PRIVILEGED OPERATION" : name) +
         trace_table("INSTRUCTIONS JUST BEFORE TERMINATION", monitor.instructions.oldest_first(),
                     "<-- LAST INSTRUCTION DONE - PROBABLE CAUSE OF TERMINATION") +
         "\n\n\n" + trace_table("LAST 10 BRANCH INSTRUCTIONS EXECUTED", monitor.branches.oldest_first(), "") +
         general_registers(cpu) +
         fmt::format(
             "\n FLTR 0-6      {:016X}        {:016X}        {:016X}        {:016X}\n\f USER STORAGE\n",
             cpu.fpr[0], cpu.fpr[1], cpu.fpr[2], cpu.fpr[3]) +
         core(cpu, monitor.area, monitor.dump_begin, monitor.dump_end);
}

}  // namespace s360::host
