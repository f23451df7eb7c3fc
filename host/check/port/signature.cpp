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

PortArgument data_argument(const Plan& plan, const Slot& slot, bool port_bits) {
  const Parameter& first = plan.parameters()[slot.first];
  PortArgument argument{.name = slot.name,
                        .offset = slot.offset,
                        .size = slot.size,
                        .text = slot.count == 1 && first.value.type == 'C',
                        .element_length = slot.count == 1 ? first.value.element_length : slot.size};
  for (const auto& parameter : plan.parameters(slot))
    argument.fields.push_back(field_of(parameter, port_bits));
  // A field that is both set and compared.
  for (std::size_t n = 0; slot.role == Parameter::Role::compared && n < plan.slots().size(); ++n) {
    if (plan.slots()[n].role != Parameter::Role::setting || plan.slots()[n].offset != slot.offset) continue;
    argument.kind = PortArgument::Kind::same_storage;
    argument.target = n;
  }
  return argument;
}

// The port has none of the program's storage but the fields that are set or compared.
PortArgument address_argument(const Plan& plan, const std::string& name, const Pointee& pointee) {
  if (pointee.kind == Pointee::Kind::routine)
    return {.kind = PortArgument::Kind::callback, .name = name, .routine = pointee.name};
  PortArgument argument{.kind = PortArgument::Kind::address, .name = name, .displacement = pointee.offset};
  if (pointee.kind == Pointee::Kind::argument) argument.target = pointee.slot;
  for (std::size_t n = 0; n < plan.slots().size() && !argument.target; ++n) {
    const Slot& field = plan.slots()[n];
    const Place& place = plan.parameters()[field.first].place;
    if (place.kind != Place::Kind::storage || pointee.address - place.address >= field.size) continue;
    argument.target = n;
    argument.displacement = pointee.address - place.address;
  }
  return argument;
}

}  // namespace

Signature::Signature(const Plan& plan, bool port_bits) : record_size(plan.record_size()) {
  if (plan.slots().size() > most_arguments)
    throw Error(fmt::format("a port takes at most {} arguments", most_arguments));
  if (plan.result() != nullptr) result = field_of(*plan.result(), port_bits);
  for (const auto& slot : plan.slots()) {
    arguments.push_back(slot.pointee ? address_argument(plan, slot.name, *slot.pointee)
                                     : data_argument(plan, slot, port_bits));
    if (arguments.back().kind == PortArgument::Kind::address && !arguments.back().target) {
      notes.push_back(
          fmt::format("In the port, {0} holds a null pointer. With --compare {1} it points to {1}.",
                      slot.name, slot.pointee->name));
    }
  }
}

}  // namespace s360::host
