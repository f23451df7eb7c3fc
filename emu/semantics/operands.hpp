// What an instruction's meaning is given: typed operands, made from its fields as its row in the table says.
#pragma once

#include <cstdint>

#include "emu/cpu.hpp"
#include "s360/hfp/types.hpp"

namespace s360::emu {

using Byte = std::uint8_t;
using Word = std::uint32_t;
using Doubleword = std::uint64_t;

struct None {};
struct Gpr {
  Byte number;
};
struct Pair {
  Byte even;
};
struct Fpr {
  Word number;
};
struct Mask {
  Byte bits;
};
struct Gprs {
  Byte r1, r3;
};
struct GprAndMask {
  Byte number, bits;
};
struct Immediate {
  Byte value;
};
struct Half {
  Word extended;
  operator Word() const { return extended; }
};
template <class T> struct At { Address address; };
struct Field {
  Address address;
  Word length;
};
struct RoundedCount {
  Word count;
  Byte rounding_digit;
};
// BCR, BALR and their kin never branch when R2 is 0.
struct Target {
  Address address;
  bool exists = true;
};

inline Doubleword get(const Cpu& cpu, Pair r) {
  return (Doubleword{cpu.gpr[r.even]} << 32) | cpu.gpr[r.even + 1];
}
inline Word get(const Cpu& cpu, Gpr r) { return cpu.gpr[r.number]; }
inline void set(Cpu& cpu, Gpr r, Word value) { cpu.gpr[r.number] = value; }
inline void set(Cpu& cpu, Pair r, Doubleword value) {
  cpu.gpr[r.even] = static_cast<Word>(value >> 32);
  cpu.gpr[r.even + 1] = static_cast<Word>(value);
}

template <class Float> Float get(const Cpu& cpu, Fpr r) {
  const hfp::Long high{cpu.fpr[r.number / 2]};
  if constexpr (std::is_same_v<Float, hfp::Short>)
    return hfp::shorten(high);
  else if constexpr (std::is_same_v<Float, hfp::Long>)
    return high;
  else
    return {high, hfp::Long{cpu.fpr[(r.number / 2) + 1]}};
}
inline void set(Cpu& cpu, Fpr r, hfp::Long value) { cpu.fpr[r.number / 2] = value.bits; }
// A short result leaves the register's low half as it was.
inline void set(Cpu& cpu, Fpr r, hfp::Short value) {
  cpu.fpr[r.number / 2] = hfp::lengthen(value).bits | static_cast<Word>(cpu.fpr[r.number / 2]);
}
inline void set(Cpu& cpu, Fpr r, hfp::Extended value) {
  cpu.fpr[r.number / 2] = value.high.bits;
  cpu.fpr[(r.number / 2) + 1] = value.low.bits;
}

// The condition code of a comparison, or of a signed result against zero.
template <class T> Byte order(T a, T b) { return static_cast<Byte>((a < b ? 1 : 0) + (a > b ? 2 : 0)); }

// The operands that depend on the instruction's fields alone.
template <First kind> auto register_operand(const Fields& i) {
  using enum First;
  if constexpr (kind == gpr)
    return Gpr{i.r1};
  else if constexpr (kind == pair)
    return Pair{i.r1};
  else if constexpr (kind == mask)
    return Mask{i.r1};
  else if constexpr (kind == gprs || kind == pairs)
    return Gprs{i.r1, i.r2};
  else if constexpr (kind == gpr_mask)
    return GprAndMask{i.r1, i.r2};
  else if constexpr (kind == fpr || kind == fpr_pair)
    return Fpr{i.r1};
  else if constexpr (kind == immediate)
    return Immediate{i.immediate};
  else
    return None{};
}

template <Op op> auto first_operand(const Cpu& cpu, const Fields& i) {
  constexpr First kind = row(op).first;
  if constexpr (kind == First::field)
    return Field{cpu.address_of(i.b1, i.d1), i.immediate + 1U};
  else if constexpr (kind == First::digits)
    return Field{cpu.address_of(i.b1, i.d1), i.r1 + 1U};
  else
    return register_operand<kind>(i);
}

template <Second kind> auto second_from_register(const Cpu& cpu, const Fields& i) {
  using enum Second;
  if constexpr (kind == word)
    return cpu.gpr[i.r2];
  else if constexpr (kind == pair)
    return Pair{i.r2};
  else if constexpr (kind == target)
    return Target{cpu.gpr[i.r2] & address_mask, i.r2 != 0};
  else if constexpr (kind == short_float)
    return get<hfp::Short>(cpu, Fpr{i.r2});
  else if constexpr (kind == long_float)
    return get<hfp::Long>(cpu, Fpr{i.r2});
  else
    return get<hfp::Extended>(cpu, Fpr{i.r2});
}

template <Second kind> auto second_from_storage(const Cpu& cpu, const Fields& i, Address at) {
  using enum Second;
  if constexpr (kind == byte)
    return cpu.storage[at];
  else if constexpr (kind == half)
    return Half{static_cast<Word>(static_cast<std::int16_t>(cpu.storage.load<std::uint16_t>(at)))};
  else if constexpr (kind == word)
    return cpu.storage.load<Word>(at);
  else if constexpr (kind == short_float)
    return hfp::Short{cpu.storage.load<Word>(at)};
  else if constexpr (kind == long_float)
    return hfp::Long{cpu.storage.load<Doubleword>(at)};
  else if constexpr (kind == byte_at)
    return At<Byte>{at};
  else if constexpr (kind == half_at)
    return At<std::uint16_t>{at};
  else if constexpr (kind == word_at)
    return At<Word>{at};
  else if constexpr (kind == double_at)
    return At<Doubleword>{at};
  else if constexpr (kind == target)
    return Target{at};
  else if constexpr (kind == count)
    return at % 64;
  else if constexpr (kind == rounded_count)
    return RoundedCount{at % 64, i.r2};
  else if constexpr (kind == field)
    return Field{at, i.immediate + 1U};
  else if constexpr (kind == digits)
    return Field{at, i.r2 + 1U};
  else
    return at;
}

template <Op op> auto second_operand(const Cpu& cpu, const Fields& i) {
  constexpr Instruction instruction = row(op);
  if constexpr (instruction.second == Second::none) {
    return None{};
  } else if constexpr (instruction.format == Format::RR) {
    return second_from_register<instruction.second>(cpu, i);
  } else {
    const Address at = cpu.address_of(i.b2, instruction.format == Format::RX ? cpu.gpr[i.x2] + i.d2 : i.d2);
    if constexpr (constexpr Word size = instruction.operand_size(); size > 1) {
      if (at % size != 0 && cpu.architecture == Architecture::s360) [[unlikely]]
        interrupt(ProgramCheck::specification);
    }
    return second_from_storage<instruction.second>(cpu, i, at);
  }
}

}  // namespace s360::emu
