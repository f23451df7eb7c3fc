// How a debugged program began, and what to say when it ends.
#pragma once

#include <string>
#include <vector>

#include "host/call/process.hpp"
#include "host/debug/item.hpp"
#include "host/values/argument.hpp"

namespace s360::host {

struct Start {
  Address entry = 0;
  bool call = false;
  std::vector<Item> arguments;  // ARG1, ARG2 and so on
};

Start started_call(Address entry, const std::vector<Constant>& arguments, const Frame& frame);

// The report of an abnormal end; or the return code; or a call's arguments as it left them.
std::string ending_text(const Process& process, const Outcome& outcome, const Start& start);

}  // namespace s360::host
