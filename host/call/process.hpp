// A program loaded on a CPU, with the supervisor behind it.
//
//   Process process(link_image(files, {"KEPLER"}));
//   const Frame frame = process.begin_call(process.image().entry("KEPLER"), arguments);
//   const Outcome outcome = process.run();
//   process.cpu().storage.read(frame.arguments[3], 24);
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "emu/cpu.hpp"
#include "host/abend/outcome.hpp"
#include "host/link/image.hpp"
#include "host/supervisor/supervisor.hpp"
#include "s360/machine.hpp"

namespace s360::host {

// What the caller lays out beyond the program: a save area, the argument list, and each argument on a
// doubleword.
struct Frame {
  Address save_area = 0;
  Address list = 0;
  std::vector<Address> arguments;
  Address end = 0;
};

class Process {
 public:
  // What register 14 holds at entry.
  static constexpr Address return_address = Image::load_origin - 8;

  explicit Process(std::shared_ptr<const Image> image, const MachineOptions& options = {},
                   Devices devices = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() = default;

  // With the modules that it has loaded by now.
  [[nodiscard]] const Image& image() const { return supervisor_.image(); }
  [[nodiscard]] const MachineOptions& options() const { return options_; }
  [[nodiscard]] const emu::Cpu& cpu() const { return cpu_; }
  emu::Cpu& cpu() { return cpu_; }
  Supervisor& supervisor() { return supervisor_; }

  // Sets up a call in OS linkage, and runs nothing yet. Registers can be changed before the first step.
  Frame begin_call(Address entry, std::span<const Bytes> arguments);

  // Runs to the end, or for `steps` instructions if that is sooner.
  Outcome run(std::uint64_t steps = UINT64_MAX);

  // Runs to the end one instruction at a time, calling `after(address)` with the address of each.
  template <class Observer> Outcome run_observed(Observer&& after) {
    Outcome outcome;
    while (outcome.running()) {
      const Address address = cpu_.address;
      const std::uint64_t before = cpu_.steps;
      outcome = run(1);
      if (cpu_.steps != before) after(address);
    }
    return outcome;
  }

  // The instructions run since the call began.
  [[nodiscard]] std::uint64_t steps() const { return cpu_.steps - first_step_; }
  // Which of registers 2 to 13 differ from what they held at the call's first step.
  [[nodiscard]] std::vector<int> unrestored_registers() const;

  // `rewind` puts storage, registers and the supervisor back as they were at `mark`, or else after loading.
  // Both use the storage's journal, so they do not mix with checkpoints of one's own.
  void mark();
  void rewind();

 private:
  Frame begin_confined(Address entry);

  std::shared_ptr<const Image> image_;
  MachineOptions options_;
  emu::Cpu cpu_;
  Supervisor supervisor_;
  emu::Registers at_entry_;
  emu::Registers at_mark_;
  std::uint64_t first_step_ = 0;
};

}  // namespace s360::host
