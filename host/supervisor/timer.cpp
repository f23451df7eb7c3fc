#include "host/supervisor/timer.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <optional>
#include <utility>

#include "host/supervisor/task.hpp"

namespace s360::host {
namespace {

constexpr std::uint64_t second = 1'000'000;
constexpr std::uint64_t hundredth = second / 100;
constexpr std::uint64_t day = 86'400 * second;
constexpr std::uint64_t start_of_1970 = 25'567 * day;
constexpr std::uint64_t units_per_second = 38'400;  // a timer unit is 26.04166 microseconds

std::uint32_t decimal_digits(std::uint64_t value) {
  std::uint32_t digits = 0;
  for (int shift = 0; value != 0 && shift < 32; shift += 4, value /= 10)
    digits |= static_cast<std::uint32_t>(value % 10) << shift;
  return digits;
}

// HHMMSSth
std::uint32_t decimal_time(std::uint64_t time) {
  const std::uint64_t seconds = time / second;
  return decimal_digits((seconds / 3600 * 1'000'000) + (seconds / 60 % 60 * 10'000) +
                        (time / hundredth % 6000));
}

// 0CYYDDDF, where C counts centuries from 1900.
std::uint32_t packed_date(std::uint64_t time) {
  using namespace std::chrono;
  const sys_days today{days{static_cast<int>((time - start_of_1970) / day)}};
  const year this_year = year_month_day{today}.year();
  const auto day_of_year = (today - sys_days{this_year / January / 1}).count() + 1;
  return (decimal_digits(static_cast<std::uint64_t>(((int{this_year} - 1900) * 1000LL) + day_of_year)) << 4) |
         0xF;
}

// HHMMSSth, as characters.
std::optional<std::uint64_t> zoned_interval(const emu::Cpu& cpu, Address at) {
  const Bytes digits = cpu.storage.read(at, 8);
  if (std::any_of(digits.begin(), digits.end(), [](auto digit) { return (digit & 15) > 9; }))
    return std::nullopt;
  const auto pair = [&](std::size_t n) { return ((digits[n] & 15ULL) * 10) + (digits[n + 1] & 15U); };
  return (((pair(0) * 3600) + (pair(2) * 60) + pair(4)) * second) + (pair(6) * hundredth);
}

std::optional<std::uint64_t> requested_interval(const Task& task) {
  enum Form : std::uint8_t { binary = 1, microseconds = 2, decimal = 3, gmt = 6, time_of_day = 7 };
  const emu::Cpu& cpu = task.cpu;
  const std::uint64_t word = cpu.storage.load<std::uint32_t>(cpu.gpr[1]);
  switch ((cpu.gpr[0] >> 28) & 7) {
    case binary: return word * hundredth;
    case microseconds: return cpu.storage.load<std::uint64_t>(cpu.gpr[1]) >> 12;
    case decimal: return zoned_interval(cpu, cpu.gpr[1]);
    case gmt:
    case time_of_day: {
      const auto then = zoned_interval(cpu, cpu.gpr[1]);
      if (!then || *then > day) return std::nullopt;
      return (*then + day - (task.timer.now(cpu.steps) % day)) % day;
    }
    default: return ((word * second) + units_per_second - 1) / units_per_second;
  }
}

}  // namespace

std::uint64_t Timer::now(std::uint64_t steps) const {
  constexpr std::uint64_t first_of_may_1972 = start_of_1970 + (851 * day);
  if (clock_ == Clock::steps) return first_of_may_1972 + steps + waited_;
  const auto since_1970 = std::chrono::duration_cast<std::chrono::microseconds>(
      std::chrono::system_clock::now().time_since_epoch());
  return start_of_1970 + static_cast<std::uint64_t>(since_1970.count()) + waited_;
}

// A task's time is the processor's, so that a busy host or a pause in the debugger does not use it up.
std::uint64_t Timer::reading(std::uint64_t steps, bool real) const {
  if (real) return now(steps);
  return clock_ == Clock::steps ? steps : static_cast<std::uint64_t>(std::clock()) * second / CLOCKS_PER_SEC;
}

void Timer::start(std::uint64_t steps, std::uint64_t length, bool real, Address exit) {
  interval_ = {reading(steps, real) + length, real, exit};
}

std::uint64_t Timer::left(std::uint64_t steps) const {
  return interval_.end - std::min(interval_.end, reading(steps, interval_.real));
}

std::uint64_t Timer::patience(std::uint64_t steps) const {
  constexpr std::uint64_t between_looks = 100'000;
  if (!armed()) return UINT64_MAX;
  return clock_ == Clock::steps ? left(steps) : between_looks;
}

void Timer::interrupt(Task& task) {
  if (!armed() || left(task.cpu.steps) != 0) return;
  task.call(std::exchange(interval_, {}).exit, [](const emu::Registers&) {});
  task.lend_save_area();
  in_exit_ = true;
  task.on_leaving([this] { in_exit_ = false; });
}

bool Timer::sleep_until_exit(Task& task) {
  if (!armed() || !interval_.real) return false;
  wait(left(task.cpu.steps));
  interval_.end = 0;
  interrupt(task);
  return true;
}

std::uint32_t todays_date(const Task& task) { return packed_date(task.timer.now(task.cpu.steps)); }

// R1 chooses the form. The two long forms go to the doubleword that R0 addresses.
void svc::time(Task& task) {
  enum Form : std::uint8_t { timer_units, binary, decimal, microseconds, clock };
  emu::Cpu& cpu = task.cpu;
  const std::uint64_t moment = task.timer.now(cpu.steps);
  const std::uint64_t today = moment % day;
  switch (cpu.gpr[1] & 15) {
    case timer_units: cpu.gpr[0] = static_cast<std::uint32_t>(today * units_per_second / second); break;
    case binary: cpu.gpr[0] = static_cast<std::uint32_t>(today / hundredth); break;
    case microseconds: store_number(cpu, cpu.gpr[0], today << 12); break;
    case clock: store_number(cpu, cpu.gpr[0], moment << 12); break;
    default: cpu.gpr[0] = decimal_time(today);
  }
  cpu.gpr[1] = packed_date(moment);
  cpu.gpr[15] = 0;
}

// R1 addresses the interval. R0 holds its form in four bits, then the kind of timing in four, then an exit.
// R15 is often a base register, so here and in TTIMER it changes only for ERRET=.
void svc::stimer(Task& task) {
  enum Kind : std::uint8_t { waits = 1, real = 3 };
  constexpr std::uint32_t error_return = 0x0800'0000;
  emu::Cpu& cpu = task.cpu;
  const auto length = requested_interval(task);
  if ((cpu.gpr[0] & error_return) != 0) {
    cpu.gpr[15] = length ? 0 : 8;
  } else if (!length) {
    throw Abend{"S12F", "STIMER's interval is not HHMMSSth"};
  }
  if (!length) return;
  const std::uint32_t kind = (cpu.gpr[0] >> 24) & 7;
  if (kind == waits) {
    task.timer.cancel();
    task.timer.wait(*length);
  } else {
    task.timer.start(cpu.steps, *length, kind == real, address_in(cpu.gpr[0]));
  }
}

// R1 holds the options. Microseconds go to the doubleword that R0 addresses, and timer units to R0.
void svc::ttimer(Task& task) {
  enum Option : std::uint8_t { cancel = 1, microseconds = 2, error_return = 4 };
  emu::Cpu& cpu = task.cpu;
  const std::uint64_t left = task.timer.left(cpu.steps);
  if ((cpu.gpr[1] & microseconds) != 0) {
    store_number(cpu, cpu.gpr[0], left << 12);
  } else {
    cpu.gpr[0] = static_cast<std::uint32_t>(std::min(left, day) * units_per_second / second);
  }
  if ((cpu.gpr[1] & cancel) != 0) task.timer.cancel();
  if ((cpu.gpr[1] & error_return) != 0) cpu.gpr[15] = 0;
}

}  // namespace s360::host
