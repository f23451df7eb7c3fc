// The storage above the program: GETMAIN and FREEMAIN.
#pragma once

#include <map>
#include <optional>

#include "emu/cpu.hpp"

namespace s360::host {

class Heap {
 public:
  // A subpool for the supervisor's own blocks, which do not count against the program's region.
  static constexpr std::uint8_t system_subpool = 252;

  explicit Heap(emu::Address first);

  // SVC 10 and SVC 120. R0 holds the length, and R1 the address.
  void serve_register_form(emu::Cpu& cpu);
  void serve_flagged_form(emu::Cpu& cpu);

  [[nodiscard]] emu::Address first() const { return first_; }
  [[nodiscard]] bool unused() const { return free_ == Heap{first_}.free_; }

  // Ends the program if there is no room.
  emu::Address obtain(std::uint32_t length, std::uint8_t subpool = 0);
  // Any part of what was obtained. Ends the program if it is not that.
  void release(emu::Address address, std::uint32_t length);

 private:
  std::optional<emu::Address> take(std::uint32_t length, std::uint32_t boundary = 8);
  [[nodiscard]] std::uint32_t most_free(std::uint32_t boundary) const;
  bool give_back(emu::Address address, std::uint32_t length);

  emu::Address first_;
  std::map<emu::Address, emu::Address> free_;  // the start of each free stretch, by its end
};

}  // namespace s360::host
