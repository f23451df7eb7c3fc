#include "host/explain/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>
#include <map>
#include <optional>
#include <set>

#include "asm/text/text.hpp"
#include "host/explain/number.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

constexpr std::size_t longest_formula = 4000;
constexpr int deepest_formula = 100;
constexpr double most_operations = 1'000'000;
constexpr double cost_of_a_function = 100;

bool is_name_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : text_(text) {}

  Formula parse() && {
    if (text_.size() > longest_formula)
      throw Error(fmt::format("a formula is limited to {} characters", longest_formula));
    formula_.result = statements();
    if (!rest().empty()) expected("an operator, or ; before the next statement");
    return std::move(formula_);
  }

 private:
  using Kind = FormulaStep::Kind;

  // statements = statement {(";" | new line) statement}
  std::size_t statements() {
    const auto separators = [&] {
      bool any = false;
      while (take(";") || take("\n")) any = true;
      return any;
    };
    separators();
    std::size_t last = statement();
    while (separators() && !rest().empty() && !rest().starts_with('}')) last = statement();
    return last;
  }

  // statement = "repeat" count body | "for" name "=" count ".." count body | [name "="] sum
  std::size_t statement() {
    const std::size_t start = position();
    const std::string word = name();
    if (word == "repeat") {
      const std::int32_t times = count();
      if (times < 1) fail("repeat takes a count of at least 1");
      return loop("", 1, times);
    }
    if (word == "for") {
      const std::string counter = name();
      if (counter.empty() || !take("=")) expected("a name and =, as in for k = 1..10");
      const std::int32_t from = count();
      if (!take("..")) expected(".., as in for k = 1..10");
      return loop(counter, from, count());
    }
    if (word.empty() || !take("=")) {
      at_ = start;
      return sum();
    }
    if (loops_ > 0 && inner_counts_.contains(word))
      fail(fmt::format("{} counts an inner loop, so it cannot change", word));
    const std::size_t value = sum();
    FormulaStep& last = formula_.steps[value];
    counts_[word] = last.kind == Kind::number && loops_ == 0 ? whole_number(last.text) : std::nullopt;
    if (last.kind == Kind::apply || last.kind == Kind::load) last.text = since(start);
    add({.kind = Kind::store, .first = value, .variable = variable(word)});
    return value;
  }

  // body = "{" statements "}" | ":" statement
  std::size_t loop(const std::string& counter, std::int32_t from, std::int32_t to) {
    counts_[counter].reset();
    const std::size_t top =
        add({.kind = Kind::loop, .text = counter, .variable = variable(counter), .from = from, .to = to});
    const double times = std::abs(static_cast<double>(to) - from) + 1;
    if (++loops_ > deepest_formula) fail("it is nested too deeply");
    passes_ *= times;
    const bool braces = take("{");
    if (!braces && !take(":")) expected("{ or : before the statements to repeat");
    const std::size_t last = braces ? statements() : statement();
    if (braces && !take("}")) expected("}");
    passes_ /= times;
    --loops_;
    const std::size_t bottom = add({.kind = Kind::end_of_loop, .first = top, .second = last});
    formula_.steps[top].first = bottom;
    return last;
  }

  // count = ["-"] digits | the name of such a number
  std::int32_t count() {
    const bool negative = take("-");
    const std::string word = name();
    const auto value =
        word.empty() ? whole_number(take_while([](char c) { return c >= '0' && c <= '9'; })) : counts_[word];
    if (!value) expected("a whole number of up to 7 digits, or a name that was set to one");
    if (loops_ > 0) inner_counts_.insert(word);
    return negative ? -*value : *value;
  }

  // sum = product {("+" | "-") product}
  std::size_t sum() {
    const std::size_t start = position();
    std::size_t left = product();
    while (rest().starts_with('+') || rest().starts_with('-')) {
      const Operator op = text_[at_++] == '+' ? Operator::add : Operator::subtract;
      left = apply(op, start, left, product());
    }
    return left;
  }

  // product = factor {("*" | "/") factor}
  std::size_t product() {
    const std::size_t start = position();
    std::size_t left = factor();
    while (rest().starts_with('*') || rest().starts_with('/')) {
      const Operator op = text_[at_++] == '*' ? Operator::multiply : Operator::divide;
      left = apply(op, start, left, factor());
    }
    return left;
  }

  // factor = ("+" | "-") factor | primary [("^" | "**") factor]
  std::size_t factor() {
    if (++depth_ > deepest_formula) fail("it is nested too deeply");
    const std::size_t start = position();
    std::size_t value = 0;
    if (take("-")) {
      value = factor();
      value = apply(Operator::negate, start, value, value);
    } else if (take("+")) {
      value = factor();
    } else {
      value = primary();
      if (take("^") || take("**")) value = apply(Operator::power, start, value, factor());
    }
    --depth_;
    return value;
  }

  // primary = number | bits | name | function "(" sum ["," sum] ")" | "(" sum ")"
  std::size_t primary() {
    const std::size_t start = position();
    if (take("(")) {
      const std::size_t value = sum();
      if (!take(")")) expected(")");
      return value;
    }
    if (take("X'") || take("x'")) {
      take_while([](char c) { return c != '\''; });
      take("'");
      return number(start);
    }
    const std::string word = name();
    if (word.empty()) return decimal(start);
    if (take("(")) return call(word, start);
    if (variables_.contains(word))
      return add({.kind = Kind::load, .text = word, .variable = variables_[word]});
    if (word == "pi") return add({.kind = Kind::pi, .text = word});
    const std::string hint = bare_hex_hint(word);
    at_ = start;
    for (const Function& function : functions()) {
      if (word == function.name) fail(fmt::format("{0} is a function, and is written {0}(x)", word));
    }
    fail(fmt::format("{} has no value yet{}", word, hint.empty() ? "" : "; " + hint));
  }

  std::size_t call(const std::string& word, std::size_t start) {
    std::string names;
    for (const Function& function : functions()) {
      names += fmt::format(" {}", function.name);
      if (word != function.name && word != lower(function.short_entry) && word != lower(function.long_entry))
        continue;
      const std::size_t first = sum();
      if (is_binary(function.op) && !take(",")) expected("a comma and a second argument");
      const std::size_t second = is_binary(function.op) ? sum() : first;
      if (!take(")")) expected(")");
      return apply(function.op, start, first, second);
    }
    at_ = start;
    fail(fmt::format("there is no function {}; there are{}", word, names));
  }

  std::size_t decimal(std::size_t start) {
    const auto digits = [&] { return take_while([](char c) { return is_name_character(c) || c == '.'; }); };
    const std::string word = lower(digits());
    if (word.empty()) expected("a number, a name or (");
    const bool exponent_follows = !word.starts_with("0x") && (word.ends_with('e') || word.ends_with('d'));
    if (exponent_follows && (text_.substr(at_).starts_with('+') || text_.substr(at_).starts_with('-'))) {
      ++at_;
      digits();
    }
    return number(start);
  }

  std::size_t number(std::size_t start) {
    const std::string text = since(start);
    // Beyond hex float's range a decimal still has a value in IEEE. Literal says what is wrong with the rest.
    if (!Exact::from_decimal(text)) static_cast<void>(Literal{text});
    // Most floats in a dump begin so, and few whole numbers of that length do.
    if (formula_.hint.empty() && (text.starts_with('3') || text.starts_with('4')))
      formula_.hint = bare_hex_hint(text);
    return add({.kind = Kind::number, .text = text});
  }

  std::size_t apply(Operator op, std::size_t start, std::size_t first, std::size_t second) {
    const bool squares = op == Operator::power && whole_number(formula_.steps[second].text);
    const bool cheap = op <= Operator::divide || op == Operator::negate || op == Operator::abs;
    work_ += passes_ * (cheap ? 1 : cost_of_a_function / (squares ? 10 : 1));
    return add({.kind = Kind::apply, .text = since(start), .op = op, .first = first, .second = second});
  }

  std::size_t add(FormulaStep step) {
    // Copying a value is not free either.
    work_ += passes_ / 16;
    if (work_ > most_operations) {
      throw Error(fmt::format("a formula is limited to about {} operations; a function counts as {}",
                              most_operations, cost_of_a_function));
    }
    formula_.steps.push_back(std::move(step));
    return formula_.steps.size() - 1;
  }

  std::size_t variable(const std::string& word) {
    const auto [entry, added] = variables_.try_emplace(word, formula_.variables);
    if (added) ++formula_.variables;
    return entry->second;
  }

  static std::optional<std::int32_t> whole_number(std::string_view digits) {
    if (digits.empty() || digits.size() > 7 ||
        digits.find_first_not_of("0123456789") != std::string_view::npos)
      return std::nullopt;
    return std::stoi(std::string{digits});
  }

  std::size_t position() { return at_ = std::min(text_.find_first_not_of(" \t\r", at_), text_.size()); }
  std::string_view rest() { return text_.substr(position()); }
  [[nodiscard]] std::string since(std::size_t start) const {
    return std::string{trim(text_.substr(start, at_ - start))};
  }

  bool take(std::string_view token) {
    if (!rest().starts_with(token)) return false;
    at_ += token.size();
    return true;
  }
  template <class Test> std::string_view take_while(Test test) {
    const std::size_t start = position();
    while (at_ < text_.size() && test(text_[at_])) ++at_;
    return text_.substr(start, at_ - start);
  }
  std::string name() {
    if (rest().empty() || std::isalpha(static_cast<unsigned char>(rest().front())) == 0) return {};
    return lower(take_while(is_name_character));
  }

  [[noreturn]] void fail(const std::string& message) {
    throw Error(fmt::format(
        "{}: {}",
        rest().empty() ? "at the end of the formula" : fmt::format("at character {} of the formula", at_ + 1),
        message));
  }
  [[noreturn]] void expected(std::string_view what) {
    std::string_view next = rest();
    std::string stranger;
    if (!next.empty()) append_utf8(stranger, take_character(next));
    if (stranger.size() > 1 || stranger.find_first_of("!#%&<>[]|") == 0)
      fail(fmt::format("{} has no meaning here; the operators are + - * / ^", stranger));
    fail(fmt::format("expected {}", what));
  }

  std::string_view text_;
  std::size_t at_ = 0;
  Formula formula_;
  std::map<std::string, std::size_t> variables_;
  std::map<std::string, std::optional<std::int32_t>> counts_;  // the variables that can count a loop
  std::set<std::string> inner_counts_;
  int depth_ = 0;
  int loops_ = 0;
  double passes_ = 1;  // how often a step here runs
  double work_ = 0;
};

}  // namespace

std::span<const Function> functions() {
  static constexpr auto list = std::to_array<Function>({
      {"abs", Operator::abs, "", ""},
      {"sqrt", Operator::sqrt, "SQRT", "DSQRT"},
      {"sin", Operator::sin, "SIN", "DSIN"},
      {"cos", Operator::cos, "COS", "DCOS"},
      {"tan", Operator::tan, "TAN", "DTAN"},
      {"cot", Operator::cot, "COT", "DCOT"},
      {"asin", Operator::asin, "ASIN", "DASIN"},
      {"acos", Operator::acos, "ACOS", "DACOS"},
      {"atan", Operator::atan, "ATAN", "DATAN"},
      {"atan2", Operator::atan2, "ATAN2", "DATAN2"},
      {"exp", Operator::exp, "EXP", "DEXP"},
      {"log", Operator::log, "ALOG", "DLOG"},
      {"ln", Operator::log, "ALOG", "DLOG"},
      {"log10", Operator::log10, "ALOG10", "DLOG10"},
  });
  return list;
}

Formula parse_formula(std::string_view text) { return FormulaParser{text}.parse(); }

}  // namespace s360::host
