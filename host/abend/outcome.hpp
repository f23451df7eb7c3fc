#pragma once

#include <string>

#include "emu/cpu.hpp"

namespace s360::host {

// How a stretch of running ended.
struct Outcome {
  enum class Kind : std::uint8_t { running, returned, abnormal };

  Kind kind = Kind::running;
  // For an abnormal end:
  std::string code;     // the completion code, such as S0C7 or U0100
  std::string meaning;  // a phrase in lower case, such as "data exception"
  emu::Stop stop;       // where, and the interruption if there was one

  [[nodiscard]] bool running() const { return kind == Kind::running; }
  [[nodiscard]] bool returned() const { return kind == Kind::returned; }
  [[nodiscard]] bool abnormal() const { return kind == Kind::abnormal; }
};

inline Outcome abnormal_end(std::string code, std::string meaning, emu::Stop stop) {
  return {Outcome::Kind::abnormal, std::move(code), std::move(meaning), stop};
}

// S0C1 to S0CF.
Outcome program_check(emu::Stop stop);

}  // namespace s360::host
