// The operating system, as host code behind SVCs. services.def lists them; their macros are in asm/macros/.
#pragma once

#include <algorithm>
#include <memory>

#include "emu/cpu.hpp"
#include "host/abend/outcome.hpp"
#include "host/link/image.hpp"
#include "host/media/devices.hpp"
#include "host/supervisor/timer.hpp"

namespace s360::host {

class Supervisor {
 public:
  Supervisor(emu::Cpu& cpu, const Image& image, const MachineOptions& options, Devices devices);
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  // Forgets what earlier calls did. Sweeps do this before every call, so it must be cheap.
  void reset();
  // Storage from here up is the supervisor's to hand out. Throws Error if an earlier call still holds less.
  void begin_call(emu::Address free_storage);
  // What a job step has and a mere call has not: its DD names in the TIOT, and the date in the CVT.
  void begin_step();

  // Runs at most `limit` instructions, and fewer if `serve` must look in before then.
  emu::Stop run(std::uint64_t limit) {
    constexpr std::uint64_t between_looks = 1'000'000;
    limit = std::min(limit,
                     timer_.armed() ? std::min(between_looks, timer_.patience(cpu_.steps)) : between_looks);
    return image_.system->confines ? run_confined(limit) : cpu_.run(limit);
  }
  // Whether a mere pause needs `serve`. Tools pause at every step, so this is cheap.
  [[nodiscard]] bool wants_a_look() const {
    return timer_.armed() || (options_.cancel != nullptr && options_.cancel->load(std::memory_order_relaxed));
  }
  // Answers whatever stopped the CPU. While the outcome is `running`, the CPU can go on.
  Outcome serve(emu::Stop stop);
  // Closes what the program left open.
  Outcome end(Outcome outcome);

  // The program, with the modules that it has loaded. What this gives lasts until `reset`.
  [[nodiscard]] const Image& image() const;
  // How many LINKs and exits the program is inside.
  [[nodiscard]] std::size_t level() const;
  // Microseconds since 1900 began.
  [[nodiscard]] std::uint64_t now(std::uint64_t steps) const { return timer_.now(steps); }

 private:
  Task& task();
  emu::Stop run_confined(std::uint64_t limit);
  Outcome answer(emu::Stop stop);
  Outcome interruption(emu::Stop stop);
  Outcome supervisor_call(emu::Stop stop);

  emu::Cpu& cpu_;
  const Image& image_;
  MachineOptions options_;
  Devices devices_;
  Timer timer_;
  emu::Address free_storage_ = 0;
  std::unique_ptr<Task> task_;  // made on first use, since most routines need none
};

}  // namespace s360::host
