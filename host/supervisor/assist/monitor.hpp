// Runs a confined program an instruction at a time, as ASSIST's interpreter does: it checks each one first,
// and keeps the last few for the completion dump. XOPC sets its options.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/abend/confinement.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {

struct Traced {
  Address address = 0;
  emu::InstructionBytes bytes{};
  std::uint8_t status = 0;  // the condition code and program mask before it
};

class Trail {
 public:
  void add(const Traced& entry) { ring_[count_++ % ring_.size()] = entry; }
  [[nodiscard]] const Traced& last() const { return ring_[(count_ + ring_.size() - 1) % ring_.size()]; }
  [[nodiscard]] std::vector<Traced> oldest_first() const;

 private:
  std::array<Traced, 10> ring_{};
  std::size_t count_ = 0;
};

class Monitor {
 public:
  // The code of a program check that is a branch out of the area.
  static constexpr std::uint8_t left_the_program = 0;

  explicit Monitor(Task& task);

  emu::Stop run(std::uint64_t limit);
  // XOPC.
  void control(std::uint8_t code);
  // False unless XOPC 0 has named an exit for this interruption.
  bool enter_exit(emu::Stop stop);
  // The second word of the PSW.
  [[nodiscard]] std::uint32_t status() const;

  const Area area;
  Trail instructions;
  Trail branches;
  Address dump_begin = area.begin;
  Address dump_end = area.end;

 private:
  struct Watch {
    Address low;
    Address high;
    bool on = false;
  };

  emu::Stop step();
  void note(Address address, const emu::InstructionBytes& bytes);
  void report_store(const Decoded& at);
  std::uint8_t set_limits(Watch& watch);
  std::uint8_t obey(std::uint8_t code);

  Task& task_;
  emu::Cpu& cpu_;
  bool aligns_;
  Architecture machine_ = Architecture::s370;
  Watch traced_{area.begin, area.end};
  Watch stores_{area.begin, area.end};
  Address exit_ = 0;
  std::uint32_t exit_mask_ = 0;
  std::optional<std::array<std::uint32_t, 2>> interrupted_;  // R0 and R1, while the exit runs
};

}  // namespace s360::host
