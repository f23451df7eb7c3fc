// The floating-point instructions, each stated once for every precision and format. The arithmetic is in hfp.
#pragma once

#include "emu/semantics/operands.hpp"
#include "s360/hfp/arithmetic.hpp"

namespace s360::emu {

using hfp::Precision;

inline hfp::Mask float_mask(const Cpu& cpu) {
  return {(cpu.mask & exponent_underflow_mask) != 0, (cpu.mask & significance_mask) != 0};
}

template <Precision Float> void commit(Cpu& cpu, Fpr r1, hfp::Result<Float> result) {
  set(cpu, r1, result.value);
  if (result.exception != hfp::Exception::none) [[unlikely]]
    interrupt(static_cast<ProgramCheck>(result.exception));
}

template <Precision Float> void commit_and_test(Cpu& cpu, Fpr r1, hfp::Result<Float> result) {
  cpu.cc = static_cast<Byte>(result.condition_code());
  commit(cpu, r1, result);
}

template <Precision Float> void load(Cpu& cpu, Fpr r1, Float operand) { set(cpu, r1, operand); }
template <Precision Float> void load_and_test(Cpu& cpu, Fpr r1, Float operand) {
  commit_and_test<Float>(cpu, r1, {operand});
}
template <Precision Float> void load_complement(Cpu& cpu, Fpr r1, Float operand) {
  load_and_test(cpu, r1, -operand);
}
template <Precision Float> void load_positive(Cpu& cpu, Fpr r1, Float operand) {
  load_and_test(cpu, r1, abs(operand));
}
template <Precision Float> void load_negative(Cpu& cpu, Fpr r1, Float operand) {
  load_and_test(cpu, r1, -abs(operand));
}

inline void load_rounded(Cpu& cpu, Fpr r1, hfp::Long operand) {
  commit(cpu, r1, hfp::round<hfp::Short>(operand));
}
inline void load_rounded(Cpu& cpu, Fpr r1, hfp::Extended operand) {
  commit(cpu, r1, hfp::round<hfp::Long>(operand));
}

template <class Bits> void store(Cpu& cpu, Fpr r1, At<Bits> at) {
  cpu.storage.store(at.address, get<hfp::Format<Bits>>(cpu, r1).bits);
}

template <Precision Float> void add_normalized(Cpu& cpu, Fpr r1, Float operand) {
  commit_and_test(cpu, r1, hfp::add(get<Float>(cpu, r1), operand, float_mask(cpu)));
}
template <Precision Float> void add_unnormalized(Cpu& cpu, Fpr r1, Float operand) {
  commit_and_test(cpu, r1, hfp::add_unnormalized(get<Float>(cpu, r1), operand, float_mask(cpu)));
}
template <Precision Float> void subtract_normalized(Cpu& cpu, Fpr r1, Float operand) {
  add_normalized(cpu, r1, -operand);
}
template <Precision Float> void subtract_unnormalized(Cpu& cpu, Fpr r1, Float operand) {
  add_unnormalized(cpu, r1, -operand);
}

template <Precision Float> void compare(Cpu& cpu, Fpr r1, Float operand) {
  cpu.cc = static_cast<Byte>(hfp::compare(get<Float>(cpu, r1), operand));
}

template <Precision Float> void halve(Cpu& cpu, Fpr r1, Float operand) {
  commit(cpu, r1, hfp::halve(operand, float_mask(cpu)));
}

template <Precision Float> void multiply(Cpu& cpu, Fpr r1, Float operand) {
  commit(cpu, r1, hfp::multiply<hfp::Long>(get<Float>(cpu, r1), operand, float_mask(cpu)));
}
template <Precision Float> void multiply_extended(Cpu& cpu, Fpr r1, Float operand) {
  commit(cpu, r1, hfp::multiply<hfp::Extended>(get<Float>(cpu, r1), operand, float_mask(cpu)));
}

template <Precision Float> void divide(Cpu& cpu, Fpr r1, Float operand) {
  commit(cpu, r1, hfp::divide(get<Float>(cpu, r1), operand, float_mask(cpu)));
}

}  // namespace s360::emu
