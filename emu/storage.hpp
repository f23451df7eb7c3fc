// Main storage: 16 MiB, big-endian, with addresses that wrap at 24 bits.
//
// It keeps a journal of what has changed since the last checkpoint. That resets a machine between calls,
// tells a trace what an instruction stored, and lets a debugger step back.
#pragma once

#include <bit>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <span>
#include <vector>

#include "emu/code_cache.hpp"

namespace s360::emu {

static_assert(std::endian::native == std::endian::little, "a big-endian host needs no byte swapping");

template <class T> T swap_bytes(T value) {
  if constexpr (sizeof(T) == 8) return __builtin_bswap64(value);
  if constexpr (sizeof(T) == 4) return __builtin_bswap32(value);
  if constexpr (sizeof(T) == 2) return __builtin_bswap16(value);
  return value;
}

template <class T> T load_big_endian(const std::uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return swap_bytes(value);
}

template <class T> void store_big_endian(std::uint8_t* bytes, T value) {
  value = swap_bytes(value);
  std::memcpy(bytes, &value, sizeof value);
}

class Storage {
 public:
  static constexpr std::uint32_t size = 1 << 24;

  // A doubleword that has been stored into, and what it held at the checkpoint.
  struct Change {
    Address address;
    std::uint64_t before;
  };

  Storage();

  // The program's view. A store into protected storage raises the protection exception, and stores nothing.
  template <class T> [[nodiscard]] T load(Address address) const {
    address &= address_mask;
    if (address % sizeof(T) == 0 || address <= size - sizeof(T)) [[likely]]
      return load_big_endian<T>(&bytes_[address]);
    const Address wrapped_bits = 8 * (address + sizeof(T) - size);
    return static_cast<T>((load_big_endian<T>(&bytes_[size - sizeof(T)]) << wrapped_bits) |
                          (load_big_endian<T>(bytes_.get()) >> ((8 * sizeof(T)) - wrapped_bits)));
  }
  template <class T> void store(Address address, T value) {
    address &= address_mask;
    if (is_open(address, sizeof(T))) [[likely]]
      return store_big_endian(&bytes_[address], value);
    store_slowly(address, value, sizeof(T));
  }

  // Storage as a plain pointer, which a loop can keep in a register.
  struct Bytes {
    std::uint8_t* first;
    std::uint8_t& operator[](Address address) const { return first[address & address_mask]; }
  };

  // Bytes may be stored through these only after `prepare`.
  Bytes bytes() { return {bytes_.get()}; }
  std::uint8_t& operator[](Address address) { return bytes_[address & address_mask]; }
  [[nodiscard]] std::uint8_t operator[](Address address) const { return bytes_[address & address_mask]; }
  void prepare(Address address, std::uint32_t length) {
    address &= address_mask;
    if (length > 16 || !is_open(address, length) || state_[(address + (length / 2)) / 8] != journaled)
      prepare_slowly(address, length);
  }
  static constexpr bool wraps(Address address, std::uint32_t length) { return address + length > size; }

  // The host's view, which ignores protection.
  [[nodiscard]] const std::uint8_t* data() const { return bytes_.get(); }
  [[nodiscard]] std::vector<std::uint8_t> read(Address address, std::uint32_t length) const;
  void read(Address address, std::span<std::uint8_t> into) const;
  void write(Address address, std::span<const std::uint8_t> bytes);

  // Protection is by doubleword.
  void protect(Address address, std::uint32_t length);
  [[nodiscard]] bool writable(Address address, std::uint32_t length) const;

  [[nodiscard]] std::span<const Change> changes() const { return journal_; }
  void checkpoint();
  void roll_back();

  [[nodiscard]] const CodeCache& code() const { return code_; }
  // Keeps the decoded instruction until something is stored into its bytes.
  const Decoded& remember(const Decoded& instruction);

 private:
  // A doubleword's state. A store needs no attention only where the state is exactly `journaled`.
  enum State : std::uint8_t { journaled = 1, holds_code = 2, read_only = 4 };

  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  using ZeroedBytes = std::unique_ptr<std::uint8_t[], Free>;

  // The state past the end of storage stays zero, so a store that wraps is never open.
  [[nodiscard]] bool is_open(Address address, std::uint32_t length) const {
    return state_[address / 8] == journaled && state_[(address + length - 1) / 8] == journaled;
  }
  static ZeroedBytes allocate(std::size_t length);
  // Kept out of the handlers, which would otherwise save registers for them at every store.
  [[gnu::noinline]] void store_slowly(Address address, std::uint64_t value, std::uint32_t length);
  [[gnu::noinline]] void prepare_slowly(Address address, std::uint32_t length);
  void note_change(Address address, std::uint32_t length);

  ZeroedBytes bytes_;
  ZeroedBytes state_;
  std::vector<Change> journal_;
  CodeCache code_;
};

}  // namespace s360::emu
