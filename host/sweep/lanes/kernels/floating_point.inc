// Short and long hex float across the lanes: the arithmetic of hfp, with no branches. A short number is
// worked as a long one whose low digits are zeros. With the program mask off, only exponent overflow and a
// zero divisor interrupt.

// The bits of a register that a precision uses.
template <class Float> constexpr std::uint64_t used = ~std::uint64_t{0} << (64 - (8 * sizeof(Float)));

// A characteristic is kept times four, so that a difference is a shift count. A fraction is kept under an
// empty digit for the carry, and so over its guard digit.
Vector characteristic_of(Vector x) { return (x >> 54) & 0x1FC; }
template <class Float> Vector fraction_of(Vector x) { return (x << 4) & (used<Float> << 8 >> 4); }
Vector with_sign_of(Vector x, Vector fraction) { return as_signed(x) < 0 ? -fraction : fraction; }

// `digits` are at the very left. Underflow gives a true zero, and so does a zero fraction.
template <class Float> Vector pack(Vector sign_source, Vector characteristic, Vector digits) {
  const Vector fraction = (digits >> 8) & used<Float>;
  const Vector packed = (sign_source & sign) | (characteristic << 54) | fraction;
  const Vector in_range = as_signed(characteristic) < 0 ? Vector{} : packed;
  return fraction == 0 ? Vector{} : in_range;
}
// Negative on exponent overflow. It may be so for a zero too, which costs only a call on the interpreter.
Vector overflow(Vector characteristic) { return 0x1FC - characteristic; }

template <class Float> void put_float(Row& r, Group g, Vector x) {
  put(r, g, (x & used<Float>) | (get(r, g) & ~used<Float>));
}

template <class Float, class Change>
void load_changed(Batch& b, Fpr r1, Floats<Float> operand, Change change) {
  Row& r = b.fpr[r1.number / 2];
  for_groups(b, [&](Group g) {
    const Vector x = change(get(operand.row, g));
    put_float<Float>(r, g, x);
    put(b.condition, g, (x & (used<Float> << 8 >> 8)) == 0 ? Vector{} : x);
  });
}
template <class Float> void load(Batch& b, Fpr r1, Floats<Float> operand) {
  Row& r = b.fpr[r1.number / 2];
  for_groups(b, [&](Group g) { put_float<Float>(r, g, get(operand.row, g)); });
}
template <class Float> void load_and_test(Batch& b, Fpr r1, Floats<Float> operand) {
  load_changed(b, r1, operand, [=](Vector x) { return x; });
}
template <class Float> void load_complement(Batch& b, Fpr r1, Floats<Float> operand) {
  load_changed(b, r1, operand, [=](Vector x) { return x ^ sign; });
}
template <class Float> void load_positive(Batch& b, Fpr r1, Floats<Float> operand) {
  load_changed(b, r1, operand, [=](Vector x) { return x & ~sign; });
}
template <class Float> void load_negative(Batch& b, Fpr r1, Floats<Float> operand) {
  load_changed(b, r1, operand, [=](Vector x) { return x | sign; });
}

template <class T> void store(Batch& b, Fpr r1, At<T> at) {
  store_each(b, at, [&](Group g) { return get(b.fpr[r1.number / 2], g) >> (64 - (8 * sizeof(T))); });
}

struct Sum {
  Vector characteristic;
  Vector fraction;  // signed
};

template <class Float> Sum intermediate_sum(Vector x, Vector y) {
  constexpr std::uint64_t through_guard_digit = used<Float>;
  const Vector cx = characteristic_of(x);
  const Vector cy = characteristic_of(y);
  const Vector larger = as_signed(cx) > as_signed(cy) ? cx : cy;
  return {larger,
          with_sign_of(x, shift_right_or_zero(fraction_of<Float>(x), larger - cx) & through_guard_digit) +
              with_sign_of(y, shift_right_or_zero(fraction_of<Float>(y), larger - cy) & through_guard_digit)};
}

template <bool Normalize, class Float>
void add_floats(Batch& b, Fpr r1, Floats<Float> operand, std::uint64_t inverted) {
  Row& r = b.fpr[r1.number / 2];
  give_up_where(b, [&](Group g) {
    const Sum sum = intermediate_sum<Float>(get(r, g), get(operand.row, g) ^ inverted);
    const Vector digits = magnitude(sum.fraction);
    // Unnormalised, the shift only takes out the carry digit if that is empty.
    const Vector shift = leading_zero_digit_bits(Normalize ? digits : digits | (std::uint64_t{1} << 56));
    const Vector characteristic = sum.characteristic + 4 - shift;
    const Vector result = pack<Float>(sum.fraction, characteristic, digits << shift);
    put_float<Float>(r, g, result);
    put(b.condition, g, result);
    return overflow(characteristic);
  });
}
template <class Float> void add_normalized(Batch& b, Fpr r1, Floats<Float> operand) {
  add_floats<true>(b, r1, operand, 0);
}
template <class Float> void subtract_normalized(Batch& b, Fpr r1, Floats<Float> operand) {
  add_floats<true>(b, r1, operand, sign);
}
template <class Float> void add_unnormalized(Batch& b, Fpr r1, Floats<Float> operand) {
  add_floats<false>(b, r1, operand, 0);
}
template <class Float> void subtract_unnormalized(Batch& b, Fpr r1, Floats<Float> operand) {
  add_floats<false>(b, r1, operand, sign);
}

template <class Float> void compare(Batch& b, Fpr r1, Floats<Float> operand) {
  const Row& r = b.fpr[r1.number / 2];
  set_condition(
      b, [&](Group g) { return intermediate_sum<Float>(get(r, g), get(operand.row, g) ^ sign).fraction; });
}

template <class Float> void halve(Batch& b, Fpr r1, Floats<Float> operand) {
  Row& r = b.fpr[r1.number / 2];
  for_groups(b, [&](Group g) {
    const Vector x = get(operand.row, g);
    const Vector half = fraction_of<Float>(x) >> 1;
    const Vector shift = leading_zero_digit_bits(half);
    put_float<Float>(r, g, pack<Float>(x, characteristic_of(x) + 4 - shift, half << shift));
  });
}

struct Normalized {
  Vector characteristic;
  Vector digits;  // at the very left
};

template <class Float> Normalized prenormalize(Vector x) {
  const Vector digits = (x & used<Float>) << 8;
  // Operands are nearly always normalised or zero, and only AVX-512 counts zeros faster than it can test
  // that.
  if (width < 8 && sign_bits(((digits >> 4) - (std::uint64_t{1} << 56)) & -(digits >> 4)) == 0)
    return {characteristic_of(x), digits};
  const Vector shift = leading_zero_digit_bits(digits);
  return {characteristic_of(x) - shift, digits << shift};
}

// The fractions are multiplied in halves of seven digits.
template <class Float> void multiply(Batch& b, Fpr r1, Floats<Float> operand) {
  constexpr std::uint64_t half = (1 << 28) - 1;
  Row& r = b.fpr[r1.number / 2];
  give_up_where(b, [&](Group g) {
    const Vector sign_source = get(r, g) ^ get(operand.row, g);
    const Normalized x = prenormalize<Float>(get(r, g));
    const Normalized y = prenormalize<Float>(get(operand.row, g));
    Vector digits = multiply_low_words(x.digits >> 36, y.digits >> 36) << 8;
    if constexpr (std::is_same_v<Float, hfp::Long>) {
      const Vector x_low = (x.digits >> 8) & half;
      const Vector y_low = (y.digits >> 8) & half;
      digits += (multiply_low_words(x.digits >> 36, y_low) + multiply_low_words(x_low, y.digits >> 36) +
                 (multiply_low_words(x_low, y_low) >> 28)) >>
                20;
    }
    const Vector shift = digits >> 60 == 0 ? all(4) : Vector{};
    const Vector characteristic = x.characteristic + y.characteristic - (4 * hfp::bias) - shift;
    put(r, g, pack<hfp::Long>(sign_source, characteristic, digits << shift));
    return overflow(characteristic);
  });
}

// No processor has a vector integer divide, so only the quotient of the fractions is taken a lane at a time.
template <class Float> void divide(Batch& b, Fpr r1, Floats<Float> operand) {
  Row& r = b.fpr[r1.number / 2];
  Row quotients;
  Row divisors;
  give_up_where(b, [&](Group g) {
    const Vector divisor = prenormalize<Float>(get(operand.row, g)).digits >> 8;
    put_all(quotients, g, prenormalize<Float>(get(r, g)).digits >> 8);
    put_all(divisors, g, divisor);
    return divisor - 1;
  });
  for (LaneMask left = b.active & ~b.given_up; left != 0; left &= left - 1) {
    const std::size_t lane = first_lane(left);
    if constexpr (std::is_same_v<Float, hfp::Short>) {
      quotients[lane] = quotients[lane] / (divisors[lane] >> 24) << 32;
    } else {
      quotients[lane] = hfp::detail::long_quotient(quotients[lane], divisors[lane]);
    }
  }
  give_up_where(b, [&](Group g) {
    const Vector x = get(r, g);
    const Vector y = get(operand.row, g);
    const Vector shift = get(quotients, g) >> 56 == 0 ? all(8) : all(4);
    const Vector characteristic = prenormalize<Float>(x).characteristic -
                                  prenormalize<Float>(y).characteristic + (4 * hfp::bias) + 8 - shift;
    put_float<Float>(r, g, pack<Float>(x ^ y, characteristic, get(quotients, g) << shift));
    return overflow(characteristic);
  });
}
