#include "host/job/fortran/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <sstream>
#include <utility>

#include "asm/text/text.hpp"
#include "host/job/fortran/statements.hpp"

namespace s360::host::fortran {
namespace {

constexpr std::size_t tag_size = 8;

std::optional<int> number_in(std::string_view text, int radix = 10) {
  text = trim(text);
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, radix);
  return error == std::errc{} && end == text.data() + text.size() && number >= 0 ? std::optional{number}
                                                                                 : std::nullopt;
}

std::string_view columns(std::string_view line, std::size_t first, std::size_t count) {
  return line.substr(std::min(first, line.size()), count);
}

std::vector<std::string> words_of(const std::string& line) {
  std::vector<std::string> words;
  std::istringstream stream{line};
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

// G's messages are a word or two.
std::string spelt_out(const std::string& code, const std::string& words) {
  static const std::map<int, std::string> longer{
      {1, "the type of this does not fit its use, as when SQRT is given what DSQRT takes"},
      {2, "this statement has no number, and nothing leads to it"},
      {3, "a name has at most six characters"},
      {4, "a comma is missing"},
      {5, "this statement number cannot be used so, as when GO TO names a FORMAT"},
      {6, "another statement has this number"},
      {7, "this name is already in use as something else"},
      {8, "this does not fit the storage that the name was given before"},
      {9, "this statement is out of its order"},
      {10, "this number is out of range"},
      {11, "this name is used as an array, and has no dimensions"},
      {12, "the subscripts do not fit the array"},
      {13, "syntax error"},
      {14, "this value is not of its variable's type"},
      {16, "this statement is not allowed here"},
      {18, "the function takes another number of arguments"},
      {19, "the function is never given a value"},
      {20, "it lies off its boundary in COMMON, or an EQUIVALENCE contradicts the block"},
      {21, "a DO loop does not end"},
      {31, "the routine is too large for G; try --fortran h"},
      {36, "nothing can refer to the number of this statement"},
      {38, "this value is longer than its variable"},
      {39, "the routine needs a RETURN"}};
  const auto found = longer.find(number_in(columns(code, 3, 3)).value_or(0));
  return found != longer.end() ? found->second : lower(words);
}

class ListingReader {
 public:
  explicit ListingReader(const Source& source) : source_(&source) {}

  Findings read(std::string_view printed) && {
    for (const auto& line : split_lines(printed)) {
      const std::string text = utf8_to_latin1(line.substr(line.starts_with('\f') ? 1 : 0));
      if (take_card(text) || take_marks(text) || take_message(text) || take_heading(text) || take_code(text))
        continue;
      take_rest(text);
    }
    return std::move(findings_);
  }

 private:
  enum class Part : std::uint8_t { other, variables, code, names_at_fault, message };

  bool take_card(std::string_view text) {
    if (text.size() < sequence_column + tag_size || text[text.size() - tag_size] != '#') return false;
    const auto line = number_in(text.substr(text.size() - tag_size + 1));
    if (!line) return false;
    if (std::exchange(between_units_, false)) {
      findings_.units.emplace_back();
      lines_.clear();
      code_line_ = 0;
    }
    line_ = *line;
    margin_ = text.size() - tag_size - sequence_column;
    const auto margin = trim(text.substr(0, margin_));
    if (const auto number = number_in(margin.substr(margin.starts_with("ISN") ? 3 : 0)))
      lines_[*number] = line_;
    part_ = Part::other;
    return true;
  }

  // G puts a $ under each fault, and numbers its messages from the left.
  bool take_marks(std::string_view text) {
    if (text.find_first_not_of(" $") != std::string_view::npos) return false;
    if (!trim(text).empty()) marks_.clear();
    for (auto at = text.find('$', margin_); at != std::string_view::npos; at = text.find('$', at + 1))
      marks_.push_back(at - margin_);
    return true;
  }

  bool take_message(const std::string& text) {
    bool found = false;
    for (auto at = text.find("IE"); at != std::string::npos; at = text.find("IE", at + 1)) {
      const std::string code = text.substr(at, 7);
      if (!code.ends_with('I') || !number_in(columns(code, 3, 3)) || code.size() < 7) continue;
      found = true;
      if (code[2] == 'K')
        return take_message_of_h(code, words_of(text.substr(0, at)), trim(text.substr(at + 7)));
      const auto words = columns(text, at + 7, text.find('*', at) - at - 7);
      take_message_of_g(code, at >= 5 ? number_in(text.substr(at - 5, 2)) : std::nullopt,
                        std::string{trim(words)});
    }
    return found;
  }

  void take_message_of_g(const std::string& code, std::optional<int> mark, const std::string& words) {
    if (code == "IEY033I") return;  // a long run of comments is left out of the listing, and that is all
    // The listing gives no level. These are the ones with which G makes the program all the same.
    const bool slight = code <= "IEY005I" || words.find("WRN") != std::string::npos;
    pending_ = source_->diagnostic(slight ? Diagnostic::Severity::warning : Diagnostic::Severity::error,
                                   line_, statement_column + 1, spelt_out(code, words));
    code_ = code;
    part_ = mark ? Part::other : Part::names_at_fault;
    if (const auto n = static_cast<std::size_t>(mark.value_or(0) - 1); n < marks_.size())
      pending_.column = static_cast<int>(
          std::min(marks_[n], trim_right(columns(pending_.card, 0, sequence_column)).size()) + 1);
    add(pending_);
    named_ = false;
  }

  // ISN 0003 IEK052I 08 TEXT, where a LABEL or a NAME may stand for the ISN.
  bool take_message_of_h(const std::string& code, const std::vector<std::string>& place,
                         std::string_view rest) {
    const auto level = number_in(rest.substr(0, 2));
    pending_ = source_->diagnostic(
        level.value_or(8) > 4 ? Diagnostic::Severity::error : Diagnostic::Severity::warning, line_,
        statement_column + 1, lower(trim(rest.substr(level ? std::min<std::size_t>(2, rest.size()) : 0))));
    code_ = code;
    part_ = Part::message;
    const auto number = place.size() == 2 ? number_in(place[1]) : std::nullopt;
    if (number && place[0] == "ISN") {
      // A logical IF takes two numbers, of which one is listed.
      const auto after = lines_.upper_bound(*number);
      add(at_line(after == lines_.begin() ? line_ : std::prev(after)->second));
    } else {
      add(place.size() == 2 ? about(number ? std::to_string(*number) : place[1]) : pending_);
    }
    return true;
  }

  bool take_heading(const std::string& text) {
    const auto has = [&](std::string_view words) { return text.find(words) != std::string::npos; };
    if (has(" PAGE ") || has("SYMBOL    LOCATION") || has("ERROR NO")) return true;
    if (has("*STATISTICS*")) between_units_ = true;
    if (has("COMMON BLOCK /") && has("MAP SIZE")) {
      common_ = trim(columns(text, text.find('/') + 1, 8));
      part_ = Part::variables;
    } else if (has("SCALAR MAP") || has("ARRAY MAP") || has("EQUIVALENCE DATA MAP")) {
      common_.reset();
      part_ = Part::variables;
    } else if (has("STA NUM")) {
      part_ = Part::code;
    } else if (has(" MAP") || has("SUBPROGRAMS CALLED") || has("*OPTIONS") || has("*STATISTICS*")) {
      part_ = Part::other;
    } else {
      return false;
    }
    return true;
  }

  bool take_code(std::string_view text) {
    const auto offset = number_in(columns(text, 3, 6), 16);
    if (part_ != Part::code || !offset || findings_.units.empty()) return false;
    if (const auto listed = lines_.find(number_in(columns(text, 9, 13)).value_or(0)); listed != lines_.end())
      code_line_ = listed->second;
    findings_.units.back().code.push_back(
        {static_cast<std::uint32_t>(*offset), code_line_, trim(columns(text, 33, 8)) != "DC"});
    return true;
  }

  void take_rest(const std::string& text) {
    const auto words = words_of(text);
    if (part_ == Part::message) {
      std::string& message = findings_.diagnostics.back().message;
      message.insert(message.size() - code_.size() - 3, ' ' + latin1_to_utf8(lower(trim(text))));
    }
    for (std::size_t n = 0; part_ == Part::names_at_fault && n < words.size(); ++n) {
      if (!std::exchange(named_, true)) findings_.diagnostics.pop_back();
      add(about(words[n]));
    }
    for (std::size_t n = 0; part_ == Part::variables && n + 1 < words.size() && !findings_.units.empty();
         n += 2) {
      if (const auto offset = number_in(words[n + 1], 16))
        findings_.units.back().variables.push_back({words[n], common_, static_cast<std::uint32_t>(*offset)});
    }
  }

  [[nodiscard]] Diagnostic at_line(int line) const {
    return source_->diagnostic(pending_.severity, line, statement_column + 1, pending_.message);
  }

  // At the unit's first statement with that name or number in it.
  [[nodiscard]] Diagnostic about(const std::string& name) const {
    const std::size_t unit = findings_.units.size() - 1;
    const int line = unit < source_->units.size() ? first_mention(source_->units[unit], name) : 0;
    Diagnostic diagnostic = at_line(line != 0 ? line : line_);
    diagnostic.message = fmt::format("{}: {}", name, diagnostic.message);
    return diagnostic;
  }

  void add(Diagnostic diagnostic) {
    diagnostic.message = fmt::format("{} [{}]", latin1_to_utf8(diagnostic.message), latin1_to_utf8(code_));
    findings_.diagnostics.push_back(std::move(diagnostic));
  }

  const Source* source_;
  Findings findings_;
  Part part_ = Part::other;
  bool between_units_ = true;
  int line_ = 0;              // of the last card listed
  std::size_t margin_ = 0;    // what stands to the left of a card
  std::map<int, int> lines_;  // by the compiler's statement number
  std::vector<std::size_t> marks_;
  std::optional<std::string> common_;
  int code_line_ = 0;
  Diagnostic pending_;  // the last message, which the lines after it may complete
  std::string code_;
  bool named_ = false;
};

}  // namespace

std::string tagged(const Card& card) {
  std::string text = card.text;
  text.resize(sequence_column, ' ');
  return text + fmt::format("#{:07}", card.line);
}

Findings read_listing(std::string_view printed, const Source& source) {
  return ListingReader{source}.read(printed);
}

}  // namespace s360::host::fortran
