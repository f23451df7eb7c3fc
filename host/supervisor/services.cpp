#include "host/supervisor/services.hpp"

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

}  // namespace s360::host
