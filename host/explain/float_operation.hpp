// One floating-point instruction on given operands, carried out by the CPU's arithmetic under an observer.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "emu/instructions.hpp"
#include "host/explain/number.hpp"
#include "s360/hfp/arithmetic.hpp"

namespace s360::host {

enum class Action : std::uint8_t {
  add,
  subtract,
  compare,
  multiply,
  divide,
  // These have one operand.
  halve,
  round,
  copy,
  complement,
  make_positive,
  make_negative
};

struct FloatOperation {
  // The instruction must be a floating-point one.
  explicit FloatOperation(const emu::Instruction& row);

  [[nodiscard]] bool binary() const { return action < Action::halve; }

  const emu::Instruction* instruction;
  Action action;
  bool normalizes;
  Width operand_width;
  Width result_width;
  Number first;  // only if `binary`
  Number second;
  hfp::Mask mask;
};

// Throws Error if the mnemonic or the operands do not make an operation.
FloatOperation read_operation(std::string_view mnemonic, std::span<const std::string> operands,
                              hfp::Mask mask = {});

struct Observation {
  std::vector<hfp::Step> steps;
  Number result;  // after a comparison, the first operand
  std::optional<int> condition_code;
  hfp::Exception exception = hfp::Exception::none;

  [[nodiscard]] const hfp::Step* find(hfp::Stage stage) const;
};

Observation observe(const FloatOperation& operation);

}  // namespace s360::host
