// A System/360 processor in the problem state, with its storage.
//
//   emu::Cpu cpu;
//   cpu.storage.write(0x1000, code);
//   cpu.address = 0x1000;
//   emu::Stop stop = cpu.run(1'000'000);  // run(1) is a single step
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "emu/interruption.hpp"
#include "emu/storage.hpp"
#include "s360/architecture.hpp"

namespace s360::emu {

// The bits of the program mask.
enum ProgramMask : std::uint8_t {
  significance_mask = 1,
  exponent_underflow_mask = 2,
  decimal_overflow_mask = 4,
  fixed_point_overflow_mask = 8
};

// All that a program can see of the processor.
struct Registers {
  std::array<std::uint32_t, 17> gpr{};  // the last is Fields::no_register, and stays zero
  std::array<std::uint64_t, 4> fpr{};   // registers 0, 2, 4 and 6
  Address address = 0;                  // of the next instruction
  std::uint8_t cc = 0;
  std::uint8_t mask = 0;

  bool operator==(const Registers&) const = default;
};

// Why `run` returned. After an interruption `Cpu::address` is that of the old PSW: the next instruction's.
struct Stop {
  enum class Reason : std::uint8_t { limit, exit, supervisor_call, program_check };

  Reason reason = Reason::limit;
  std::uint8_t code = 0;    // the SVC number, or a ProgramCheck
  std::uint8_t length = 0;  // of the interrupted instruction
  Address address = 0;      // of the interrupted instruction, or of the EX that ran it
};

struct Branch {
  Address from = 0;
  Address to = 0;
};

// The last few branches taken, for the report of an abnormal end.
class BranchHistory {
 public:
  void record(Address from, Address to) { ring_[count_++ % ring_.size()] = {from, to}; }
  void clear() { count_ = 0; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::vector<Branch> oldest_first() const;

 private:
  std::array<Branch, 8> ring_{};
  std::uint64_t count_ = 0;
};

struct InstructionAt {
  Address address = 0;
  InstructionBytes bytes{};
};

struct Cpu : Registers {
  // Runs at most `limit` instructions. An EX and its target count as one.
  Stop run(std::uint64_t limit);

  [[nodiscard]] InstructionBytes instruction_at(Address at) const;
  // The same, but for an EX it is the target, as the EX would change it.
  [[nodiscard]] InstructionAt effective_instruction(Address at) const;
  [[nodiscard]] Address address_of(std::uint8_t base, std::uint32_t displacement) const {
    return (gpr[base] + displacement) & address_mask;
  }

  Storage storage;
  Architecture architecture = Architecture::s370;
  Address exit_address = ~0U;  // `run` stops on reaching it; set it before anything has run there
  std::uint64_t steps = 0;
  BranchHistory branches;
  // The time-of-day clock after so many steps; bit 51 counts microseconds.
  std::function<std::uint64_t(std::uint64_t steps)> clock = [](std::uint64_t now) { return now << 12; };

  // Where the handlers leave their place, so that an interruption can be located and the steps counted.
  const Decoded* current = nullptr;
  std::uint32_t unspent = 0;
  // An instruction outside the cache, with empty slots after it that lead on to its successor.
  std::array<Decoded, 4> uncached;

 private:
  const Decoded* fetch();
};

}  // namespace s360::emu
