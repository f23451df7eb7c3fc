// Runs problem-state code on Hercules, many cases to one start of it. Failures throw std::runtime_error.
//
//   oracles::Call call{.arguments = {m, e, Bytes(4), Bytes(24)}};
//   for (const auto& after : oracles::call_on_hercules(image, "KEPLER", {call})) use(after.arguments[3]);
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"

namespace s360::oracles {

using Bytes = std::vector<std::uint8_t>;

// Storage from here up to `trial_floor` belongs to the program that runs the trials.
inline constexpr emu::Address driver_start = 0x20;
inline constexpr emu::Address trial_floor = 0x400;

// A run from `registers.address` to the first interruption, with `bytes` in storage at `window`.
struct Trial {
  emu::Registers registers;
  emu::Address window = 0;
  Bytes bytes;
  emu::Stop stop;  // afterwards: the reason, code and length
};

// Returns each trial as it ended. `storage` is loaded at 0 first. Windows lie inside it, or in the last 4
// KiB.
std::vector<Trial> try_on_hercules(std::span<const std::uint8_t> storage, std::vector<Trial> trials);

// The same, but a trial that kills Hercules itself has no result, and the others go on.
std::vector<std::optional<Trial>> try_past_crashes(std::span<const std::uint8_t> storage,
                                                   std::span<const Trial> trials);

struct Call {
  std::vector<Bytes> arguments;  // passed by reference, each on a doubleword
  emu::Registers registers;      // fpr[0] is FR0, fpr[1] is FR2. The linkage sets R1 and R13 to R15.
  // Afterwards: `exit` if the routine returned, or else the SVC or program check that stopped it.
  emu::Stop stop;
};

// Calls an entry in OS linkage, and returns each call's arguments and registers as it left them.
// The image is not reloaded between calls. STCK works, so a routine can time itself.
std::vector<Call> call_on_hercules(const host::Image& image, std::string_view entry, std::vector<Call> calls);

}  // namespace s360::oracles
