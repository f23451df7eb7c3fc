#include "host/check/port/signature.hpp"

#include <fmt/core.h>

#include "host/check/port/native.hpp"

namespace s360::host {
namespace {

PortField field_of(const Parameter& parameter, bool port_bits) {
  const auto code = [&] {
    switch (is_native_number(parameter.element()) ? parameter.value.type : ' ') {
      case 'D': return port_bits ? 'Q' : 'd';
      case 'E': return port_bits ? 'I' : 'f';
      case 'F': return 'i';
      case 'H': return 'h';
      default: return 'B';
    }
  };
  return {parameter.offset, parameter.value.bytes.size(), code()};
}

}  // namespace

Signature::Signature(const Plan& plan, bool port_bits) : record_size(plan.record_size()) {
  if (plan.result() != nullptr) result = field_of(*plan.result(), port_bits);
  for (const auto& parameter : plan.parameters()) {
    if (parameter.role == Parameter::Role::result) continue;
    arguments.push_back({.name = parameter.name,
                         .offset = parameter.offset,
                         .size = parameter.value.bytes.size(),
                         .fields = {field_of(parameter, port_bits)},
                         .text = parameter.value.type == 'C',
                         .element_length = parameter.value.element_length});
  }
  if (arguments.size() > most_arguments)
    throw Error(fmt::format("a port takes at most {} arguments", most_arguments));
}

}  // namespace s360::host
