// The table of services.def, and the handlers that it names.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace s360::host {

class Task;

// A handler finds its parameters in the task's registers, and leaves its results there. It throws Abend to
// end the program.
namespace svc {
#define SERVICE(number, name, handler, description) void handler(Task& task);
#define LACKING(number, name)
#include "host/supervisor/services.def"
#undef SERVICE
#undef LACKING
}  // namespace svc

enum class Svc : std::uint8_t {
#define SERVICE(number, name, handler, description) handler = (number),
#define LACKING(number, name)
#include "host/supervisor/services.def"
#undef SERVICE
#undef LACKING
};

struct Service {
  std::string_view name;  // empty if the number means nothing to us
  void (*handler)(Task&) = nullptr;
  std::string_view description;
};

const Service& service(std::uint8_t number);

// The page docs/services.md.
std::string service_reference();

}  // namespace s360::host
