// Decimal arithmetic. A number's digits are held as they are in storage, four bits each, in one wide integer.
#include "emu/semantics/decimal.hpp"

#include "emu/semantics/fixed_point.hpp"

namespace s360::emu {
namespace {

using hfp::Wide;

struct Decimal {
  Wide digits = 0;
  bool negative = false;
};

constexpr Wide every_digit(Word digit) { return ~Wide{0} / 15 * digit; }
constexpr Word digit_count(Field field) { return (2 * field.length) - 1; }
constexpr Wide low_digits(Wide digits, Word count) { return digits & ((Wide{1} << (4 * count)) - 1); }

// The 16 bytes that end where the field ends.
Address window(Field field) { return field.address + field.length - 16; }

Decimal fetch(const Cpu& cpu, Field field) {
  const Wide bytes = (Wide{cpu.storage.load<Doubleword>(window(field))} << 64) |
                     cpu.storage.load<Doubleword>(window(field) + 8);
  const Wide digits = low_digits(bytes >> 4, digit_count(field));
  const auto sign = static_cast<Word>(bytes) & 15;
  const bool above_nine = (digits & ((digits << 1) | (digits << 2)) & every_digit(8)) != 0;
  if (above_nine || sign < 0xA) interrupt(ProgramCheck::data);
  return {digits, sign == 0xB || sign == 0xD};
}

void store(Cpu& cpu, Field field, Decimal number) {
  cpu.storage.prepare(field.address, field.length);
  const Storage::Bytes bytes = cpu.storage.bytes();
  Wide packed = (number.digits << 4) | (number.negative ? 0xD : 0xC);
  for (Word n = field.length; n-- > 0; packed >>= 8) bytes[field.address + n] = static_cast<Byte>(packed);
}

Byte sign_code(Decimal number) {
  if (number.digits == 0) return 0;
  return number.negative ? 1 : 2;
}

// A zero is made positive, unless it is what an overflow left.
void store_and_test(Cpu& cpu, Field field, Decimal number, bool overflow = false) {
  overflow |= low_digits(number.digits, digit_count(field)) != number.digits;
  store(cpu, field, {number.digits, number.negative && (overflow || number.digits != 0)});
  cpu.cc = overflow ? 3 : sign_code(number);
  if (overflow && (cpu.mask & decimal_overflow_mask) != 0) interrupt(ProgramCheck::decimal_overflow);
}

// Adding 6 to each digit makes decimal carries binary ones; it is taken back wherever none occurred.
Wide add_digits(Wide a, Wide b) {
  const Wide biased = a + (every_digit(6) >> 4);
  const Wide sum = biased + b;
  const Wide no_carry = (~(sum ^ biased ^ b) & every_digit(1)) >> 4;
  return sum - (no_carry * 6);
}

// a >= b. A digit that borrowed got 16 in place of 10.
Wide subtract_digits(Wide a, Wide b) {
  const Wide difference = a - b;
  return difference - ((((difference ^ a ^ b) & every_digit(1)) >> 4) * 6);
}

Decimal sum(Decimal a, Decimal b) {
  if (a.negative == b.negative) return {add_digits(a.digits, b.digits), a.negative};
  if (a.digits < b.digits) std::swap(a, b);
  return {subtract_digits(a.digits, b.digits), a.negative};
}

Decimal negated(Decimal number) { return {number.digits, !number.negative}; }

constexpr Doubleword ten_to_16 = 10'000'000'000'000'000;

// Sixteen digits at once: join neighbours into 2, 4, 8 and 16 digits.
Doubleword to_binary(Doubleword digits) {
  digits -= ((digits >> 4) & 0x0F0F0F0F0F0F0F0F) * (0x10 - 10);
  digits -= ((digits >> 8) & 0x00FF00FF00FF00FF) * (0x100 - 100);
  digits -= ((digits >> 16) & 0x0000FFFF0000FFFF) * (0x10000 - 10'000);
  return digits - ((digits >> 32) * (0x100000000 - 100'000'000));
}
Wide to_binary(Wide digits) {
  return (Wide{to_binary(static_cast<Doubleword>(digits >> 64))} * ten_to_16) +
         to_binary(static_cast<Doubleword>(digits));
}

Doubleword to_digits(Doubleword binary) {
  Doubleword digits = 0;
  for (int shift = 0; binary != 0; shift += 8, binary /= 100)
    digits |= (binary % 100 + (binary % 100 / 10 * 6)) << shift;
  return digits;
}
Wide to_digits(Wide binary) {
  if (binary < ten_to_16) return to_digits(static_cast<Doubleword>(binary));
  return (Wide{to_digits(static_cast<Doubleword>(binary / ten_to_16))} << 64) |
         to_digits(static_cast<Doubleword>(binary % ten_to_16));
}

}  // namespace

// A number too large for the register leaves its low 32 bits there.
void convert_to_binary(Cpu& cpu, Gpr r1, At<Doubleword> at) {
  const Decimal number = fetch(cpu, {at.address, 8});
  const auto magnitude = as_signed(to_binary(static_cast<Doubleword>(number.digits)));
  const std::int64_t value = number.negative ? -magnitude : magnitude;
  set(cpu, r1, static_cast<Word>(value));
  if (value != as_signed(get(cpu, r1))) interrupt(ProgramCheck::fixed_point_divide);
}

void convert_to_decimal(Cpu& cpu, Gpr r1, At<Doubleword> at) {
  const std::int64_t value = as_signed(get(cpu, r1));
  cpu.storage.store(at.address,
                    (to_digits(static_cast<Doubleword>(std::abs(value))) << 4) | (value < 0 ? 0xD : 0xC));
}

void zero_and_add(Cpu& cpu, Field first, Field second) { store_and_test(cpu, first, fetch(cpu, second)); }

void add_decimal(Cpu& cpu, Field first, Field second) {
  store_and_test(cpu, first, sum(fetch(cpu, first), fetch(cpu, second)));
}

void subtract_decimal(Cpu& cpu, Field first, Field second) {
  store_and_test(cpu, first, sum(fetch(cpu, first), negated(fetch(cpu, second))));
}

void compare_decimal(Cpu& cpu, Field first, Field second) {
  cpu.cc = sign_code(sum(fetch(cpu, first), negated(fetch(cpu, second))));
}

// The multiplicand must lead with as many zero bytes as the multiplier has bytes, so there is no overflow.
// Products and quotients take their sign from algebra, even when they are zero.
void multiply_decimal(Cpu& cpu, Field first, Field second) {
  const Decimal a = fetch(cpu, first);
  const Decimal b = fetch(cpu, second);
  if (low_digits(a.digits, digit_count(first) - (2 * second.length)) != a.digits)
    interrupt(ProgramCheck::data);
  store(cpu, first, {to_digits(to_binary(a.digits) * to_binary(b.digits)), a.negative != b.negative});
}

bool multiply_any_lengths(Cpu& cpu, Field first, Field second) {
  const Decimal a = fetch(cpu, first);
  const Decimal b = fetch(cpu, second);
  const Wide largest = to_binary(low_digits(every_digit(9), digit_count(first)));
  if (b.digits != 0 && to_binary(a.digits) > largest / to_binary(b.digits)) return false;
  store(cpu, first, {to_digits(to_binary(a.digits) * to_binary(b.digits)), a.negative != b.negative});
  return true;
}

// The quotient goes on the left, and the remainder, as long as the divisor, on the right.
void divide_decimal(Cpu& cpu, Field first, Field second) {
  const Decimal a = fetch(cpu, first);
  const Decimal b = fetch(cpu, second);
  const Field quotient{first.address, first.length - second.length};
  if ((a.digits >> (4 * digit_count(quotient))) >= b.digits) interrupt(ProgramCheck::decimal_divide);
  const Wide dividend = to_binary(a.digits);
  const Wide divisor = to_binary(b.digits);
  cpu.storage.prepare(first.address, first.length);
  store(cpu, quotient, {to_digits(dividend / divisor), a.negative != b.negative});
  store(cpu, {first.address + quotient.length, second.length}, {to_digits(dividend % divisor), a.negative});
}

// The count is six bits of two's complement: 1 to 31 shift left, and 63 to 32 shift right by 1 to 32.
void shift_and_round(Cpu& cpu, Field first, RoundedCount shift) {
  const Decimal number = fetch(cpu, first);
  if (shift.rounding_digit > 9) interrupt(ProgramCheck::data);
  if (shift.count < 32) {
    const Wide shifted = number.digits << (4 * shift.count);
    store_and_test(cpu, first, {shifted, number.negative}, shifted >> (4 * shift.count) != number.digits);
  } else {
    const Wide with_last_digit_lost = number.digits >> (4 * (63 - shift.count));
    store_and_test(cpu, first,
                   {add_digits(with_last_digit_lost, shift.rounding_digit) >> 4, number.negative});
  }
}

}  // namespace s360::emu
