// Operations on fields of bytes. Each acts as if it took one byte at a time from the left, which is what
// gives overlapping fields their meaning.
#pragma once

#include <algorithm>
#include <utility>

#include "emu/semantics/operands.hpp"

namespace s360::emu {

inline constexpr Doubleword in_each_byte = 0x0101010101010101;

// Replaces each byte of `to` by `combine(storage, that byte, its position)`.
template <class Combine> void rewrite(Cpu& cpu, Field to, Combine combine) {
  cpu.storage.prepare(to.address, to.length);
  const Storage::Bytes bytes = cpu.storage.bytes();
  for (Word n = 0; n < to.length; ++n)
    bytes[to.address + n] = static_cast<Byte>(combine(bytes, bytes[to.address + n], n));
}

// Whether a byte would be fetched after it has been stored into.
inline bool overlaps_destructively(Address to, Address from, Word length) {
  const Word distance = (to - from) & address_mask;
  return distance != 0 && distance < length;
}

// Replaces `to` by `combine(to, from)`, bit by bit, and tells whether any bit of the result is one.
// It takes several bytes at a time where the program cannot tell.
template <class Combine> bool combine_fields(Cpu& cpu, Field to, Address from, Combine combine) {
  cpu.storage.prepare(to.address, to.length);
  const Storage::Bytes bytes = cpu.storage.bytes();
  Doubleword ones = 0;
  Word n = 0;
  const auto take = [&]<class Unit>(Unit) {
    for (; n + sizeof(Unit) <= to.length; n += sizeof(Unit)) {
      Byte* unit = &bytes[to.address + n];
      const auto result =
          static_cast<Unit>(combine(load_big_endian<Unit>(unit), load_big_endian<Unit>(&bytes[from + n])));
      store_big_endian(unit, result);
      ones |= result;
    }
  };
  if (!Storage::wraps(std::max(to.address, from), to.length) && !overlaps_destructively(to.address, from, 8))
    take(Doubleword{});
  take(Byte{});
  return ones != 0;
}

inline void move_inverse(Cpu& cpu, Field to, Address last) {
  rewrite(cpu, to, [&](auto bytes, Byte /*old*/, Word n) { return bytes[last - n]; });
}

inline void move_characters(Cpu& cpu, Field to, Field from) {
  if (to.address == from.address + 1) {  // the usual way to fill a field
    combine_fields(cpu, to, to.address,
                   [fill = cpu.storage[from.address] * in_each_byte](auto, auto) { return fill; });
  } else {
    combine_fields(cpu, to, from.address, [](auto, auto moved) { return moved; });
  }
}

inline void move_bits(Cpu& cpu, Field to, Field from, Doubleword mask) {
  combine_fields(cpu, to, from.address,
                 [=](auto kept, auto moved) { return (kept & ~mask) | (moved & mask); });
}
inline void move_numerics(Cpu& cpu, Field to, Field from) { move_bits(cpu, to, from, 0x0F * in_each_byte); }
inline void move_zones(Cpu& cpu, Field to, Field from) { move_bits(cpu, to, from, 0xF0 * in_each_byte); }

template <class Connective> void connect(Cpu& cpu, Field to, Field from, Connective connective) {
  cpu.cc = combine_fields(cpu, to, from.address, connective) ? 1 : 0;
}

inline void compare_logical(Cpu& cpu, Field a, Field b) {
  const Storage::Bytes bytes = cpu.storage.bytes();
  Word n = 0;
  while (n + 8 < a.length &&
         cpu.storage.load<Doubleword>(a.address + n) == cpu.storage.load<Doubleword>(b.address + n))
    n += 8;
  while (n + 1 < a.length && bytes[a.address + n] == bytes[b.address + n]) ++n;
  cpu.cc = order(bytes[a.address + n], bytes[b.address + n]);
}

inline void translate(Cpu& cpu, Field text, Address table) {
  rewrite(cpu, text, [&](auto bytes, Byte byte, Word) { return bytes[table + byte]; });
}

// TRT and EDMK report an address in register 1, whose high byte stays.
inline void mark_address(Cpu& cpu, Address address) {
  cpu.gpr[1] = (cpu.gpr[1] & ~address_mask) | (address & address_mask);
}

inline void translate_and_test(Cpu& cpu, Field text, Address table) {
  for (Word n = 0; n < text.length; ++n) {
    if (const Byte function = cpu.storage[table + cpu.storage[text.address + n]]; function != 0) {
      mark_address(cpu, text.address + n);
      cpu.gpr[2] = (cpu.gpr[2] & ~0xFFU) | function;
      cpu.cc = n + 1 < text.length ? 1 : 2;
      return;
    }
  }
  cpu.cc = 0;
}

// MVCL and CLCL take a field from a register pair: its address, then its length under a padding byte.
inline Field long_field(const Cpu& cpu, Pair r) {
  return {cpu.gpr[r.even] & address_mask, cpu.gpr[r.even + 1] & address_mask};
}
inline Byte padding(const Cpu& cpu, Pair r) { return static_cast<Byte>(cpu.gpr[r.even + 1] >> 24); }
inline Byte padded(Storage::Bytes bytes, Field field, Word n, Byte pad) {
  return n < field.length ? bytes[field.address + n] : pad;
}

inline void advance(Cpu& cpu, Pair r, Field field, Word count) {
  count = std::min(count, field.length);
  cpu.gpr[r.even] = (field.address + count) & address_mask;
  cpu.gpr[r.even + 1] = (cpu.gpr[r.even + 1] & ~address_mask) | (field.length - count);
}

inline void move_long(Cpu& cpu, Pair r1, Pair r2) {
  const Field to = long_field(cpu, r1);
  const Field from = long_field(cpu, r2);
  const bool refused = overlaps_destructively(to.address, from.address, std::min(to.length, from.length));
  const Word count = refused ? 0 : to.length;
  if (count != 0)
    rewrite(cpu, to,
            [from, pad = padding(cpu, r2)](auto bytes, Byte, Word n) { return padded(bytes, from, n, pad); });
  advance(cpu, r1, to, count);
  advance(cpu, r2, from, count);
  cpu.cc = refused ? 3 : order(to.length, from.length);
}

inline void compare_long(Cpu& cpu, Pair r1, Pair r2) {
  const Field a = long_field(cpu, r1);
  const Field b = long_field(cpu, r2);
  const Byte pad = padding(cpu, r2);
  const Storage::Bytes bytes = cpu.storage.bytes();
  Word equal = 0;
  while (equal < std::max(a.length, b.length) && padded(bytes, a, equal, pad) == padded(bytes, b, equal, pad))
    ++equal;
  cpu.cc = order(padded(bytes, a, equal, pad), padded(bytes, b, equal, pad));
  advance(cpu, r1, a, equal);
  advance(cpu, r2, b, equal);
}

}  // namespace s360::emu
