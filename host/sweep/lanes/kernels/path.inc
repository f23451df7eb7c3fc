// One vector path's kernels. A row of the instruction table gets one if its meaning is defined here for its
// operands. Lambdas here have a capture default: without one, GCC makes them a function that lacks the
// target.

#include "host/sweep/lanes/kernels/vectors.inc"

#include "host/sweep/lanes/kernels/operands.inc"

#include "host/sweep/lanes/kernels/general.inc"

#include "host/sweep/lanes/kernels/floating_point.inc"

#define INSTRUCTION(opcode, name, format, first, second, meaning, ...)            \
  struct Meaning##name {                                                          \
    template <class A, class B>                                                   \
    static auto apply(Batch& batch, A a, B b) -> decltype(meaning(batch, a, b)) { \
      meaning(batch, a, b);                                                       \
    }                                                                             \
  };
#include "emu/instructions.def"
#undef INSTRUCTION

template <emu::Op op, class Meaning>
concept Defined = requires(Batch& batch, const LaneInstruction& i) {
  Meaning::apply(batch, emu::register_operand<emu::row(op).first>(i), second_operand<op>(batch, i));
};

template <emu::Op op, class Meaning> [[gnu::flatten]] void kernel(Batch& batch, const LaneInstruction& i) {
  Meaning::apply(batch, emu::register_operand<emu::row(op).first>(i), second_operand<op>(batch, i));
}

template <emu::Op op, class Meaning> constexpr Kernel kernel_if_defined() {
  if constexpr (Defined<op, Meaning>) {
    return kernel<op, Meaning>;
  } else {
    return nullptr;
  }
}

constexpr std::array<Kernel, emu::instructions.size()> kernels{
#define INSTRUCTION(opcode, name, ...) kernel_if_defined<emu::Op::name, Meaning##name>(),
#include "emu/instructions.def"
#undef INSTRUCTION
};
