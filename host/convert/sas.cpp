#include "host/convert/sas.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <string>

#include "asm/text/alignment.hpp"
#include "asm/text/text.hpp"
#include "host/values/values.hpp"

namespace s360::host::convert {
namespace {

bool is_header(Record card, std::string_view kind) {
  const std::string start = fmt::format("HEADER RECORD*******{:<8}HEADER RECORD!!!!!!!", kind);
  return card.size() >= card_size && std::equal(start.begin(), start.end(), card.begin());
}

// The four digits that a header has from `at` on.
std::size_t header_number(Record card, std::size_t at) {
  const std::string text(&card[at], &card[at + 4]);
  std::size_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// A variable's description starts with halfwords: its type, 0, its length and its number. Its name follows.
Field described_variable(Record description, std::size_t offset) {
  const auto type = unsigned_value(description.first(2));
  const auto length = static_cast<std::size_t>(unsigned_value(description.subspan(4, 2)));
  const std::string name{trim(std::string(&description[8], &description[16]))};
  if (!is_field_name(name) || type < 1 || type > 2 || length == 0 || (type == 1 && length > 8))
    throw Error(fmt::format("X'{}' describes no SAS variable", to_hex(description.first(16))));
  return {name, type == 1 ? 'D' : 'C', length, 1, offset};
}

}  // namespace

bool is_member_header(Record card) { return !card.empty() && card[0] == 'H' && is_header(card, "MEMBER"); }

Fields read_sas_headers(const std::function<Record(std::size_t)>& take) {
  const auto expect = [](Record card, std::string_view kind) {
    if (is_header(card, kind)) return card;
    throw Error(fmt::format(
        "it lacks the {} header of a SAS transport file of version 5; give --layout and --skip", kind));
  };
  Record card = take(card_size);
  if (is_header(card, "LIBRARY")) {
    take(std::size_t{2} * card_size);
    card = take(card_size);
  }
  const std::size_t each = header_number(expect(card, "MEMBER"), 74);
  take(std::size_t{3} * card_size);
  const std::size_t count = header_number(expect(take(card_size), "NAMESTR"), 54);
  const Record descriptions = take(round_up(count * each, card_size));
  if (each < 16 || descriptions.size() < count * each) throw Error("its list of variables is cut short");
  Fields fields{.named = true};
  for (std::size_t n = 0; n < count; ++n) {
    fields.all.push_back(described_variable(descriptions.subspan(n * each, each), fields.size));
    fields.size += fields.all.back().length;
  }
  expect(take(card_size), "OBS");
  return checked(fields);
}

}  // namespace s360::host::convert
