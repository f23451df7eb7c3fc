// Storage for one argument of a port, in which a store before or beyond it cannot go unseen.
//
//   | read-only | paint, up to a page | the argument | paint, up to a doubleword | read-only |
//
// A store into the paint is found after the call, and one further out faults.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace s360::host {

class GuardedStorage {
 public:
  // Throws Error.
  explicit GuardedStorage(std::size_t size);
  GuardedStorage(const GuardedStorage&) = delete;
  GuardedStorage& operator=(const GuardedStorage&) = delete;
  ~GuardedStorage();

  [[nodiscard]] std::uint8_t* data() const { return data_; }
  // How far from the argument's start the paint was changed. Unless `thorough`, it looks only nearby.
  [[nodiscard]] std::optional<std::ptrdiff_t> stray_store(bool thorough) const;
  // How far from the argument's start an address is, if it is within this storage's margins.
  [[nodiscard]] std::optional<std::ptrdiff_t> distance_to(const void* address) const;

 private:
  std::size_t size_;
  std::size_t mapped_size_;
  std::uint8_t* mapped_;
  std::uint8_t* data_;
  std::size_t painted_before_;
};

}  // namespace s360::host
