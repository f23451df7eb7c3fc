#include "host/sweep/linkage.hpp"

namespace s360::host {

Linkage::Linkage(Process& process, Address entry, const Plan& plan)
    : process_(process), entry_(entry), plan_(plan) {
  begin();
}

void Linkage::begin() {
  std::vector<Bytes> arguments;
  for (const auto& slot : plan_.slots()) {
    const std::uint8_t* first = plan_.blank().data() + slot.offset;
    if (slot.role == Parameter::Role::argument) arguments.emplace_back(first, first + slot.size);
  }
  frame_ = process_.begin_call(entry_, arguments);
  for (const auto& parameter : plan_.parameters()) {
    if (parameter.role == Parameter::Role::setting) put(parameter, plan_.blank().data());
  }
}

Address Linkage::address_of(const Parameter& parameter) const {
  return parameter.place.kind == Place::Kind::storage ? parameter.place.address
                                                      : arguments() + static_cast<Address>(parameter.offset);
}

void Linkage::put(const Parameter& parameter, const std::uint8_t* record) {
  if (parameter.role == Parameter::Role::argument || parameter.place.kind == Place::Kind::storage) {
    process_.cpu().storage.write(address_of(parameter), parameter.in(record));
  } else if (parameter.role == Parameter::Role::setting) {
    set_register(process_.cpu(), parameter.place.name, parameter.value.type, parameter.in(record));
  }
}

void Linkage::put(const std::uint8_t* record) {
  for (const auto& parameter : plan_.parameters()) {
    if (parameter.swept) put(parameter, record);
  }
}

void Linkage::follow(std::uint8_t* record) {
  begin();
  put(record);
  for (const auto& parameter : plan_.parameters()) {
    if (parameter.role == Parameter::Role::compared && parameter.place.kind == Place::Kind::storage)
      process_.cpu().storage.read(parameter.place.address,
                                  {record + parameter.offset, parameter.value.bytes.size()});
  }
}

void Linkage::take_arguments(std::uint8_t* record) const {
  process_.cpu().storage.read(arguments(), {record, plan_.arguments_size()});
}

void Linkage::take_results(std::uint8_t* record) const {
  const emu::Cpu& cpu = process_.cpu();
  if (const Parameter* result = plan_.result())
    read_return_value(result->value, cpu.gpr[0], cpu.fpr[0], record + result->offset);
  const auto& parameters = plan_.parameters();
  for (auto at = parameters.rbegin(); at != parameters.rend() && at->role == Parameter::Role::compared;
       ++at) {
    const Place& place = at->place;
    const std::span into{record + at->offset, at->value.bytes.size()};
    if (place.kind == Place::Kind::storage) {
      cpu.storage.read(place.address, into);
    } else if (place.kind == Place::Kind::condition_code) {
      read_register({}, cpu.cc, into);
    } else {
      const std::size_t number = place.name.number;
      read_register(place.name, place.name.floating ? cpu.fpr[number / 2] : cpu.gpr[number], into);
    }
  }
}

}  // namespace s360::host
