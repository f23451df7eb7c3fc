// The fixed-point, logical and branching instructions. Each has the name of its meaning in the instruction
// table.

// Condition code 0 or 1, as the value is zero or not.
Vector nonzero(Vector x) { return as_unsigned(x != 0); }

// Sets R1 to `result(its value, the operand)`.
template <class Result> void update(Batch& b, Gpr r1, const Row& operand, Result result) {
  Row& r = changing(b, r1.number);
  for_groups(b, [&](Group g) { put(r, g, result(get(r, g), get(operand, g), g) & low_word); });
}

// Likewise for signed numbers, whose result is exact in 64 bits.
template <class Result> void update_signed(Batch& b, Gpr r1, Words operand, Result result) {
  update(b, r1, operand.row, [&](Vector x, Vector y, Group g) {
    const Vector exact = result(extend_word(x), extend_word(y));
    put(b.condition, g, exact == extend_word(exact) ? exact : all(condition_3));
    return exact;
  });
}

Vector magnitude(Vector x) {
  const Signed value = as_signed(x);
  return as_unsigned(value < 0 ? -value : value);
}

void load(Batch& b, Gpr r1, Words operand) {
  update(b, r1, operand.row, [=](Vector, Vector y, Group) { return y; });
}
void load(Batch& b, Gpr r1, Addresses at) { load(b, r1, Words{as_row(b, at)}); }
void load_and_test(Batch& b, Gpr r1, Words operand) {
  update_signed(b, r1, operand, [=](Vector, Vector y) { return y; });
}
void load_complement(Batch& b, Gpr r1, Words operand) {
  update_signed(b, r1, operand, [=](Vector, Vector y) { return -y; });
}
void load_positive(Batch& b, Gpr r1, Words operand) {
  update_signed(b, r1, operand, [=](Vector, Vector y) { return magnitude(y); });
}
void load_negative(Batch& b, Gpr r1, Words operand) {
  update_signed(b, r1, operand, [=](Vector, Vector y) { return -magnitude(y); });
}
void add(Batch& b, Gpr r1, Words operand) {
  update_signed(b, r1, operand, [=](Vector x, Vector y) { return x + y; });
}
void subtract(Batch& b, Gpr r1, Words operand) {
  update_signed(b, r1, operand, [=](Vector x, Vector y) { return x - y; });
}

void insert_character(Batch& b, Gpr r1, Characters operand) {
  update(b, r1, operand.row, [=](Vector x, Vector y, Group) { return (x >> 8 << 8) | y; });
}

template <class T> void store(Batch& b, Gpr r1, At<T> at) {
  store_each(b, at, [&](Group g) { return get(b.gpr[r1.number], g); });
}

// Visits each register from R1 to R3 with its word of storage.
template <class Visit> void for_registers(Batch& b, Gprs r, At<Word> at, Visit visit) {
  if (!at.uniform()) b.given_up = b.active;
  for (Word n = 0; at.uniform() && n <= ((r.r3 - r.r1) & 15U); ++n) {
    visit(Gpr{static_cast<std::uint8_t>((r.r1 + n) % 16)},
          At<Word>{{(at.value + (4 * n)) & emu::address_mask}});
  }
}
void load_multiple(Batch& b, Gprs r, At<Word> at) {
  for_registers(b, r, at, [&](Gpr each, At<Word> word) { load(b, each, Words{fetch(b, word)}); });
}
void store_multiple(Batch& b, Gprs r, At<Word> at) {
  for_registers(b, r, at, [&](Gpr each, At<Word> word) { store(b, each, word); });
}

void add_with_carry(Batch& b, Gpr r1, Words operand, std::uint64_t inverted) {
  update(b, r1, operand.row, [&](Vector x, Vector y, Group g) {
    const Vector sum = x + (y ^ inverted) + (inverted & 1);
    const Vector with_carry = (sum & low_word) == 0 ? all(1) : all(condition_3);
    put(b.condition, g, sum >> 32 != 0 ? with_carry : nonzero(sum));
    return sum;
  });
}
void add_logical(Batch& b, Gpr r1, Words operand) { add_with_carry(b, r1, operand, 0); }
void subtract_logical(Batch& b, Gpr r1, Words operand) { add_with_carry(b, r1, operand, low_word); }

template <class Code> void set_condition(Batch& b, Code code) {
  for_groups(b, [&](Group g) { put(b.condition, g, code(g)); });
}

void compare(Batch& b, Gpr r1, Words operand) {
  set_condition(
      b, [&](Group g) { return extend_word(get(b.gpr[r1.number], g)) - extend_word(get(operand.row, g)); });
}
void compare_logical(Batch& b, Gpr r1, Words operand) {
  set_condition(b, [&](Group g) { return get(b.gpr[r1.number], g) - get(operand.row, g); });
}
void compare_logical(Batch& b, Immediate i, At<std::uint8_t> at) {
  const Row& bytes = fetch(b, at);
  set_condition(b, [&](Group g) { return get(bytes, g) - i.value; });
}

void test_under_mask(Batch& b, Immediate mask, At<std::uint8_t> at) {
  const Row& bytes = fetch(b, at);
  set_condition(b, [&](Group g) {
    const Vector selected = get(bytes, g) & mask.value;
    return nonzero(selected) & (selected == mask.value ? all(condition_3) : ~Vector{});
  });
}

void move_characters(Batch& b, Immediate i, At<std::uint8_t> at) {
  store_each(b, at, [&](Group) { return all(i.value); });
}

template <class T> Address move_piece(Batch& b, Address to, Address from) {
  const Row& piece = fetch(b, At<T>{{from & emu::address_mask}});
  store_each(b, At<T>{{to & emu::address_mask}}, [&](Group g) { return get(piece, g); });
  return sizeof(T);
}
// FORTRAN moves its arguments so. Aligned words overlap wholly or not at all, so they move as their bytes
// would.
void move_characters(Batch& b, emu::None, Move move) {
  if (!move.to.uniform() || !move.from.uniform()) b.given_up = b.active;
  const bool words = (move.to.value | move.from.value | move.length) % 4 == 0;
  for (Address n = 0; n < move.length && b.given_up == 0;) {
    n += words ? move_piece<Word>(b, move.to.value + n, move.from.value + n)
               : move_piece<std::uint8_t>(b, move.to.value + n, move.from.value + n);
  }
}

template <class Connective> void connect(Batch& b, Gpr r1, Words operand, Connective connective) {
  update(b, r1, operand.row, [&](Vector x, Vector y, Group g) {
    put(b.condition, g, nonzero(connective(x, y)));
    return connective(x, y);
  });
}
template <class Connective> void connect(Batch& b, Immediate i, At<std::uint8_t> at, Connective connective) {
  const Row& bytes = fetch(b, at);
  set_condition(b, [&](Group g) { return nonzero(connective(get(bytes, g), all(i.value))); });
  store_each(b, at, [&](Group g) { return connective(get(bytes, g), all(i.value)); });
}
template <class Second>
concept Connectable = !std::is_same_v<Second, Unsupported>;
void bitwise_and(Batch& b, auto first, Connectable auto second) {
  connect(b, first, second, [=](Vector x, Vector y) { return x & y; });
}
void bitwise_or(Batch& b, auto first, Connectable auto second) {
  connect(b, first, second, [=](Vector x, Vector y) { return x | y; });
}
void exclusive_or(Batch& b, auto first, Connectable auto second) {
  connect(b, first, second, [=](Vector x, Vector y) { return x ^ y; });
}

// A register or a pair as 64 bits, at the left, so that one shift serves both.
Vector get_left(const Batch& b, Gpr r, Group g) { return get(b.gpr[r.number], g) << 32; }
Vector get_left(const Batch& b, Pair r, Group g) {
  return (get(b.gpr[r.even], g) << 32) | get(b.gpr[r.even + 1], g);
}
void put_left(Batch& b, Gpr r, Group g, Vector x) { put(changing(b, r.number), g, x >> 32); }
void put_left(Batch& b, Pair r, Group g, Vector x) {
  put(changing(b, r.even), g, x >> 32);
  put(changing(b, r.even + 1), g, x & low_word);
}
Vector sign_of(Vector x) { return as_unsigned(as_signed(x) < 0) | (nonzero(x) & 1); }

template <class Register, class Shift> void shift(Batch& b, Register r1, Counts counts, Shift shifted) {
  for_groups(b,
             [&](Group g) { put_left(b, r1, g, shifted(get_left(b, r1, g), get(counts.row, g) % 64, g)); });
}
void shift_left_logical(Batch& b, auto r1, Counts counts) {
  shift(b, r1, counts, [=](Vector x, Vector n, Group) { return x << n; });
}
void shift_right_logical(Batch& b, auto r1, Counts counts) {
  shift(b, r1, counts, [=](Vector x, Vector n, Group) { return x >> n; });
}
void shift_left(Batch& b, auto r1, Counts counts) {
  shift(b, r1, counts, [&](Vector x, Vector n, Group g) {
    put(b.condition, g, as_signed(x << n) >> as_signed(n) == as_signed(x) ? sign_of(x) : all(condition_3));
    return (x & sign) | ((x << n) & ~sign);
  });
}
template <class Register> void shift_right(Batch& b, Register r1, Counts counts) {
  constexpr std::uint64_t kept = std::is_same_v<Register, Gpr> ? ~low_word : ~std::uint64_t{0};
  shift(b, r1, counts, [&](Vector x, Vector n, Group g) {
    const Vector result = as_unsigned(as_signed(x) >> as_signed(n)) & kept;
    put(b.condition, g, sign_of(result));
    return result;
  });
}

void multiply(Batch& b, Gpr r1, Halves operand) {
  update(b, r1, operand.row, [=](Vector x, Vector y, Group) { return multiply_low_words(x, y); });
}
void multiply(Batch& b, Pair r1, Words operand) {
  for_groups(b, [&](Group g) {
    put_left(b, r1, g, extend_word(get(b.gpr[r1.even + 1], g)) * extend_word(get(operand.row, g)));
  });
}

void divide(Batch& b, Pair r1, Words operand) {
  Row& even = changing(b, r1.even);
  Row& odd = changing(b, r1.even + 1);
  for (LaneMask left = b.active; left != 0; left &= left - 1) {
    const std::size_t lane = first_lane(left);
    const auto dividend = static_cast<std::int64_t>((even[lane] << 32) | odd[lane]);
    const std::int64_t divisor = static_cast<std::int32_t>(operand.row[lane]);
    const std::int64_t quotient = divisor == 0 || dividend == INT64_MIN ? INT64_MAX : dividend / divisor;
    if (quotient != static_cast<std::int32_t>(quotient)) {
      b.given_up |= LaneMask{1} << lane;
      continue;
    }
    even[lane] = static_cast<Word>(dividend % divisor);
    odd[lane] = static_cast<Word>(quotient);
  }
}

void branch(Batch& b, Targets targets, LaneMask lanes) {
  b.branching = targets.exist ? lanes : 0;
  b.one_target = targets.uniform();
  b.target = targets.value;
}

// Each of the mask's four bits, spread over a doubleword, is picked by the lanes that have its condition
// code.
void branch_on_condition(Batch& b, emu::Mask mask, Targets targets) {
  if (mask.bits == 15) return branch(b, targets, b.active);
  const auto wanted = [&](int code) { return all(std::uint64_t{mask.bits} << (60 + code)); };
  branch(b, targets, lanes_where(b, [&](Group g) {
           const Vector code = get(b.condition, g);
           const Vector if_negative = code == condition_3 ? wanted(3) : wanted(1);
           const Vector otherwise = code == 0 ? wanted(0) : wanted(2);
           return as_signed(code) < 0 ? if_negative : otherwise;
         }));
}

void branch_on_count(Batch& b, Gpr r1, Targets targets) {
  Row& r = changing(b, r1.number);
  branch(b, targets, lanes_where(b, [&](Group g) {
           const Vector count = (get(r, g) - 1) & low_word;
           put(r, g, count);
           return -count;
         }));
}

void branch_and_save(Batch& b, Gpr r1, Targets targets) {
  Row& r = changing(b, r1.number);
  for_groups(b, [&](Group g) { put(r, g, all(targets.link)); });
  branch(b, targets, b.active);
}

void branch_and_link(Batch& b, Gpr r1, Targets targets) {
  Row& r = changing(b, r1.number);
  for_groups(b, [&](Group g) {
    const Vector code = get(b.condition, g);
    const Vector if_negative = code == condition_3 ? all(3) : all(1);
    const Vector cc = as_signed(code) < 0 ? if_negative : nonzero(code) & 2;
    put(r, g, (cc << 28) | (targets.length << 29) | targets.link);
  });
  branch(b, targets, b.active);
}

LaneMask index_passes_limit(Batch& b, Gprs r) {
  Row& index = changing(b, r.r1);
  return lanes_where(b, [&](Group g) {
    const Vector limit = extend_word(get(b.gpr[r.r3 | 1], g));
    const Vector sum = (get(index, g) + get(b.gpr[r.r3], g)) & low_word;
    put(index, g, sum);
    return limit - extend_word(sum);
  });
}
void branch_on_index_high(Batch& b, Gprs r, Targets targets) { branch(b, targets, index_passes_limit(b, r)); }
void branch_on_index_low_or_equal(Batch& b, Gprs r, Targets targets) {
  branch(b, targets, b.active & ~index_passes_limit(b, r));
}
