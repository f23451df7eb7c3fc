// The storage above the program.
//
//   floor .. system's blocks, from the top down | the region, from the bottom up .. | the rest of 16 MiB
#pragma once

#include <map>
#include <optional>
#include <string>

#include "emu/cpu.hpp"

namespace s360::host {

class Heap {
 public:
  // The supervisor's own blocks, which do not count against the program's region.
  static constexpr std::uint8_t system_subpool = 252;
  // Loaded modules. They go in the region while it has room.
  static constexpr std::uint8_t module_subpool = 251;

  struct Block {
    emu::Address end = 0;
    std::uint8_t subpool = 0;
  };

  Heap(emu::Address floor, std::uint32_t region);
  // Gives up the storage below `floor`. False if some of it is in use.
  bool raise_floor(emu::Address floor);

  std::optional<emu::Address> take(std::uint32_t length, std::uint8_t subpool, std::uint32_t boundary = 8);
  // Any part of what was taken, in any subpool. False if it is not that.
  bool give_back(emu::Address address, std::uint32_t length);
  void free_subpool(std::uint8_t subpool);
  // As `take` and `give_back`, but they end the program if they fail.
  emu::Address obtain(std::uint32_t length, std::uint8_t subpool = 0);
  void release(emu::Address address, std::uint32_t length);

  // The longest stretch in the region.
  [[nodiscard]] std::uint32_t most_free(std::uint32_t boundary = 8) const;
  [[nodiscard]] const std::map<emu::Address, Block>& blocks() const { return taken_; }
  [[nodiscard]] std::string no_room_for(std::uint64_t length) const;
  static std::string not_obtained(emu::Address address, std::uint32_t length);

 private:
  [[nodiscard]] std::optional<emu::Address> lowest_place(std::uint64_t size, std::uint32_t boundary) const;
  [[nodiscard]] std::optional<emu::Address> highest_place(std::uint64_t size, emu::Address below) const;

  std::uint32_t region_;
  emu::Address floor_;
  emu::Address first_;
  emu::Address limit_;
  std::map<emu::Address, emu::Address> free_;  // the start of each free stretch, by its end
  std::map<emu::Address, Block> taken_;        // by its start
};

}  // namespace s360::host
