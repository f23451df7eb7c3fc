#include "host/supervisor/services.hpp"

#include <fmt/core.h>

#include <array>

namespace s360::host {

const Service& service(std::uint8_t number) {
  static constexpr auto table = [] {
    std::array<Service, 256> rows{};
#define SERVICE(number, name, handler, description) rows[number] = {name, svc::handler, description};
#define LACKING(number, name) rows[number] = {name};
#include "host/supervisor/services.def"
#undef SERVICE
#undef LACKING
    return rows;
  }();
  return table[number];
}

std::string service_reference() {
  std::string page =
      "# Supervisor calls\n\n"
      "`s360 instructions --services` prints this page. [Running a program](running.md) describes the "
      "macros.\n"
      "Numbers from 237 up are our own, mostly for routines that a program under OS/360 branches to.\n\n"
      "| SVC | Service | What it does here |\n|---|---|---|\n";
  std::string lacking =
      "\n## Not supported\n\n"
      "These, and any other number, end the program with SF and the number in hex. No STAE exit sees "
      "that.\n\n"
      "| SVC | Service |\n|---|---|\n";
  for (int number = 0; number < 256; ++number) {
    const Service& row = service(static_cast<std::uint8_t>(number));
    if (row.handler != nullptr) {
      page += fmt::format("| {} | {} | {} |\n", number, row.name, row.description);
    } else if (!row.name.empty()) {
      lacking += fmt::format("| {} | {} |\n", number, row.name);
    }
  }
  return page + lacking;
}

}  // namespace s360::host
