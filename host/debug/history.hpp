// The steps that a CPU has taken, to undo and to redo, within a fixed amount of memory.
//
// A step is kept as the other values of whatever it changed, so one exchange serves both directions. A step
// that is redone does not run again: no line is printed twice, and no card is read twice.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "emu/cpu.hpp"

namespace s360::host {

class History {
 public:
  // A call that has not returned yet.
  struct Call {
    emu::Address from = 0;
    emu::Address link = 0;  // what it left in the link register
  };

  // The newest step is kept even if it alone needs more than `bytes`.
  History(emu::Cpu& cpu, std::size_t bytes);

  // Takes in what the CPU has changed since `before`, and since the last checkpoint of its storage.
  // There must be nothing to redo.
  void record(const emu::Registers& before);
  // These amend the step just recorded.
  void amend(const emu::Registers& before);
  void enter(Call call);
  void leave_to(std::size_t depth) { depth_ = depth; }

  void undo();
  void redo();

  // Counts of steps since the start: the oldest that can be reached, the present, and the newest.
  [[nodiscard]] std::uint64_t first() const { return first_; }
  [[nodiscard]] std::uint64_t now() const { return now_; }
  [[nodiscard]] std::uint64_t last() const { return last_; }
  [[nodiscard]] std::size_t bytes() const { return cells_.size() * sizeof(Cell); }

  [[nodiscard]] std::span<const Call> calls() const { return std::span{calls_}.first(depth_); }
  // The doublewords that the latest record, undo or redo stored into.
  [[nodiscard]] std::span<const emu::Storage::Change> stored() const { return stored_; }

 private:
  // Every step begins with a `status` cell.
  enum class Part : std::uint8_t { status, gpr, fpr, storage, call };
  struct Cell {
    Part part;
    std::uint32_t index;
    std::uint64_t value;
  };

  [[nodiscard]] Cell status_cell(const emu::Registers& registers) const;
  void keep_changes(const emu::Registers& before);
  void exchange(Cell& cell);
  void forget_oldest();

  emu::Cpu& cpu_;
  std::size_t capacity_;
  std::deque<Cell> cells_;
  std::size_t position_ = 0;  // cells from here on are the future
  std::uint64_t first_ = 0;
  std::uint64_t now_ = 0;
  std::uint64_t last_ = 0;
  std::vector<emu::Storage::Change> stored_;
  std::array<Call, 4096> calls_{};
  std::size_t depth_ = 0;
};

}  // namespace s360::host
