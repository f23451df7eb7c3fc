#include "host/check/port/guard.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "s360/assembler.hpp"

namespace s360::host {
namespace {

constexpr std::size_t margin = std::size_t{1} << 20;
constexpr std::size_t nearby = 64;
const std::size_t page_size = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));

// A signalling NaN: adding to it changes it, and a port that reads it spoils its own result.
const std::uint8_t* paint() {
  static const std::vector<std::uint64_t> words((page_size + nearby) / 8, 0x7FF4'A5A5'7FA5'A5A5);
  return reinterpret_cast<const std::uint8_t*>(words.data());
}

std::size_t next_multiple(std::size_t size, std::size_t unit) { return (size + unit - 1) / unit * unit; }

}  // namespace

GuardedStorage::GuardedStorage(std::size_t size) : size_(size) {
  const std::size_t writable = next_multiple(size + nearby, page_size);
  mapped_size_ = writable + (2 * margin);
  void* mapped = mmap(nullptr, mapped_size_, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mapped_ = static_cast<std::uint8_t*>(mapped);
  if (mapped == MAP_FAILED || mprotect(mapped_ + margin, writable + page_size, PROT_READ | PROT_WRITE) != 0)
    throw Error("there is no room for the port's arguments");
  std::uint8_t* first = mapped_ + margin;
  for (std::size_t at = 0; at <= writable; at += page_size) std::memcpy(first + at, paint(), page_size);
  mprotect(first + writable, page_size, PROT_READ);
  painted_before_ = writable - next_multiple(size, 8);
  data_ = first + painted_before_;
}

GuardedStorage::~GuardedStorage() { munmap(mapped_, mapped_size_); }

std::optional<std::ptrdiff_t> GuardedStorage::stray_store(bool thorough) const {
  for (std::size_t at = size_; at % 8 != 0; ++at) {
    if (data_[at] != paint()[at % 8]) return static_cast<std::ptrdiff_t>(at);
  }
  const std::size_t before = thorough ? painted_before_ : nearby;
  if (std::memcmp(data_ - before, paint(), before) == 0) return std::nullopt;
  const std::uint8_t* first = data_ - painted_before_;
  return std::mismatch(first, first + painted_before_, paint()).first - data_;
}

std::optional<std::ptrdiff_t> GuardedStorage::distance_to(const void* address) const {
  const auto at = reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(mapped_);
  if (at >= mapped_size_) return std::nullopt;
  return mapped_ + at - data_;
}

}  // namespace s360::host
