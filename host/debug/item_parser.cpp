// The language in which the debugger's user names an item.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"
#include "host/debug/scope.hpp"

namespace s360::host {
namespace {

using Kind = Item::Kind;

std::optional<std::uint32_t> whole_number(std::string_view digits, int base) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc{} || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

std::optional<Item> register_named(std::string_view name) {
  if (name == "CC") return Item{"CC", Kind::condition_code, 0, 'F', 1};
  const auto digits = std::min(name.find_first_of("0123456789"), name.size());
  const auto prefix = name.substr(0, digits);
  const auto number = whole_number(name.substr(digits), 10);
  if (!number) return std::nullopt;
  if (prefix == "R" && *number < 16) return Item{std::string{name}, Kind::gpr, *number};
  if ((prefix == "F" || prefix == "FR") && *number <= 6 && *number % 2 == 0) {
    return Item{std::string{name}, Kind::fpr, *number, 'D', 8};
  }
  return std::nullopt;
}

class Parser {
 public:
  Parser(std::string_view text, const Scope& scope) : text_(upper(text)), scope_(scope) {
    std::erase_if(text_, [](char c) { return c == ' ' || c == '\t'; });
    rest_ = text_;
  }

  // item = ["*"] element {("+" | "-") element} ["(" element ")"]
  Item item() {
    const bool indirect = take('*');
    Item result = element();
    for (bool plus = false; (plus = take('+')) || take('-');) {
      const Item other = element();
      const Address offset = other.address(scope_.cpu);
      if (plus && result.kind == Kind::storage && other.kind == Kind::storage)
        throw Error(fmt::format("{} would add two addresses; name each by itself to see its value", text_));
      const bool distance = !plus && other.kind == Kind::storage;
      result = moved(result, plus ? offset : -offset);
      if (distance) result = {"", Kind::constant, result.where};
    }
    if (take('(')) {
      take(',');
      const Item base = element();
      expect(')');
      const bool numbered = base.kind == Kind::constant && base.where < 16;
      if (base.kind != Kind::gpr && !numbered)
        throw Error("a general register belongs between the parentheses");
      if (result.kind == Kind::constant) result = {"", Kind::storage, result.where};
      result = moved(result, scope_.cpu.gpr[base.where]);
    }
    if (!rest_.empty()) throw Error(fmt::format("cannot make sense of {} in {}", rest_, text_));
    if (indirect && result.kind != Kind::storage)
      result = {"", Kind::storage, result.address(scope_.cpu) & emu::address_mask};
    result.name = text_.substr(text_.starts_with('$') ? 1 : 0);
    return result;
  }

 private:
  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void expect(char c) {
    if (!take(c)) throw Error(fmt::format("{} is missing in {}", c, text_));
  }

  [[nodiscard]] Item moved(Item from, std::uint32_t offset) const {
    if (from.kind == Kind::constant) return {"", Kind::constant, from.where + offset};
    if (from.kind != Kind::storage) from = {"", Kind::storage, from.address(scope_.cpu)};
    from.where = (from.where + offset) & emu::address_mask;
    from.count = 1;
    return from;
  }

  // subscript = term {("+" | "-") term}, of their values
  std::uint32_t subscript() {
    const auto value = [&] { return static_cast<std::uint32_t>(signed_value(term().read(scope_.cpu))); };
    std::uint32_t sum = value();
    for (bool plus = false; (plus = take('+')) || take('-');) sum += plus ? value() : -value();
    return sum;
  }

  // subscripts = subscript {"," subscript} ")", from 1, and with the first varying fastest
  Item subscripted(const Item& array) {
    std::uint32_t offset = 0;
    std::uint32_t stride = array.length;
    std::uint32_t elements = 1;
    for (std::size_t n = 0; n < array.extents.size(); ++n) {
      if (n > 0) expect(',');
      if (stride == 0)
        throw Error(fmt::format("{0} has adjustable dimensions, so count its elements from 0, as in {0}[7]",
                                array.name));
      offset += stride * (subscript() - 1);
      stride *= array.extents[n];
      elements *= std::max(array.extents[n], 1U);
    }
    expect(')');
    const std::uint32_t parts = std::max(array.count / std::max(elements, 1U), 1U);  // of a complex number
    Item element = moved(array, offset * parts);
    element.count = parts;
    return element;
  }

  // element = term ["[" term "]" | "(" subscripts]
  Item element() {
    Item array = term();
    if (!array.extents.empty() && take('(')) return subscripted(array);
    if (!take('[')) return array;
    if (array.kind != Kind::storage)
      throw Error(fmt::format("{} is not in storage, so it has no elements", array.name));
    const Address index = term().address(scope_.cpu);
    expect(']');
    return moved(array, index * array.length);
  }

  // term = number | register | name
  Item term() {
    const auto word = rest_.substr(0, rest_.find_first_of("+-()[],"));
    rest_.remove_prefix(word.size());
    if (word.empty()) throw Error("a label, a register or a number is missing");
    if (const auto value = number(word)) return {std::string{word}, Kind::constant, *value};

    const auto label = scope_.find(word);
    // A field may be named like a register, but R3 EQU 3 means the register.
    if (label && label->kind == Kind::storage) return *label;
    const auto bare = word.substr(word.starts_with('$') ? 1 : 0);
    if (auto found = register_named(bare)) return *found;
    if (label) return *label;
    if (bare == "PC")
      return {"PC", Kind::storage, scope_.cpu.address, 'I',
              emu::instruction_length(scope_.cpu.storage[scope_.cpu.address])};
    throw Error(fmt::format("there is no label or register {}{}", word, did_you_mean(word, scope_.names())));
  }

  static std::optional<std::uint32_t> number(std::string_view word) {
    if (word.starts_with("0X")) return whole_number(word.substr(2), 16);
    if (word.size() > 2 && word.starts_with("X'") && word.ends_with('\''))
      return whole_number(word.substr(2, word.size() - 3), 16);
    return whole_number(word, 10);
  }

  std::string text_;
  std::string_view rest_;
  const Scope& scope_;
};

}  // namespace

Item find_item(std::string_view text, const Scope& scope) { return Parser{text, scope}.item(); }

}  // namespace s360::host
