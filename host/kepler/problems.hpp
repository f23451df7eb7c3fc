// Solving Kepler's equation for one pair of M and e, or for a CSV file of them as a sweep.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>

#include "host/kepler/modules.hpp"
#include "host/sweep/table.hpp"
#include "s360/check.hpp"

namespace s360::host::kepler {

struct Problem {
  hfp::Long mean;
  hfp::Long eccentricity;
  std::uint64_t row = 0;  // of the CSV file
};

struct Answer {
  Problem problem;
  Call call;
  bool port_agrees = false;

  [[nodiscard]] bool solved() const { return call.result && call.solution.error == 0; }
};

Answer solve(const Modules& modules, Machine& machine, const Problem& problem);

// Hands some answers, in order, to the function that it is given.
using Answers = std::function<void(const std::function<void(const Answer&)>&)>;

class Problems {
 public:
  // It runs on any thread, for the answers from the `first` on. What it returns is called in the file's
  // order.
  using Format = std::function<std::function<void()>(std::uint64_t first, const Answers& answers)>;

  // Reads the whole file, so that a bad cell is refused before any answer. Throws Error.
  Problems(const Modules& modules, const std::filesystem::path& path);

  [[nodiscard]] std::uint64_t size() const { return table_->rows(); }
  // Returns how many were answered, which is all unless the sweep was stopped.
  [[nodiscard]] std::uint64_t solve(const Format& format) const;

  Sweep sweep;  // its threads, progress and stop are the caller's to set

 private:
  const Modules& modules_;
  std::shared_ptr<const Table> table_;
};

}  // namespace s360::host::kepler
