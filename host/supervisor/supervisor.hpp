// The operating system's services, as host code behind SVCs. Their macros are in asm/macros/.
#pragma once

#include <memory>

#include "emu/cpu.hpp"
#include "host/abend/outcome.hpp"
#include "host/link/image.hpp"
#include "host/media/devices.hpp"
#include "host/supervisor/timer.hpp"

namespace s360::host {

class Task;

class Supervisor {
 public:
  Supervisor(emu::Cpu& cpu, const Image& image, Clock clock, Devices devices);
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  // Forgets what earlier calls did. Sweeps do this before every call, so it must be cheap.
  void reset();
  // Storage from here up is the supervisor's to hand out. Throws Error if an earlier call still holds less.
  void set_free_storage(emu::Address first);

  // Answers an SVC, a program interruption or the program's return. While the outcome is `running`, the CPU
  // can go on.
  Outcome serve(emu::Stop stop);

  // Microseconds since 1900 began.
  [[nodiscard]] std::uint64_t now(std::uint64_t steps) const { return timer_.now(steps); }

 private:
  Task& task();
  Outcome supervisor_call(std::uint8_t number);
  Outcome interruption(emu::Stop stop);

  emu::Cpu& cpu_;
  const Image& image_;
  Devices devices_;
  Timer timer_;
  emu::Address free_storage_ = 0;
  std::unique_ptr<Task> task_;  // made on first use, since most routines need none
};

}  // namespace s360::host
