#include "tools/cli/ctrl_c.hpp"

#include <unistd.h>

#include <csignal>

namespace s360::cli {

// A write that the signal breaks into is restarted, and so loses nothing. So is a read, which then fails.
const std::atomic<bool>* catch_ctrl_c() {
  static std::atomic<bool> pressed = false;
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if (action.sa_handler == SIG_IGN) return &pressed;  // a job in the background
  action.sa_handler = [](int) {
    if (!pressed.exchange(true)) close(STDIN_FILENO);
  };
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  return &pressed;
}

}  // namespace s360::cli
