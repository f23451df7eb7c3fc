#include "host/debug/ending.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/abend/abend.hpp"
#include "host/call/main_program.hpp"

namespace s360::host {

Start started_call(Address entry, const std::vector<Constant>& arguments, const Frame& frame) {
  Start start{entry, true};
  for (std::size_t n = 0; n < arguments.size(); ++n) {
    const std::uint32_t length = std::max(arguments[n].element_length, 1U);
    start.arguments.push_back({fmt::format("ARG{}", n + 1), Item::Kind::storage, frame.arguments[n],
                               arguments[n].type, length,
                               static_cast<std::uint32_t>(arguments[n].bytes.size() / length)});
  }
  return start;
}

std::string ending_text(const Process& process, const Outcome& outcome, const Start& start) {
  if (outcome.abnormal()) return abend_report(process.image(), process.cpu(), outcome);
  if (!start.call) {
    return fmt::format("The program returned {} after {} instructions.\n", return_code(process, start.entry),
                       process.steps());
  }
  std::string text = fmt::format("The call returned after {} instructions.\n", process.steps());
  for (const auto& argument : start.arguments) {
    text += fmt::format("{} = {}\n", argument.name, argument.text(argument.read(process.cpu())));
  }
  return text;
}

}  // namespace s360::host
