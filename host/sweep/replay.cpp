#include "host/sweep/replay.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_variables_described = 8;
constexpr std::size_t longest_text_described = 80;
constexpr std::size_t longest_replay = 4000;
// Standard input cannot be read again, so such a call is spelt out up to what Linux takes in one word.
constexpr std::size_t longest_word = 120'000;

bool reads_back(const std::string& text, ByteView bytes) {
  try {
    const Bytes read = parse_argument(text).bytes;
    return !is_sweep(text) && std::equal(read.begin(), read.end(), bytes.begin(), bytes.end());
  } catch (const Error&) {
    return false;
  }
}

// As the port sees it, which is also how it would be typed.
std::string typed_value(Element element, ByteView bytes) {
  if (element.type == 'D' && element.length == 8) return fmt::format("{}", element.load(bytes.data()));
  return format_value(element.type, bytes);
}

std::string exact_float(Element element, ByteView bytes, Floats floats) {
  std::string decimal = floats == Floats::as_doubles ? typed_value(element, bytes) : "";
  if (!decimal.empty() && decimal.size() < 12) {
    Bytes read = parse_argument(fmt::format("{}:{}", element.type, decimal)).bytes;
    element.store(element.load(read.data()), read.data());
    if (std::equal(read.begin(), read.end(), bytes.begin())) return decimal;
  }
  return "0x" + to_hex(bytes);
}

bool is_one_value_repeated(const Parameter& parameter, const std::uint8_t* record) {
  const ByteView bytes = parameter.in(record);
  return std::equal(bytes.begin() + parameter.value.element_length, bytes.end(), bytes.begin());
}

std::string exact_field(const Parameter& parameter, const std::uint8_t* record, Floats floats) {
  if (!parameter.swept) return parameter.text;
  const Element element = parameter.element();
  const ByteView bytes = parameter.in(record);
  const bool usual = element.length == parse_argument(std::string{element.type}).element_length &&
                     (is_float(element.type) || is_integer(element.type));
  const std::string type =
      usual ? std::string{element.type} : fmt::format("{}L{}", element.type, element.length);
  const std::string copies = parameter.elements() > 1 ? std::to_string(parameter.elements()) : "";
  const bool alike = is_one_value_repeated(parameter, record);

  std::string text = (alike ? copies : "") + type;
  char separator = ':';
  for_elements(parameter.value, alike ? bytes.first(element.length) : bytes, [&](ByteView one) {
    text += std::exchange(separator, ',');
    text +=
        usual && is_float(element.type) ? exact_float(element, one, floats) : format_value(element.type, one);
  });
  if (usual) return text;
  const bool printable = std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; });
  return printable && reads_back(text, bytes) ? text : copies + type + "=" + to_hex(bytes);
}

std::optional<std::string> exact_slot(const Plan& plan, const Slot& slot, const std::uint8_t* record,
                                      Floats floats, std::size_t longest) {
  const auto fields = plan.parameters(slot);
  if (std::none_of(fields.begin(), fields.end(), [](const auto& field) { return field.swept; }))
    return slot.text;
  if (slot.size > 4 * longest && (slot.record || !is_one_value_repeated(fields.front(), record)))
    return std::nullopt;
  if (!slot.record) return exact_field(fields.front(), record, floats);
  std::string text;
  for (const auto& field : fields) {
    std::string exact = exact_field(field, record, floats);
    if (exact.find_first_of(" '") != std::string::npos) {
      exact = fmt::format("{}{}L{}={}", field.elements(), field.value.type, field.value.element_length,
                          to_hex(field.in(record)));
    }
    text += (text.empty() ? "{" : " ") + exact;
  }
  return text + "}";
}

class Description {
 public:
  Description(const Plan& plan, const std::uint8_t* record) : plan_(plan), record_(record) {}

  // The characters of a text or the bytes of a field are shown together.
  void add(const Variable& variable) {
    const Parameter& parameter = plan_.parameters()[variable.parameter];
    if (variable.element == parameter.element())
      return add(variable.name, variable.element, {record_ + variable.offset, variable.element.length});
    const std::size_t index = (variable.offset - parameter.offset) / parameter.value.element_length;
    add(parameter, index, "");
  }

  void add(const Parameter& parameter, std::size_t index, std::string_view suffix) {
    const std::size_t length = parameter.value.element_length;
    add(parameter.element_name(index) + std::string{suffix}, parameter.element(),
        parameter.in(record_).subspan(index * length, length));
  }

  [[nodiscard]] std::string text() const { return text_ + (count_ > most_variables_described ? " ..." : ""); }

 private:
  void add(const std::string& name, Element element, ByteView bytes) {
    if (std::exchange(last_, name) == name || ++count_ > most_variables_described) return;
    const bool cut = bytes.size() > longest_text_described;
    if (cut) bytes = bytes.first(longest_text_described);
    std::string value = typed_value(element, bytes);
    if (element.type == 'C') {
      const bool plain =
          std::all_of(bytes.begin(), bytes.end(), [](auto c) { return c >= 0x40 && c < 0xFF; });
      if (!plain || value.find(' ') != std::string::npos)
        value = plain ? "'" + value + "'" : "X'" + to_hex(bytes) + "'";
    }
    text_ += fmt::format("{}{}={}{}", text_.empty() ? "" : " ", name, value, cut ? "..." : "");
  }

  const Plan& plan_;
  const std::uint8_t* record_;
  std::string text_;
  std::string last_;
  std::size_t count_ = 0;
};

std::vector<std::string> words_of(const Sweep& sweep) {
  std::vector<std::string> words;
  if (!sweep.returns.empty()) words = {"--returns", upper(sweep.returns)};
  for (const auto& text : sweep.registers) words.insert(words.end(), {"--set", text});
  for (const auto& text : sweep.compared) words.insert(words.end(), {"--compare", text});
  words.emplace_back("--");
  words.insert(words.end(), sweep.arguments.begin(), sweep.arguments.end());
  return words;
}

}  // namespace

std::string describe_call(const Plan& plan, const std::uint8_t* record) {
  Description description(plan, record);
  for (const auto& variable : plan.variables()) description.add(variable);
  return plan.variables().empty() ? "the arguments given" : description.text();
}

std::string describe_simplest(const Plan& plan, const std::uint8_t* record) {
  Description description(plan, record);
  bool some_left_out = false;
  for (const auto& variable : plan.variables()) {
    const bool dull = variable.random() && variable.in(record) == variable.range->simplest() &&
                      plan.parameters()[variable.parameter].elements() > 3;
    some_left_out |= dull;
    if (!dull) description.add(variable);
  }
  for (const auto& parameter : plan.parameters()) {
    if (!parameter.valueless || !parameter.swept) continue;
    const ByteView bytes = parameter.in(record);
    const auto at = std::mismatch(bytes.begin(), bytes.end(), parameter.value.bytes.begin()).first;
    if (at != bytes.end())
      description.add(parameter,
                      static_cast<std::size_t>(at - bytes.begin()) / parameter.value.element_length,
                      " beforehand");
  }
  const std::string text = description.text();
  if (!some_left_out) return text.empty() ? "the arguments given" : text;
  return text + (text.empty() ? "all" : ", and all other") + " elements at their simplest";
}

std::optional<std::vector<std::string>> call_words(const Plan& plan, const Sweep& sweep,
                                                   const std::uint8_t* record, Floats floats) {
  const std::size_t longest = sweep.input == "-" ? longest_word : longest_replay;
  if (sweep.keep_state) return std::nullopt;
  Sweep one{.returns = sweep.returns, .compared = sweep.compared};
  std::size_t size = 0;
  for (const auto& slot : plan.slots()) {
    if (slot.role == Parameter::Role::compared) continue;
    const auto text = exact_slot(plan, slot, record, floats, longest);
    size += text ? text->size() : 0;
    if (!text || size > longest) return std::nullopt;
    if (slot.role == Parameter::Role::argument) one.arguments.push_back(*text);
    if (slot.role == Parameter::Role::setting) one.registers.push_back(slot.name + "=" + *text);
  }
  return words_of(one);
}

std::vector<std::string> replay_words(const Plan& plan, const Sweep& sweep, std::uint64_t call,
                                      const std::uint8_t* record) {
  return call_words(plan, sweep, record).value_or(words_for_only(sweep, call));
}

std::vector<std::string> words_for_only(const Sweep& sweep, std::uint64_t call) {
  std::vector<std::string> words{"--only", std::to_string(call), "--seed", std::to_string(sweep.seed)};
  if (sweep.count) words.insert(words.end(), {"--count", std::to_string(*sweep.count)});
  if (!sweep.input.empty()) words.insert(words.end(), {"--input", sweep.input});
  if (sweep.keep_state) words.emplace_back("--keep-state");
  if (sweep.skip_abends) words.emplace_back("--skip-abends");
  const auto rest = words_of(sweep);
  words.insert(words.end(), rest.begin(), rest.end());
  return words;
}

}  // namespace s360::host
