#include "tools/cli/calling/call_json.hpp"

namespace s360::cli {

Json call_json(const host::Plan& plan, const std::uint8_t* record) {
  Json json{{"args", Json::array()}};
  if (const host::Parameter* result = plan.result())
    json["returns"] = constant_json(result->value, result->in(record));
  for (const auto& slot : plan.slots()) {
    const host::Constant whole = plan.value_of(slot, record);
    Json value = constant_json(whole, whole.bytes);
    for (const auto& field : plan.parameters(slot)) {
      if (slot.record) value["fields"].push_back(constant_json(field.value, field.in(record)));
    }
    if (slot.role == host::Parameter::Role::argument) {
      json["args"].push_back(std::move(value));
    } else {
      json[slot.role == host::Parameter::Role::setting ? "set" : "compared"][slot.name] = std::move(value);
    }
  }
  return json;
}

}  // namespace s360::cli
