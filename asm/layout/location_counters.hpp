// The location counters. Each section has one, and LOCTR adds more, whose parts follow in the order named.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>

#include "asm/operands/unit.hpp"

namespace s360::assembler {

class LocationCounters {
 public:
  explicit LocationCounters(Unit& unit) : unit_(&unit) {}

  // -1 before the first is chosen.
  [[nodiscard]] int section() const { return current_ == nullptr ? -1 : current_->section; }
  [[nodiscard]] std::uint32_t position() const { return current_->position; }
  [[nodiscard]] std::uint32_t start() const { return current_->start; }
  [[nodiscard]] std::uint32_t highest() const { return current_->highest; }
  [[nodiscard]] std::string name() const { return current_ == nullptr ? "" : current_->name; }
  void move_to(std::uint64_t offset);

  // Goes back to the counter that the section used last.
  void resume(int section);
  // LOCTR. A new name starts a counter in the current section.
  void select(const std::string& name);

  // Where a further part begins is known only from the pass before.
  void begin_pass();

 private:
  struct Counter {
    int section = 0;
    std::uint32_t start = 0;
    std::uint32_t position = 0;
    std::uint32_t highest = 0;
    std::string name;
  };

  Unit* unit_;
  std::deque<Counter> counters_;
  std::map<int, Counter*> first_;  // by section
  std::map<int, Counter*> last_used_;
  std::map<std::string, Counter*> by_name_;
  Counter* current_ = nullptr;
};

}  // namespace s360::assembler
