// Which bytes of the program and its arguments the traced calls read and changed.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "emu/cpu.hpp"
#include "host/values/decoded.hpp"

namespace s360::host {

class Footprint {
 public:
  enum Use : std::uint8_t {
    read = 1,
    read_first = 2,  // before that call had stored there
    stored = 4,
    changed = 8  // a call left it different
  };

  explicit Footprint(emu::Address end) : uses_(end) {}

  // What the caller has stored by now is not the call's doing.
  void begin_call(const emu::Storage& storage);
  // Notes what the instruction is about to do, and calls `on_read` with each address that it reads first.
  void note(const emu::Cpu& cpu, const Decoded& instruction,
            const std::function<void(emu::Address)>& on_read);
  // The storage's journal also has what services stored.
  void end_call(const emu::Storage& storage);

  [[nodiscard]] emu::Address end() const { return static_cast<emu::Address>(uses_.size()); }
  // How many of the bytes had every one of the uses.
  [[nodiscard]] std::size_t count(emu::Address first, std::size_t length, unsigned uses) const;

 private:
  static constexpr std::uint8_t stored_in_this_call = 16;

  std::vector<std::uint8_t> uses_;
  std::vector<std::uint64_t> at_entry_;  // what the doublewords then in the journal held
};

}  // namespace s360::host
