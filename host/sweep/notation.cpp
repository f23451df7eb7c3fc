#include "host/sweep/notation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <set>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::host {
namespace {

constexpr std::string_view numerals = "0123456789";
constexpr std::size_t most_record_fields = 100'000;

std::vector<std::string_view> split_at(std::string_view list, char separator) {
  std::vector<std::string_view> items;
  for (std::size_t at = 0, end = 0; end != std::string_view::npos; at = end + 1) {
    end = list.find(separator, at);
    items.push_back(list.substr(at, end - at));
  }
  return items;
}

bool is_variable(std::string_view item) {
  return item.starts_with('@') || item.find("..") != std::string_view::npos;
}

void round_to_ieee(Constant& value) {
  const Element element{value.type, value.element_length};
  if (!is_float(element.type) || element.length != 8) return;
  for (std::size_t at = 0; at + 8 <= value.bytes.size(); at += 8) {
    // Zeros and unnormalised numbers that a double holds keep their bits.
    const hfp::Long before = float_value({&value.bytes[at], 8});
    if (std::bit_width(before.fraction()) - std::countr_zero(before.fraction()) > 53U &&
        before.fraction() != 0) {
      element.store(hfp::to_double(before), &value.bytes[at]);
    }
  }
}

// Such as A-Z0-9. A span is in the alphabet's order, so it leaves out the gaps in EBCDIC's.
std::set<std::uint8_t> character_set(std::string_view text) {
  std::u32string characters;
  for (text = text.empty() ? " -~" : text; !text.empty();) characters += take_character(text);
  std::set<std::uint8_t> codes;
  for (std::size_t n = 0; n < characters.size(); ++n) {
    const char32_t first = characters[n];
    if (n + 2 < characters.size() && characters[n + 1] == '-') n += 2;
    if (characters[n] < first) throw Error("a span of characters runs upward, as in A-Z");
    for (char32_t character = first; character <= characters[n]; ++character) {
      const auto code = to_ebcdic(character);
      if (!code) throw Error("EBCDIC lacks one of its characters");
      codes.insert(*code);
    }
  }
  return codes;
}

// Such as 00-3F,FF.
std::set<std::uint8_t> byte_set(std::string_view text) {
  std::set<std::uint8_t> codes;
  for (const auto span : split_at(text.empty() ? "00-FF" : text, ',')) {
    const auto ends = split_at(span, '-');
    const Bytes low = parse_argument(fmt::format("X:{}", ends.front())).bytes;
    const Bytes high = parse_argument(fmt::format("X:{}", ends.back())).bytes;
    if (ends.size() > 2 || low.size() != 1 || high.size() != 1 || low[0] > high[0])
      throw Error("a set of bytes is written as in 00-3F,FF");
    for (unsigned code = low[0]; code <= high[0]; ++code) codes.insert(static_cast<std::uint8_t>(code));
  }
  return codes;
}

class FieldParser {
 public:
  FieldParser(const Parameter& parameter, bool ieee_exact, std::vector<Table::Column>& columns)
      : parameter_(parameter), ieee_exact_(ieee_exact), columns_(columns) {}

  // Every copy varies by itself.
  ParsedField parse() {
    const std::string_view text = parameter_.text;
    const auto mark = text.find_first_of(":~");
    parsed_.value = parse_argument(text.substr(0, mark));
    element_ = {parsed_.value.type, parsed_.value.element_length};
    const bool has_length = text.substr(0, mark).find_first_of("Ll") != std::string_view::npos;
    if (!is_float(element_.type) && !is_integer(element_.type) && !has_length)
      throw Error(fmt::format("give it a length, as in {}L8", element_.type));
    if (is_float(element_.type) && element_.length != (element_.type == 'D' ? 8 : 4))
      throw Error("a swept float has its usual length");
    text[mark] == '~' ? parse_set(text.substr(mark + 1)) : parse_items(text.substr(mark + 1));
    return std::move(parsed_);
  }

 private:
  [[nodiscard]] Bytes fixed(std::string_view item) const {
    Constant value = parse_argument(fmt::format("{}L{}:{}", element_.type, element_.length, item));
    if (value.bytes.size() != element_.length) throw Error(fmt::format("{} is not one value", item));
    if (ieee_exact_) round_to_ieee(value);
    return value.bytes;
  }

  Variable& add_variable(Element element, std::size_t index) {
    const bool alone = parsed_.value.bytes.size() == element.length;
    return parsed_.variables.emplace_back(
        Variable{alone ? parameter_.name : fmt::format("{}({})", parameter_.name, index + 1), element,
                 parameter_.offset + (index * element.length)});
  }

  void parse_items(std::string_view list) {
    const auto items = element_.numeric() ? split_at(list, ',') : std::vector{list};
    const std::size_t count = items.size() * (parsed_.value.bytes.size() / element_.length);
    if (count > emu::Storage::size / element_.length) throw Error("it is larger than the 16 MiB of storage");
    parsed_.value.bytes.assign(count * element_.length, 0);
    // The copies share their range, with its table of edges.
    std::vector<std::shared_ptr<const Range>> ranges(items.size());
    for (std::size_t n = 0; n < count; ++n) {
      const std::string_view item = items[n % items.size()];
      if (!is_variable(item)) {
        const Bytes bytes = fixed(item);
        std::copy(bytes.begin(), bytes.end(), &parsed_.value.bytes[n * element_.length]);
      } else if (item.starts_with('@')) {
        add_variable(element_, n).column = add_column(std::string{item.substr(1)});
      } else {
        auto& range = ranges[n % items.size()];
        if (!range) range = std::make_shared<Range>(item, element_, ieee_exact_);
        add_variable(element_, n).range = range;
      }
    }
  }

  std::size_t add_column(const std::string& name) {
    const bool by_position = name.find_first_not_of(numerals) == std::string::npos && name.size() < 9;
    if (by_position && std::stoul("0" + name) == 0)
      throw Error("after @ comes a column's heading, or its number from 1");
    columns_.push_back({by_position ? CsvColumn{{}, std::stoul(name)} : CsvColumn{{name}}, element_});
    return columns_.size() - 1;
  }

  // set = value "|" value {"|" value} | digits ".." digits | characters | bytes
  void parse_set(std::string_view set) {
    Element each = element_;
    std::vector<Bytes> choices;
    const bool counted = set.find("..") != std::string_view::npos &&
                         set.find_first_not_of("0123456789./") == std::string_view::npos;
    if (set.find('|') != std::string_view::npos) {
      for (const auto word : split_at(set, '|')) choices.push_back(choice(word));
    } else if (element_.type == 'C' && counted) {
      each.type = Element::digits;
    } else if (element_.type == 'C' || element_.type == 'X') {
      each.length = 1;
      for (const auto code : each.type == 'C' ? character_set(set) : byte_set(set)) choices.push_back({code});
    } else {
      throw Error("after ~ come values to choose from, as in F~-1|1; a range is written F:-1..1");
    }
    const auto range =
        choices.empty() ? std::make_shared<Range>(set, each) : std::make_shared<Range>(std::move(choices));
    for (std::size_t n = 0; n < parsed_.value.bytes.size() / each.length; ++n)
      add_variable(each, n).range = range;
  }

  [[nodiscard]] Bytes choice(std::string_view word) const {
    if (word.empty() && element_.type == 'C') return fixed(" ");
    const bool may_be_cut = !is_float(element_.type) && !is_integer(element_.type);
    if (may_be_cut &&
        parse_argument(fmt::format("{}:{}", element_.type, word)).bytes.size() > element_.length)
      throw Error(fmt::format("{} does not fit {} bytes", word, element_.length));
    return fixed(word);
  }

  const Parameter& parameter_;
  bool ieee_exact_;
  std::vector<Table::Column>& columns_;
  Element element_;
  ParsedField parsed_;
};

}  // namespace

std::optional<RecordText> parse_record(std::string_view text) {
  const auto brace = text.find_first_not_of(numerals);
  if (brace == std::string_view::npos || text[brace] != '{') return std::nullopt;
  RecordText record{1, {{}}};
  const auto count = text.substr(0, brace);
  const bool counted =
      brace == 0 ||
      std::from_chars(count.data(), count.data() + count.size(), record.copies).ec == std::errc{};
  // Quotes keep blanks in a field. They are part of a DC operand, and no part of what follows : or ~.
  bool quoted = false;
  for (const char c : text.substr(brace + 1, text.size() - brace - 2)) {
    std::string& field = record.fields.back();
    const auto mark = field.find_first_of(":~'");
    quoted ^= c == '\'';
    if (c == ' ' && !quoted) {
      record.fields.emplace_back();
    } else if (c != '\'' || mark == std::string::npos || field[mark] == '\'') {
      field += c;
    }
  }
  std::erase(record.fields, "");
  const auto nested = [](const std::string& field) { return field.find('{') < field.find_first_of(":~'"); };
  if (!text.ends_with('}') || quoted || record.fields.empty() || record.copies == 0 ||
      std::any_of(record.fields.begin(), record.fields.end(), nested)) {
    throw Error(fmt::format("argument \"{}\": a record is one word, as in '{{F:1 PL4 CL8:NAME}}'", text));
  }
  if (!counted || record.copies > most_record_fields / record.fields.size())
    throw Error(fmt::format("a record and its copies have at most {} fields", most_record_fields));
  return record;
}

bool field_varies(std::string_view text) {
  const auto mark = text.find_first_of(":'~");
  if (mark == std::string_view::npos || text[mark] == '\'') return false;
  if (text[mark] == '~') return true;
  const std::string type = upper(text.substr(text.find_first_not_of(numerals), 1));
  const std::string_view value = text.substr(mark + 1);
  if (!Element{type[0]}.numeric()) return value.starts_with('@');
  const auto items = split_at(value, ',');
  return std::any_of(items.begin(), items.end(), is_variable);
}

ParsedField parse_field(const Parameter& parameter, bool ieee_exact, std::vector<Table::Column>& columns) {
  if (!field_varies(parameter.text)) {
    Constant value = parse_argument(parameter.text);
    if (ieee_exact) round_to_ieee(value);
    return {std::move(value)};
  }
  try {
    return FieldParser(parameter, ieee_exact, columns).parse();
  } catch (const Error& error) {
    throw Error(fmt::format("in the sweep \"{}\": {}", parameter.text, error.what()));
  }
}

}  // namespace s360::host
