// Sequence numbers to the left of the cards, as editors and line printers put them.
#include <algorithm>
#include <span>

#include "asm/input/cards.hpp"
#include "asm/input/deck.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

// Job control is often put around a numbered deck afterwards.
bool needs_no_number(const std::string& line) { return line.empty() || line.starts_with('/'); }

// The columns that hold the numbers.
class NumberField {
 public:
  explicit NumberField(const std::string& line)
      : width_(std::min(line.find_first_not_of(decimal_digits, line.find_first_not_of(' ')), line.size())) {}

  [[nodiscard]] std::string_view number(std::string_view line) const { return line.substr(0, width_); }

  [[nodiscard]] bool fits(const std::string& line) const {
    if (needs_no_number(line)) return true;
    return width_ > 0 && line.size() >= width_ && is_digit(line[width_ - 1]) &&
           trim(number(line)).find_first_not_of(decimal_digits) == std::string_view::npos;
  }

  // Only a printed listing has generated statements and literal pools.
  [[nodiscard]] bool is_generated(const std::string& line) const {
    return rest(line).starts_with('+') || trim(rest(line)).starts_with('=');
  }

  [[nodiscard]] bool is_end(const std::string& line) const {
    const auto card = split_card(trim(rest(line)));
    return upper(card.label) == "END" && !find_operation(card.operation);
  }

  // The blanks between the number and the card: the least indentation, if that is the name field's.
  [[nodiscard]] std::size_t gap(std::span<const std::string> lines) const {
    auto least = std::string_view::npos;
    bool named = false;
    for (const auto& line : lines) {
      const auto indent = rest(line).find_first_not_of(' ');
      if (indent == std::string_view::npos || indent > least) continue;
      const auto card = split_card(rest(line).substr(indent));
      named = (named && indent == least) || card.is_comment() || card.label.starts_with("//") ||
              (find_operation(card.operation) && !find_operation(upper(card.label)));
      least = indent;
    }
    return named ? least : std::min<std::size_t>(least, 1);
  }

  void strip(std::span<std::string> lines) const {
    const auto margin = width_ + gap(lines);
    for (auto& line : lines) {
      if (!needs_no_number(line)) line.erase(0, margin);
    }
  }

 private:
  [[nodiscard]] std::string_view rest(const std::string& line) const {
    return needs_no_number(line) ? std::string_view{} : std::string_view{line}.substr(width_);
  }

  std::size_t width_;
};

}  // namespace

bool strip_left_numbers(std::vector<std::string>& lines) {
  const auto first = std::find_if_not(lines.begin(), lines.end(), needs_no_number);
  if (first == lines.end()) return false;
  const NumberField field{*first};
  const auto unnumbered =
      std::find_if_not(first, lines.end(), [&](const auto& line) { return field.fits(line); });
  const auto is_end = [&](const auto& line) { return field.is_end(line); };
  const auto first_end = std::find_if(first, unnumbered, is_end);
  if (std::any_of(first, first_end, [&](const auto& line) { return field.is_generated(line); })) return false;

  auto stop = lines.end();
  if (first_end == unnumbered) {
    // With no END to go by, the numbers could be a listing's locations, unless a name touches one.
    if (unnumbered != lines.end() || field.gap(lines) != 0) return false;
  } else {
    // Data may begin with numbers of its own, so it is numbered only if all of it goes on from the source.
    const auto data = std::find_if(std::make_reverse_iterator(unnumbered), lines.rend(), is_end).base();
    const auto card = std::find_if_not(data, lines.end(), needs_no_number);
    if (unnumbered != lines.end() || (card != lines.end() && field.number(*card) <= field.number(data[-1])))
      stop = data;
  }
  field.strip(std::span{lines}.first(static_cast<std::size_t>(stop - lines.begin())));
  return true;
}

}  // namespace s360::assembler
