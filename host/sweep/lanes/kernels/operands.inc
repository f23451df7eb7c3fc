// Operands across the lanes. An integer is zero-extended in its row, and a short float is in the left half of
// its.

// The active lanes' addresses lie from `value` to `value + spread`. If they differ, each is in
// Batch::addresses.
struct Addresses {
  Address value;
  Address spread = 0;
  bool same_alignment = true;  // within a doubleword

  [[nodiscard]] bool uniform() const { return spread == 0; }
};
struct Words {
  const Row& row;
};
struct Halves : Words {};
struct Characters {
  const Row& row;
};
struct Counts {
  const Row& row;
};
template <class Float> struct Floats { const Row& row; };
template <class T> struct At : Addresses {};
struct Targets : Addresses {
  bool exist;
  Address link;
  std::uint64_t length;
};
struct Move {
  Addresses to;
  Addresses from;
  Address length;
};
struct Unsupported {};

Addresses addresses_of(Batch& batch, std::size_t base, std::size_t index, Address displacement) {
  const Row& b = batch.gpr[base];
  const Row& x = batch.gpr[index];
  const Address in_base = varying_bits(batch, base);
  const Address in_index = varying_bits(batch, index);
  const std::size_t lane = first_lane(batch.active);
  const Addresses at{
      static_cast<Address>((b[lane] & ~in_base) + (x[lane] & ~in_index) + displacement) & emu::address_mask,
      in_base + in_index, (in_base | in_index) % 8 == 0};
  if (!at.uniform()) {
    for_groups(batch, [&](Group g) {
      put_all(batch.addresses, g, (get(b, g) + get(x, g) + displacement) & emu::address_mask);
    });
  }
  return at;
}

const Row& as_row(Batch& batch, Addresses at) {
  if (at.uniform()) fill(batch.addresses, at.value);
  return batch.addresses;
}

// Whether an unaligned operand is allowed is for the interpreter to say.
template <std::size_t Size> void give_up_unaligned(Batch& batch, Addresses at) {
  if (Size == 1) return;
  if (!at.same_alignment)
    return give_up_where(batch, [&](Group g) { return -(get(batch.addresses, g) % Size); });
  if (at.value % Size != 0) batch.given_up = batch.active;
}

// Most lookups by index fall in one small table of constants.
bool look_up_in_shared_table(Batch& batch, Addresses at) {
  const Address first = at.value & ~7U;
  const Address last = (at.value + at.spread - first) / 8;
  if (last >= LaneStorage::longest_look || emu::Storage::wraps(first, 8 * LaneStorage::longest_look) ||
      !batch.storage.all_shared(first, last + 1)) {
    return false;
  }
  const std::uint8_t* table = batch.storage.shared_bytes(first);
  for_groups(batch, [&](Group g) {
    put_all(batch.operand, g, look_up(table, last, (get(batch.addresses, g) - first) / 8));
  });
  return true;
}

// The doubleword that holds each lane's operand.
const Row& doublewords(Batch& batch, Addresses at) {
  if (at.uniform()) {
    if (const Row* own = batch.storage.find(at.value)) return *own;
    fill(batch.operand, batch.storage.shared(at.value));
  } else if (!look_up_in_shared_table(batch, at)) {
    for (LaneMask left = batch.active; left != 0; left &= left - 1) {
      const std::size_t lane = first_lane(left);
      batch.operand[lane] = batch.storage.doubleword(static_cast<Address>(batch.addresses[lane]), lane);
    }
  }
  return batch.operand;
}

// `finish` is given each operand at the left of a doubleword, with whatever followed it in storage.
template <std::size_t Size, class Finish> const Row& fetch(Batch& batch, Addresses at, Finish finish) {
  give_up_unaligned<Size>(batch, at);
  const Row& whole = doublewords(batch, at);
  if (Size == 8) return whole;
  for_groups(batch, [&](Group g) {
    const Vector offset = (at.uniform() ? all(at.value) : get(batch.addresses, g)) % 8;
    put_all(batch.operand, g, finish(get(whole, g) << (8 * offset)));
  });
  return batch.operand;
}

template <class T> const Row& fetch(Batch& batch, At<T> at) {
  return fetch<sizeof(T)>(batch, at, [=](Vector x) { return x >> (64 - (8 * sizeof(T))); });
}

// Stores the right-hand bytes of `value(group)`.
template <class T, class Value> void store_each(Batch& batch, At<T> at, Value value) {
  constexpr std::uint64_t field = static_cast<T>(~T{0});
  const auto shift_for = [](Address address) {
    return 8 * (8 - sizeof(T) - (address % 8 / sizeof(T) * sizeof(T)));
  };
  give_up_unaligned<sizeof(T)>(batch, at);
  if (at.uniform()) {
    Row* row = batch.storage.own(at.value);
    if (row == nullptr) {
      batch.given_up = batch.active;
      return;
    }
    const std::uint64_t shift = shift_for(at.value);
    for_groups(batch, [&](Group g) {
      put(*row, g, (get(*row, g) & ~(field << shift)) | ((value(g) & field) << shift));
    });
    return;
  }
  for_groups(batch, [&](Group g) { put_all(batch.operand, g, value(g) & field); });
  for (LaneMask left = batch.active; left != 0; left &= left - 1) {
    const std::size_t lane = first_lane(left);
    const auto address = static_cast<Address>(batch.addresses[lane]);
    const std::uint64_t shift = shift_for(address);
    if (Row* row = batch.storage.own(address)) {
      (*row)[lane] = ((*row)[lane] & ~(field << shift)) | (batch.operand[lane] << shift);
    } else {
      batch.given_up |= LaneMask{1} << lane;
    }
  }
}

template <emu::Second kind> auto second_from_register(Batch& batch, const LaneInstruction& i) {
  using enum emu::Second;
  if constexpr (kind == word) {
    return Words{batch.gpr[i.r2]};
  } else if constexpr (kind == target) {
    return Targets{addresses_of(batch, i.r2, emu::Fields::no_register, 0), i.r2 != 0, i.next, 2};
  } else if constexpr (kind == short_float || kind == long_float) {
    return Floats<std::conditional_t<kind == short_float, hfp::Short, hfp::Long>>{batch.fpr[i.r2 / 2]};
  } else {
    return Unsupported{};
  }
}

template <emu::Second kind> auto second_from_storage(Batch& batch, const LaneInstruction& i) {
  using enum emu::Second;
  const Addresses at = addresses_of(batch, i.b2, i.x2, i.d2);
  if constexpr (kind == byte) {
    return Characters{fetch(batch, At<std::uint8_t>{at})};
  } else if constexpr (kind == half) {
    return Halves{
        {fetch<2>(batch, at, [=](Vector x) { return as_unsigned(as_signed(x) >> 48) & low_word; })}};
  } else if constexpr (kind == word) {
    return Words{fetch(batch, At<Word>{at})};
  } else if constexpr (kind == short_float || kind == long_float) {
    using Float = std::conditional_t<kind == short_float, hfp::Short, hfp::Long>;
    return Floats<Float>{fetch<sizeof(Float)>(batch, at, [=](Vector x) { return x; })};
  } else if constexpr (kind == byte_at) {
    return At<std::uint8_t>{at};
  } else if constexpr (kind == half_at) {
    return At<std::uint16_t>{at};
  } else if constexpr (kind == word_at) {
    return At<Word>{at};
  } else if constexpr (kind == double_at) {
    return At<std::uint64_t>{at};
  } else if constexpr (kind == target) {
    return Targets{at, true, i.next, 4};
  } else if constexpr (kind == count) {
    return Counts{as_row(batch, at)};
  } else if constexpr (kind == address) {
    return at;
  } else {
    return Unsupported{};
  }
}

template <emu::Op op> auto second_operand(Batch& batch, const LaneInstruction& i) {
  constexpr emu::Instruction row = emu::row(op);
  if constexpr (op == emu::Op::MVC) {
    return Move{addresses_of(batch, i.b1, emu::Fields::no_register, i.d1),
                addresses_of(batch, i.b2, emu::Fields::no_register, i.d2), i.immediate + 1U};
  } else if constexpr (row.format == emu::Format::SS) {
    return Unsupported{};
  } else if constexpr (row.length() == 2) {
    return second_from_register<row.second>(batch, i);
  } else {
    return second_from_storage<row.second>(batch, i);
  }
}
