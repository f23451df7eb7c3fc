// Why a branch will be taken, or will not; and the other instructions that steer the program.
#include <fmt/core.h>

#include <array>

#include "host/explain/instructions/rehearsal.hpp"

namespace s360::host {
namespace {

std::string verdict(const Rehearsal& r, bool taken) {
  if (r.instruction->format != emu::Format::RR)
    return taken ? fmt::format("so it branches to {}", r.place(r.second_address)) : "so it does not branch";
  if (r.fields.r2 == 0) return "and register 0 is no target, so it does not branch";
  if (!taken) return "so it does not branch";
  return fmt::format("so it branches to {}, the address in R{}", r.place(r.before.gpr[r.fields.r2]),
                     r.fields.r2);
}

Passage on_condition(const Rehearsal& r) {
  const unsigned mask = r.fields.r1;
  const bool taken = (mask & (8U >> r.before.cc)) != 0;
  if (mask == 0 || mask == 15) {
    return {"branch", fmt::format("Mask {} selects {} condition code, {}.", mask, taken ? "every" : "no",
                                  verdict(r, taken))};
  }
  std::string codes;
  for (unsigned code = 0; code < 4; ++code) {
    if ((mask & (8U >> code)) != 0) codes += fmt::format("{}{}", codes.empty() ? "" : " or ", code);
  }
  constexpr auto usual = std::to_array<std::string_view>(
      {"equal, or zero", "low, negative or mixed", "high, or positive", "overflow, or all ones"});
  return {"branch", fmt::format("Mask {0} ({0:04b}) selects condition code {1}. The code is {2} ({3}), {4}.",
                                mask, codes, r.before.cc, usual.at(r.before.cc), verdict(r, taken))};
}

Passage on_count(const Rehearsal& r) {
  const std::int64_t count = static_cast<std::int32_t>(r.r1());
  return {"branch", fmt::format("R{} counts down: {} - 1 = {}. That is {}, {}.", r.fields.r1, count,
                                count - 1, count == 1 ? "zero" : "not zero", verdict(r, count != 1))};
}

Passage on_index(const Rehearsal& r) {
  const auto value = [&](unsigned n) { return std::int64_t{static_cast<std::int32_t>(r.before.gpr[n])}; };
  const unsigned limit = r.fields.r2 | 1U;
  const std::int64_t sum = value(r.fields.r1) + value(r.fields.r2);
  const std::int64_t kept = static_cast<std::int32_t>(sum);
  const bool taken = (kept > value(limit)) == (emu::op_of(*r.instruction) == emu::Op::BXH);
  return {"branch",
          fmt::format("R{} plus the increment in R{}: {} + {} = {}{}. That {} the limit in R{}, {}, {}.",
                      r.fields.r1, r.fields.r2, value(r.fields.r1), value(r.fields.r2), sum,
                      kept == sum ? "" : fmt::format(", which wraps to {}", kept),
                      relation(kept, value(limit)), limit, value(limit), verdict(r, taken))};
}

Passage with_link(const Rehearsal& r) {
  const bool status = r.instruction->meaning == "branch_and_link";
  return {"branch",
          fmt::format("R{} gets the next instruction's address, {:06X}{}. There is no condition, {}.",
                      r.fields.r1, r.after.address_of(r.fields.r1, 0),
                      status ? ", below a byte with the length code, condition code and program mask" : "",
                      verdict(r, true))};
}

Passage call_supervisor(const Rehearsal& r) {
  return {"call", fmt::format("The supervisor is asked for service {}, with {:08X} in R0 and {:08X} in R1. "
                              "What it changes is not shown here.",
                              r.fields.immediate, r.before.gpr[0], r.before.gpr[1])};
}

Passage call_monitor(const Rehearsal& r) {
  return {"call",
          fmt::format("No monitor is listening for class {}, so nothing happens.", r.fields.immediate)};
}

Passage set_mask(const Rehearsal& r) {
  return {"mask", fmt::format("R{} begins with {}: bits 2 and 3 are the condition code, and bits 4 to 7 let "
                              "fixed-point overflow, "
                              "decimal overflow, exponent underflow and significance interrupt.",
                              r.fields.r1, binary_digits(r.r1() >> 24, 8))};
}

Passage read_clock(const Rehearsal& r) {
  return {"store", fmt::format("The time goes to the doubleword at {}.", r.place(r.second_address))};
}

}  // namespace

std::span<const Narrator> branch_narrators() {
  static constexpr auto narrators = std::to_array<Narrator>({
      {"branch_on_condition", on_condition},
      {"branch_on_count", on_count},
      {"branch_on_index_high", on_index},
      {"branch_on_index_low_or_equal", on_index},
      {"branch_and_link", with_link},
      {"branch_and_save", with_link},
      {"supervisor_call", call_supervisor},
      {"monitor_call", call_monitor},
      {"set_program_mask", set_mask},
      {"store_clock", read_clock},
  });
  return narrators;
}

}  // namespace s360::host
