#include "host/explain/json.hpp"

#include <nlohmann/json.hpp>

namespace s360::host {
namespace {

using Json = nlohmann::ordered_json;

Json name_or_null(std::string_view name) { return name.empty() ? Json{} : Json(name); }

Json shape(int value) { return value; }
Json shape(std::size_t value) { return value; }
Json shape(double value) { return value; }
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

Json shape(const Passage& passage) {
  return {{"name", passage.name}, {"text", passage.text}, {"table", passage.table}};
}

Json shape(const Effect& effect) {
  return {{"place", effect.place}, {"hex", effect.hex}, {"value", name_or_null(effect.value)}};
}

Json shape(const Reading& reading) {
  return {{"bits", name_or_null(reading.bits)},
          {"shortest", name_or_null(reading.shortest)},
          {"error", shape(reading.error)},
          {"relative_error", shape(reading.relative_error)},
          {"digits", shape(reading.digits)},
          {"lost", reading.lost},
          {"note", name_or_null(reading.note)},
          {"instruction", reading.instruction.empty() ? Json{} : Json(reading.instruction)}};
}

template <class T> Json by_format(Json json, const ByFormat<T>& values) {
  for (std::size_t n = 0; n < values.size(); ++n) json[std::string{format_names.at(n)}] = shape(values.at(n));
  return json;
}

Json shape(const CalculatedStep& step) {
  return by_format({{"text", step.text}, {"exact", name_or_null(step.exact)}}, step.readings);
}

Json shape(const Drift& drift) {
  Json samples = Json::array();
  for (const auto& sample : drift.samples)
    samples.push_back(
        by_format({{"count", sample.count}, {"exact", name_or_null(sample.exact)}}, sample.readings));
  return {{"counter", name_or_null(drift.counter)}, {"text", drift.text}, {"samples", samples}};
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
  json["hint"] = name_or_null(anatomy.hint);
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

Json as_json(const Walkthrough& walk) {
  return {{"operation", walk.mnemonic},
          {"title", walk.title},
          {"text", walk.text},
          {"summary", walk.summary},
          {"steps", shape_each(walk.steps)},
          {"float", walk.floating ? as_json(*walk.floating) : Json{}},
          {"changes", shape_each(walk.changes)},
          {"cc", shape(walk.condition_code)},
          {"condition", name_or_null(walk.condition)},
          {"exception", name_or_null(walk.exception)},
          {"cause", name_or_null(walk.cause)},
          {"next", walk.next}};
}

Json as_json(const Calculation& calculation) {
  return {{"result", shape(calculation.steps.back())},
          {"steps", shape_each(calculation.steps)},
          {"worst", by_format(Json::object(), calculation.worst)},
          {"loops", shape_each(calculation.drifts)},
          {"hint", name_or_null(calculation.hint)}};
}

}  // namespace s360::host
