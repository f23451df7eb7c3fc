// Where systems differ, for the assembler, the linker and the supervisor alike.
#pragma once

#include <cstdint>
#include <string_view>

namespace s360::assembler {

struct SystemRules {
  bool loads_as_listed;         // else the program is moved above the nucleus
  std::uint8_t fill;            // of storage that no statement sets
  std::uint32_t register_fill;  // 0 for the usual linkage
  bool literals_in_last_section;
  bool aligns;           // operands must be aligned, on System/370 too
  bool confines;         // a program reaches its own storage alone, and no supervisor
  bool guesses_control;  // an XPRNT line may lack its control character
  bool lenient;          // MP takes equal lengths, and ASSIST's instructions take what it would refuse
  bool assist_dumps;     // XDUMP has ASSIST's layout, and an abnormal end its completion dump
  bool has_return_code;
  std::string_view step_limit_code;
  std::uint64_t step_limit;  // these two hold unless the user sets a step limit
  std::uint64_t line_limit;
};

// clang-format off
//                                        origin fill  registers   literals aligns confines guesses lenient dumps  R15    at the limit  steps       lines
inline constexpr SystemRules os_rules    {false, 0,    0,          false,   false, false,   true,   true,   false, true,  "S322",       UINT64_MAX, UINT64_MAX};
inline constexpr SystemRules assist_rules{true,  0xF5, 0xF4F4F4F4, true,    true,  true,    false,  false,  true,  false, "A221",       20'000'000, 9'975};
// clang-format on

}  // namespace s360::assembler
