// A comparison that the original makes, in so many words or by branching on a result.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "host/values/decoded.hpp"

namespace s360::host {

struct Test {
  enum class Kind : std::uint8_t { whole, bytes, short_float, long_float };
  // A test in a loop is kept for its first few turns, and then for the turn on which it came closest.
  static constexpr std::uint32_t turns_kept = 4;

  Kind kind = Kind::whole;
  long double left = 0;
  long double right = 0;
  // For bytes:
  std::array<emu::Address, 2> addresses{};
  std::array<std::array<std::uint8_t, 32>, 2> bytes{};
  std::uint32_t length = 0;

  emu::Address site = 0;
  std::uint32_t turn = 0;
  bool for_equality = false;                 // the branch asks no more than that
  std::array<std::uint32_t, 8> last_read{};  // variables, counting from 1, the latest first

  [[nodiscard]] bool floating() const { return kind == Kind::short_float || kind == Kind::long_float; }
  [[nodiscard]] long double distance() const { return left - right; }
  [[nodiscard]] int sign() const { return (left > right ? 1 : 0) - (left < right ? 1 : 0); }
};

// The operands of an instruction that compares, adds, subtracts or counts, before it has run.
std::optional<Test> test_of_operands(const emu::Cpu& cpu, const Decoded& at);
// The result of any other that sets the condition code, against zero, after it has run.
std::optional<Test> test_of_result(const emu::Cpu& cpu, const Decoded& at);

}  // namespace s360::host
