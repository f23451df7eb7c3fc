// One case of an exercise: a program is given its cards, and what it prints is set beside the right output.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "host/job/step.hpp"

namespace s360::host {

// Text is UTF-8.
struct Case {
  std::string name;
  std::string input;
  std::string output;
  bool has_input = !input.empty();  // else the program keeps the cards that came with it
};

struct Rules {
  bool exact =
      false;  // else blanks at either end of a line, page breaks and empty lines at the end do not count
  std::uint64_t max_steps = 10'000'000;
  // One instruction can move 16 MiB, so the steps alone do not bound the time.
  std::chrono::duration<double> time{10};
};

struct Mark {
  bool passed = false;
  std::string reason;  // why not, in a line
  // The first wrong line, from 1, and what each side has there.
  std::optional<std::size_t> line;
  std::optional<std::string> expected;
  std::optional<std::string> printed;
};

// Makes a submission's processes with these devices, and has each finished. It may throw Error.
using Attempt = std::function<void(Devices devices, const RunProcess& finish)>;

// The case's input takes the place of any cards that came with the program. Whatever the attempt does, this
// returns.
Mark mark_case(const Case& given, const Rules& rules, const Attempt& attempt);

// For a submission that cannot be run at all, from what assembling or linking it threw.
Mark refusal_of(const Error& error);

}  // namespace s360::host
