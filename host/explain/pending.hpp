// The instruction that a CPU is about to run, with its operands found.
#pragma once

#include <optional>

#include "host/explain/float_operation.hpp"
#include "host/values/decoded.hpp"

namespace s360::host {

struct Pending : Decoded {
  explicit Pending(const emu::Cpu& cpu) : Decoded(cpu, cpu.address) {}

  // None unless it is a floating-point instruction whose registers and alignment let it run.
  [[nodiscard]] std::optional<FloatOperation> float_operation(const emu::Cpu& cpu) const;
};

constexpr hfp::Mask float_mask(std::uint8_t program_mask) {
  return {(program_mask & emu::exponent_underflow_mask) != 0, (program_mask & emu::significance_mask) != 0};
}

}  // namespace s360::host
