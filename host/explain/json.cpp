#include "host/explain/json.hpp"

#include <nlohmann/json.hpp>

namespace s360::host {
namespace {

using Json = nlohmann::ordered_json;

Json name_or_null(std::string_view name) { return name.empty() ? Json{} : Json(name); }

Json shape(int value) { return value; }
Json shape(const Exact& value) { return value.decimal(); }
Json shape(const Number& x) { return {{"bits", x.bits()}, {"shortest", x.shortest()}}; }
Json shape(const Deviation& error) { return {{"absolute", error.absolute}, {"ulps", error.units}}; }

template <class T> Json shape(const std::optional<T>& value) { return value ? shape(*value) : Json{}; }

Json shape(const IeeeValue& ieee) {
  return {{"format", ieee.format},     {"kind", ieee.kind},          {"bits", ieee.bits},
          {"shortest", ieee.shortest}, {"exact", shape(ieee.value)}, {"error", shape(ieee.error)}};
}

Json shape(const Representation& form) {
  const Number& x = form.number;
  return {{"format", name_of(x.width())},
          {"kind", form.kind},
          {"bits", x.bits()},
          {"negative", x.negative()},
          {"characteristic", x.characteristic()},
          {"exponent", x.exponent()},
          {"fraction", hex_digits(x.fraction(), x.digits())},
          {"shortest", x.shortest()},
          {"exact", shape(x.value())},
          {"error", shape(form.error)},
          {"ulp", x.unit().nearest_double()},
          {"significant_bits", x.significant_bits()},
          {"wasted_bits", form.wasted_bits},
          {"below", shape(form.below)},
          {"above", shape(form.above)},
          {"normalized", shape(form.normalized)}};
}

Json shape(const WorkedRow& row) {
  return {{"label", row.label}, {"negative", row.negative}, {"characteristic", row.characteristic},
          {"carry", row.carry}, {"fraction", row.fraction}, {"guard", row.guard},
          {"lost", row.lost},   {"total", row.total}};
}

template <class T> Json shape_each(const std::vector<T>& items) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(shape(item));
  return list;
}

}  // namespace

Json as_json(const Number& number) { return shape(number); }

Json as_json(const Anatomy& anatomy) {
  Json json;
  for (const auto& form : anatomy.representations)
    json[std::string{name_of(form.number.width())}] = form.number.bits();
  json["exact"] = shape(anatomy.number.value());
  json["formats"] = shape_each(anatomy.representations);
  json["ieee"] = shape_each(anatomy.ieee);
  return json;
}

Json as_json(const Explanation& explanation) {
  const FloatOperation& operation = explanation.operation;
  Json operands = Json::array();
  if (operation.binary()) operands.push_back(shape(operation.first));
  operands.push_back(shape(operation.second));
  Json steps = Json::array();
  for (const auto& step : explanation.steps) {
    steps.push_back({{"name", step.name}, {"text", step.text}, {"rows", shape_each(step.rows)}});
  }
  return {{"operation", operation.instruction->mnemonic},
          {"title", operation.instruction->title},
          {"operands", operands},
          {"result", explanation.outcome.result.bits()},
          {"shortest", explanation.outcome.result.shortest()},
          {"cc", shape(explanation.outcome.condition_code)},
          {"condition", name_or_null(explanation.condition)},
          {"exception", name_or_null(explanation.exception)},
          {"steps", steps},
          {"exact", shape(explanation.exact)},
          {"error", shape(explanation.error)},
          {"ieee", shape(explanation.ieee)}};
}

}  // namespace s360::host
