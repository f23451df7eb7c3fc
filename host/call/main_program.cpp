#include "host/call/main_program.hpp"

#include <fmt/core.h>

#include <charconv>
#include <string>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::host {

void begin_program(Process& process, Address entry, std::string_view parm) {
  constexpr std::size_t longest = 32'760;
  Bytes field = utf8_to_ebcdic(parm);
  const std::size_t length = field.size();
  if (length > longest) throw Error(fmt::format("--parm is longer than the limit of {} characters", longest));
  field.insert(field.begin(), {static_cast<std::uint8_t>(length >> 8), static_cast<std::uint8_t>(length)});
  process.begin_call(entry, {&field, 1});
  process.supervisor().begin_step();
}

std::uint32_t region_size(std::string_view text) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::string unit = upper(text.substr(static_cast<std::size_t>(end - text.data())));
  if (error != std::errc{} || !(unit.empty() || unit == "K" || unit == "M"))
    throw Error(fmt::format("a region is a size such as 512K or 2M, not \"{}\"", text));
  const std::uint64_t bytes = std::uint64_t{number} << ((unit == "K" ? 10 : 0) + (unit == "M" ? 20 : 0));
  return bytes == 0 || bytes > emu::Storage::size ? emu::Storage::size : static_cast<std::uint32_t>(bytes);
}

std::int32_t return_code(const Process& process, Address entry) {
  if (!process.image().system->has_return_code) return 0;
  const emu::Cpu& cpu = process.cpu();
  const std::uint32_t r15 = cpu.gpr[15];
  // BALR 15,0 or BASR 15,0 has made it the base register.
  const bool is_base =
      (r15 & emu::address_mask) == entry + 2 && cpu.storage[entry + 1] == 0xF0 &&
      (cpu.storage[entry] == row(emu::Op::BALR).opcode || cpu.storage[entry] == row(emu::Op::BASR).opcode);
  return r15 == entry || is_base ? 0 : static_cast<std::int32_t>(r15);
}

}  // namespace s360::host
