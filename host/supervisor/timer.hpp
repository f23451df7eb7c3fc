// The clock, and the task's one interval.
#pragma once

#include <cstdint>

#include "emu/code_cache.hpp"
#include "s360/machine.hpp"

namespace s360::host {

class Task;

// Times are in microseconds, and `steps` are the instructions run so far.
class Timer {
 public:
  struct Interval {
    std::uint64_t end = 0;
    bool real = false;  // else it counts only while the task runs
    emu::Address exit = 0;
  };

  explicit Timer(Clock clock) : clock_(clock) {}

  // Since 1900 began, in UTC.
  [[nodiscard]] std::uint64_t now(std::uint64_t steps) const;
  // A wait moves the clock on, and takes no time.
  void wait(std::uint64_t length) { waited_ += length; }

  void start(std::uint64_t steps, std::uint64_t length, bool real, emu::Address exit);
  [[nodiscard]] std::uint64_t left(std::uint64_t steps) const;
  void cancel() { interval_ = {}; }
  void reset() { *this = Timer{clock_}; }

  // An exit is waiting for the interval to end, and is free to run.
  [[nodiscard]] bool armed() const { return interval_.exit != 0 && !in_exit_; }
  // How many instructions can run before `interrupt` should be tried.
  [[nodiscard]] std::uint64_t patience(std::uint64_t steps) const;
  // Enters the exit, if it is due.
  void interrupt(Task& task);
  // For a task with nothing else to do. False if no exit would ever wake it.
  bool sleep_until_exit(Task& task);

 private:
  [[nodiscard]] std::uint64_t reading(std::uint64_t steps, bool real) const;

  Clock clock_;
  std::uint64_t waited_ = 0;
  Interval interval_;
  bool in_exit_ = false;
};

// Packed, as 0CYYDDDF.
std::uint32_t todays_date(const Task& task);

}  // namespace s360::host
