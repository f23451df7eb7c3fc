#include "tools/cli/watch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <utility>

#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

std::atomic<bool> asked_to_stop = false;

}  // namespace

// A second Ctrl-C has its usual effect.
Watch::Watch(std::string unit) : unit_(std::move(unit)) {
  std::signal(SIGINT, [](int) {
    asked_to_stop = true;
    std::signal(SIGINT, SIG_DFL);
  });
}

Watch::Watch(Sweep& sweep, bool show_progress) : Watch("calls") {
  sweep.stop = &asked_to_stop;
  if (show_progress) sweep.progress = [this](std::uint64_t done, std::uint64_t total) { show(done, total); };
}

Watch::~Watch() {
  if (drawn_) std::fputs("\r\033[K", stderr);
}

bool Watch::interrupted() { return asked_to_stop; }

// A terminal gets a bar, and a log gets a line now and then.
void Watch::show(std::uint64_t done, std::uint64_t total) {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_ || done == 0) return;
  const bool terminal = is_terminal(stderr);
  if (!terminal && now - start_ < 10s) return;
  next_ = now + (terminal ? 200ms : 30s);

  std::string text = fmt::format("{} {}", done, unit_);
  if (total != 0) {
    const double fraction = std::min(static_cast<double>(done) / static_cast<double>(total), 1.0);
    const double seconds_left =
        std::chrono::duration<double>(now - start_).count() * (1 - fraction) / fraction;
    text =
        fmt::format("{:.0f}%, {} of {} {}, {:.0f} s left", 100 * fraction, done, total, unit_, seconds_left);
    if (terminal)
      text = fmt::format("[{:<20}] {}", std::string(static_cast<std::size_t>(20 * fraction), '#'), text);
  }
  if (!terminal) return fmt::print(stderr, "s360: {}\n", text);
  fmt::print(stderr, "\r{}\033[K", text);
  drawn_ = true;
}

}  // namespace s360::cli
