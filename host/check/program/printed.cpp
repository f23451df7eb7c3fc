#include "host/check/program/printed.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdlib>

#include "asm/text/ebcdic.hpp"
#include "host/media/lines.hpp"

namespace s360::host {
namespace {

constexpr auto npos = std::string_view::npos;

std::optional<std::string_view> take_line(std::string_view& text) {
  if (text.empty()) return std::nullopt;
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line.substr(0, line.find_last_not_of(" \r") + 1);
}

bool is_among(std::string_view text, std::size_t at, std::string_view characters) {
  return at < text.size() && characters.find(text[at]) != npos;
}

bool is_letter_at(std::string_view text, std::size_t at) {
  return at < text.size() && (text[at] | ' ') >= 'a' && (text[at] | ' ') <= 'z';
}

std::string_view digits_at(std::string_view text, std::size_t at) {
  text.remove_prefix(std::min(at, text.size()));
  return text.substr(0, text.find_first_not_of("0123456789"));
}

struct PrintedNumber {
  std::size_t start = 0;  // after any blanks
  std::size_t end = 0;
  bool real = false;
  bool negative = false;
  bool grouped = false;
  std::string digits;
  long last_place = 0;  // the power of ten of the last digit

  [[nodiscard]] long double value() const {
    return std::strtold(fmt::format("{}{}e{}", negative ? "-" : "", digits, last_place).c_str(), nullptr);
  }
  // The same for equal numbers, however many digits they have.
  [[nodiscard]] std::string canonical() const {
    const std::size_t first = digits.find_first_not_of('0');
    if (first == npos) return "0";
    const std::size_t stop = digits.find_last_not_of('0') + 1;
    return fmt::format("{}{}e{}", negative ? "-" : "", digits.substr(first, stop - first),
                       last_place + static_cast<long>(digits.size() - stop));
  }
};

// exponent = letter [sign] digits | letter " " digit digit | sign digit digit digit
// FORTRAN IV printed the second, and gfortran prints the third. With no point before it, only the like of
// e+10 counts, as 1E10 may be hex.
void read_exponent(std::string_view line, PrintedNumber& number) {
  const bool letter = is_among(line, number.end, number.real ? "DEQdeq" : "Ee");
  const std::size_t sign = number.end + (letter ? 1 : 0);
  const bool has_sign = is_among(line, sign, "+-");
  const bool blank = is_among(line, sign, " ");
  const std::size_t first = sign + (has_sign || blank ? 1 : 0);
  const std::string_view digits = digits_at(line, first);
  const bool fits = letter ? has_sign || (number.real && (!blank || digits.size() == 2))
                           : number.real && has_sign && digits.size() == 3 && digits[0] != '0';
  if (!fits || digits.empty() || digits.size() > 4) return;
  // Digits with a point after them are the next number.
  if ((!letter || blank) && is_among(line, first + digits.size(), ".")) return;
  number.last_place += std::stol(std::string{digits}) * (line[sign] == '-' ? -1 : 1);
  number.end = first + digits.size();
  number.real = true;
}

// Commas group thousands in a column of a report, as ED leaves them. Elsewhere they part the cells of a list.
void read_groups(std::string_view line, PrintedNumber& number) {
  if (number.digits.empty() || number.digits.size() > 3 || !is_among(line, number.start - 1, " $*")) return;
  std::string digits = number.digits;
  std::size_t end = number.end;
  for (; is_among(line, end, ",") && digits_at(line, end + 1).size() == 3; end += 4)
    digits += digits_at(line, end + 1);
  const std::size_t after = end + (is_among(line, end, ".") ? 1 + digits_at(line, end + 1).size() : 0);
  if (end == number.end || (is_among(line, after, ",") && is_among(line, after + 1, "0123456789+-."))) return;
  number.digits = digits;
  number.end = end;
  number.grouped = true;
}

// number = [sign] (digits [groups] ["." [digits]] | "." digits) [exponent]
std::optional<PrintedNumber> number_at(std::string_view line, std::size_t at) {
  PrintedNumber number{at, at + (is_among(line, at, "+-") ? 1 : 0)};
  number.negative = is_among(line, at, "-");
  number.digits = digits_at(line, number.end);
  number.end += number.digits.size();
  read_groups(line, number);
  if (is_among(line, number.end, ".")) {
    const std::string_view fraction = digits_at(line, number.end + 1);
    number.digits += fraction;
    number.last_place = -static_cast<long>(fraction.size());
    number.end += 1 + fraction.size();
    number.real = true;
  }
  if (number.digits.empty()) return std::nullopt;
  read_exponent(line, number);
  return number;
}

// The next number, or an empty one at the line's end. Digits beside a letter, as in R15, belong to the word.
PrintedNumber next_number(std::string_view line, std::size_t at) {
  while (at < line.size()) {
    const auto number = number_at(line, at);
    const bool in_word = number && (is_letter_at(line, at - 1) || is_letter_at(line, number->end));
    if (number && (number->real || !in_word)) return *number;
    at = number ? number->end : at + 1;
  }
  return {line.size(), line.size()};
}

class LineComparer {
 public:
  LineComparer(const Tolerance& tolerance, PrintedComparison& tally) : tolerance_(tolerance), tally_(tally) {}

  // Gives the place and the reason.
  std::optional<LineDifference> compare(std::string_view original, std::string_view port) {
    for (std::size_t at = 0, port_at = 0;;) {
      const PrintedNumber wanted = next_number(original, at);
      const PrintedNumber got = next_number(port, port_at);
      const std::string_view spelling = original.substr(wanted.start, wanted.end - wanted.start);
      const std::string_view port_spelling = port.substr(got.start, got.end - got.start);
      std::string_view text = original.substr(at, wanted.start - at);
      std::string_view port_text = port.substr(port_at, got.start - port_at);
      // A number that is spelt differently takes more or less of its field.
      if (spelling != port_spelling) {
        text = text.substr(0, text.find_last_not_of(' ') + 1);
        port_text = port_text.substr(0, port_text.find_last_not_of(' ') + 1);
      }
      if (text != port_text || spelling.empty() != port_spelling.empty()) {
        const auto* same = std::mismatch(text.begin(), text.end(), port_text.begin(), port_text.end()).second;
        return LineDifference{.port_byte = port_at + static_cast<std::size_t>(same - port_text.begin()),
                              .reason = "The text differs."};
      }
      if (spelling.empty()) return std::nullopt;
      ++tally_.numbers;
      if (const auto how = spelling == port_spelling ? std::nullopt : difference(wanted, got))
        return LineDifference{.port_byte = got.start,
                              .reason = fmt::format("{} and {} {}.", spelling, port_spelling, *how)};
      at = wanted.end;
      port_at = got.end;
      // It may fill its field from the left too, as IBM's zero does.
      if (spelling != port_spelling) {
        at = std::min(original.find_first_not_of(' ', at), original.size());
        port_at = std::min(port.find_first_not_of(' ', port_at), port.size());
      }
    }
  }

 private:
  std::optional<std::string> difference(const PrintedNumber& wanted, const PrintedNumber& got) {
    const bool real = wanted.real || got.real;
    const bool equal = wanted.canonical() == got.canonical();
    const bool lacks_commas =
        wanted.grouped != got.grouped && std::abs((got.grouped ? wanted : got).value()) >= 1000;
    if (lacks_commas || (equal && !real)) return "are spelt differently";
    if (equal) return std::nullopt;
    const long double size = std::abs(wanted.value());
    const long double absolute = std::abs(got.value() - wanted.value());
    const long double unit = std::pow(10.0L, std::min(wanted.last_place, got.last_place));
    // Neither 0.1 nor the tolerance is exact in binary, and 0.1 is within 0.1 of 0.2.
    const auto within = [&](const std::optional<double>& limit, long double scale) {
      return limit.value_or(0) > 0 && std::isfinite(absolute) &&
             absolute <= (*limit * scale * (1 + DBL_EPSILON)) + (2 * LDBL_EPSILON * size);
    };
    const auto relative = static_cast<double>(size == 0 ? HUGE_VALL : absolute / size);
    if (!within(tolerance_.absolute, 1) && !within(tolerance_.relative, size) &&
        !(real && within(tolerance_.ulps, unit)))
      return fmt::format("differ by {:.3g}, which is {:.3g} relative", static_cast<double>(absolute),
                         relative);
    tally_.worst_absolute = std::max(tally_.worst_absolute, static_cast<double>(absolute));
    tally_.worst_relative = std::max(tally_.worst_relative, relative);
    return std::nullopt;
  }

  const Tolerance& tolerance_;
  PrintedComparison& tally_;
};

}  // namespace

PrintedComparison compare_printed(std::string_view original, std::string_view port,
                                  const Tolerance& tolerance) {
  PrintedComparison tally;
  LineComparer comparer(tolerance, tally);
  while (!original.empty() || !port.empty()) {
    const auto wanted = take_line(original);
    const auto got = take_line(port);
    ++tally.lines;
    auto difference = wanted && got ? comparer.compare(*wanted, *got)
                                    : LineDifference{.reason = wanted ? "The port has no such line."
                                                                      : "The original has no such line."};
    if (!difference) {
      ++tally.agree;
    } else if (!tally.first_difference) {
      difference->line = tally.lines;
      difference->original = wanted;
      difference->port = got;
      tally.first_difference = difference;
    }
  }
  return tally;
}

std::string obey_carriage_control(std::string_view text) {
  std::string page;
  while (const auto line = take_line(text))
    append_printed(page, asa_line(utf8_to_ebcdic(line->empty() ? " " : *line)));
  return page;
}

}  // namespace s360::host
