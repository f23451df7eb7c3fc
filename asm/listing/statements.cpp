// The main part of the listing: each card beside its location and object code.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "asm/disassembly/disassembler.hpp"
#include "asm/listing/listing.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::size_t bytes_per_line = 8;

class StatementPrinter {
 public:
  StatementPrinter(const ListedModule& listed, Pages& pages) : listed_(&listed), pages_(&pages) {
    for (const auto& report : listed.reports) flags_.emplace(report.item, &report.diagnostic);
  }

  void print() {
    pages_->begin_part("", "  LOC  OBJECT CODE    ADDR1 ADDR2  STMT   SOURCE STATEMENT");
    const auto& unit = listed_->unit;
    for (const auto& item : unit.items) {
      if (!control(item)) statement(item);
      const auto [first, last] = flags_.equal_range(item.number);
      for (auto flag = first; flag != last; ++flag)
        pages_->print(
            fmt::format("*** {}: {}", upper(severity_name(flag->second->severity)), flag->second->message));
      if (item.operation.directive == Directive::ltorg) pool(next_pool_++);
    }
    pool(next_pool_);
  }

 private:
  struct Options {
    bool on = true;
    bool generated = true;
    bool data = false;
  };

  // Carries out a listing control. Returns whether the statement itself is left out, as TITLE, EJECT and
  // SPACE are.
  bool control(const Item& item) {
    using enum Directive;
    const auto& source = *item.statement;
    const auto directive = item.operation.directive;
    const bool names_print = upper(source.operands).find("PRINT") != std::string::npos;
    if (directive == push && names_print) pushed_.push_back(options_);
    if (directive == pop && names_print && !pushed_.empty()) {
      options_ = pushed_.back();
      pushed_.pop_back();
    }
    if (directive != title && directive != eject && directive != space) return false;
    // One that a branch may name has to stay.
    if (source.label.starts_with('.')) return false;
    catch_up(item);
    if (!shows(item)) return true;
    if (directive == title)
      pages_->set_title(latin1_to_utf8(unescape(std::string_view{source.operands}.substr(
          std::min<std::size_t>(1, source.operands.size()), source.operands.size() - 2))));
    if (directive == eject) pages_->eject();
    if (directive == space) pages_->space(self_defining_value(source.operands).value_or(1));
    return true;
  }

  void set_options(const Item& item) {
    const auto operands = upper(item.statement->operands);
    for (const auto word : split_operands(operands)) {
      if (word == "ON" || word == "OFF") options_.on = word == "ON";
      if (word == "GEN" || word == "NOGEN") options_.generated = word == "GEN";
      if (word == "DATA" || word == "NODATA") options_.data = word == "DATA";
    }
  }

  [[nodiscard]] bool shows(const Item& item) const {
    return flags_.contains(item.number) || (options_.on && (item.caller == nullptr || options_.generated));
  }

  // Prints the cards that conditional assembly skipped. Returns the item's own, if they have not been
  // printed.
  const SourceStatement* catch_up(const Item& item) {
    const auto& open_code = listed_->open_code;
    while (item.caller == nullptr && next_ < open_code.size() &&
           open_code[next_].order <= item.statement->order) {
      const auto& source = open_code[next_++];
      if (source.order == item.statement->order) return &source;
      if (options_.on) cards(source, "", "");
    }
    return nullptr;
  }

  void statement(const Item& item) {
    const auto* source = catch_up(item);
    const bool was_shown = shows(item);
    if (item.operation.directive == Directive::print) set_options(item);
    const bool inner_call = item.caller != nullptr && item.operation.directive == Directive::macro_call &&
                            !flags_.contains(item.number);
    if ((!was_shown && !shows(item)) || inner_call) return;

    const auto number = std::to_string(item.number % 1'000'000);
    const auto& code = listed_->code.items[static_cast<std::size_t>(item.number - 1)];
    const auto margin = margin_of(item, code);
    if (source == item.statement) {
      cards(*source, margin, number);
    } else {
      if (source != nullptr) cards(*source, "", "");
      line(margin, number, '+', generated_text(*item.statement));
    }
    more_data(location_of(item), code.bytes);
  }

  // Remarks stop short of the continuation column.
  static std::string generated_text(SourceStatement statement) {
    if (!statement.is_comment() && statement.label.starts_with('.')) statement.label.clear();
    return latin1_to_utf8(statement.text().substr(
        0, std::max<std::size_t>(71, statement.operands_in_text() + statement.operands.size())));
  }

  void cards(const SourceStatement& source, std::string_view margin, std::string_view number) {
    const auto& lines = listed_->files[source.file].lines;
    for (int at = source.line; at <= source.last_line; ++at) {
      const bool first = at == source.line;
      line(first ? margin : "", first ? number : "", source.file == 0 ? ' ' : '=',
           lines[static_cast<std::size_t>(at - 1)]);
    }
  }

  void line(std::string_view margin, std::string_view number, char marker, std::string_view text) {
    pages_->print(fmt::format("{:33}{:>6}{}{}", margin, number, marker, text));
  }

  [[nodiscard]] std::uint32_t location_of(const Item& item) const {
    return item.section < 0 ? 0 : listed_->unit.section(item.section).origin + item.offset;
  }

  static std::string data_margin(std::uint32_t location, const Bytes& bytes, std::size_t from) {
    return fmt::format("{:06X} {}", location + from,
                       to_hex(std::span{bytes}.subspan(from, std::min(bytes_per_line, bytes.size() - from))));
  }

  [[nodiscard]] std::string margin_of(const Item& item, const ObjectCode& code) const {
    const auto address = [&](std::size_t which) {
      return code.addresses[which] ? fmt::format("{:05X}", *code.addresses[which] & 0xFFFFFF) : "";
    };
    const auto directive = item.operation.directive;
    if (directive == Directive::equ || directive == Directive::using_)
      return fmt::format("{:>33}", address(1));
    if (item.section < 0) return "";
    if (directive != Directive::instruction) return data_margin(location_of(item), code.bytes, 0);
    std::string halfwords;
    for (std::size_t at = 0; at < code.bytes.size(); at += 2)
      halfwords += " " + to_hex(std::span{code.bytes}.subspan(at, 2));
    return fmt::format("{:06X}{:15}{:>6}{:>6}", location_of(item), halfwords, address(0), address(1));
  }

  void more_data(std::uint32_t location, const Bytes& bytes) {
    for (auto from = bytes_per_line; options_.data && from < bytes.size(); from += bytes_per_line)
      pages_->print(data_margin(location, bytes, from));
  }

  void pool(std::size_t number) {
    const auto& pools = listed_->unit.pools;
    if (!options_.on || number >= pools.size()) return;
    std::map<std::uint32_t, const Literal*> by_offset;
    for (const auto& literal : pools[number].literals) by_offset.emplace(literal.offset, &literal);
    for (const auto& [offset, literal] : by_offset) {
      const auto bytes = listed_->code.literals.find(literal);
      if (bytes == listed_->code.literals.end()) continue;
      const auto location = listed_->unit.section(pools[number].section).origin + offset;
      line(data_margin(location, bytes->second, 0), "", ' ',
           std::string(15, ' ') + latin1_to_utf8(literal->text));
      more_data(location, bytes->second);
    }
  }

  const ListedModule* listed_;
  Pages* pages_;
  std::multimap<int, const Diagnostic*> flags_;
  Options options_;
  std::vector<Options> pushed_;
  std::size_t next_ = 0;  // the first statement of the open code that has not been printed
  std::size_t next_pool_ = 0;
};

}  // namespace

void print_statements(const ListedModule& listed, Pages& pages) { StatementPrinter{listed, pages}.print(); }

}  // namespace s360::assembler
