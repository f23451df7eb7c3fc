// While a Watch lives, Ctrl-C asks long work to stop, and standard error shows its progress.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "s360/check.hpp"

namespace s360::cli {

class Watch {
 public:
  // `unit` is what is counted, such as "calls".
  explicit Watch(std::string unit);
  explicit Watch(Sweep& sweep, bool show_progress = true);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  [[nodiscard]] static bool interrupted();
  // `total` is zero if it is not known.
  void show(std::uint64_t done, std::uint64_t total);

 private:
  std::string unit_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point next_ = start_ + std::chrono::seconds{1};
  bool drawn_ = false;
};

}  // namespace s360::cli
