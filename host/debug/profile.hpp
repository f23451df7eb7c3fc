// How often the instruction at each address has run.
#pragma once

#include <cstdint>
#include <vector>

#include "host/link/image.hpp"

namespace s360::host {

class Profile {
 public:
  explicit Profile(const Image& image) : origin_(image.origin), counts_((image.bytes.size() + 1) / 2) {}

  void add(Address address) { ++slot(address); }
  void remove(Address address) { --slot(address); }

  [[nodiscard]] std::uint64_t at(Address address) const {
    return index(address) < counts_.size() ? counts_[index(address)] : 0;
  }
  // Instructions that a program built or copied beyond its modules.
  [[nodiscard]] std::uint64_t outside() const { return outside_; }

 private:
  [[nodiscard]] std::size_t index(Address address) const { return (address - origin_) / 2; }
  std::uint64_t& slot(Address address) {
    return index(address) < counts_.size() ? counts_[index(address)] : outside_;
  }

  Address origin_;
  std::vector<std::uint64_t> counts_;
  std::uint64_t outside_ = 0;
};

}  // namespace s360::host
