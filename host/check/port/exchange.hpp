// How the checker and a port's process talk. The calls' records are in shared memory, after a count of the
// calls that are done. On a socket the checker sends a Request; the process answers each, and its own start,
// with one message: `done`, followed at the start by a line for each note, or else why it cannot go on.
#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>

namespace s360::host {

struct Exchange {
  struct alignas(64) Progress {
    std::atomic<std::uint64_t> calls_done;
  };
  struct Request {
    std::uint64_t calls;
    std::uint64_t thorough;  // whether to look at all the guards after every call
  };
  static constexpr std::string_view done = "+";
  // Some call stored well before an argument, and it takes a thorough run to say which.
  static constexpr std::string_view again = "?";
  // Before the reason why a call failed, if the process is fit to go on.
  static constexpr std::string_view survived = "!";

  [[nodiscard]] Progress& progress() const { return *static_cast<Progress*>(shared); }
  [[nodiscard]] std::uint8_t* records() const {
    return static_cast<std::uint8_t*>(shared) + sizeof(Progress);
  }

  int socket = -1;
  int memory = -1;  // the file behind `shared`
  void* shared = nullptr;
};

}  // namespace s360::host
