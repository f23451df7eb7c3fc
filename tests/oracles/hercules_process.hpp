// Hercules 3.13 as a child process, with no operating system, no console and no open port.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

namespace s360::oracles {

struct HerculesCrashed : std::runtime_error {
  using runtime_error::runtime_error;
};

// Loads `image` at address 0 of a System/370 with 16 MiB and presses restart, which takes the PSW at 0.
// When the program loads a disabled-wait PSW, returns as much storage as was loaded.
// Throws std::runtime_error, with the end of Hercules' log, if that does not happen within two minutes;
// HerculesCrashed if the program killed it.
std::vector<std::uint8_t> run_image_on_hercules(std::span<const std::uint8_t> image);

}  // namespace s360::oracles
