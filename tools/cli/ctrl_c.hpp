#pragma once

#include <atomic>

namespace s360::cli {

// From now on Ctrl-C sets this flag, and ends any wait for standard input. It is for MachineOptions::cancel.
const std::atomic<bool>* catch_ctrl_c();

}  // namespace s360::cli
