// One module while it is being assembled: its statements, sections, symbols and literals.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "asm/syntax/limits.hpp"
#include "asm/syntax/statement.hpp"
#include "asm/syntax/system.hpp"

namespace s360::assembler {

// A number plus the origins of some sections. With none it is absolute, and with one, counted once,
// relocatable.
struct Value {
  struct Term {
    int section;
    int count;
    bool operator==(const Term&) const = default;
  };

  std::int32_t number = 0;
  boost::container::small_vector<Term, 1> terms;  // ordered by section

  static Value at(int section, std::uint32_t offset) {
    return {static_cast<std::int32_t>(offset), {{section, 1}}};
  }
  [[nodiscard]] bool absolute() const { return terms.empty(); }
  [[nodiscard]] bool relocatable() const { return terms.size() == 1 && terms.front().count == 1; }
  [[nodiscard]] int section() const { return terms.front().section; }
  bool operator==(const Value&) const = default;
};

// Anything that has an origin of its own. An external symbol counts as one.
struct UnitSection {
  enum class Kind : std::uint8_t { control, common, dummy, external, weak_external };

  std::string name;
  Kind kind = Kind::control;
  int line = 0;  // of its first mention
  std::uint32_t origin = 0;
  std::uint32_t size = 0;
  bool labelled = false;        // private code that is empty matters only if a symbol lies in it
  std::uint32_t alignment = 0;  // of a DXD, and of nothing else

  [[nodiscard]] bool occupies_storage() const { return kind == Kind::control || kind == Kind::common; }
  [[nodiscard]] bool is_external() const { return kind == Kind::external || kind == Kind::weak_external; }
};

struct Attributes {
  char type = 'U';  // as T' gives it
  char constant_type = 'U';
  std::uint32_t length = 1;
  int scale = 0;
  std::uint32_t count = 1;

  [[nodiscard]] int integer() const;
  bool operator==(const Attributes&) const = default;
};

struct Definition {
  Value value;
  Attributes attributes;
  const Item* item = nullptr;
  int pass = 0;         // the last layout pass that defined it
  bool faulty = false;  // its definition has been reported, so its uses need not be
  std::vector<int> references;
};

struct Literal {
  const Item* user = nullptr;  // the first to refer to it
  std::size_t at = 0;          // where its equals sign is in that one's operands
  std::string_view text;
  std::uint32_t length = 0;
  std::uint32_t offset = 0;
  std::vector<int> references;
};

struct LiteralPool {
  int section = -1;
  std::vector<Literal> literals;
  std::unordered_map<std::string, std::size_t> by_key;
};

// Assembler XF and the High Level Assembler disagree on the attributes and sublists of macro operands.
struct Dialect {
  bool later = false;  // the module is read as the latter would, since XF would not take it
  const SourceStatement* first_doubt =
      nullptr;  // in the open code: where XF's reading was used, and differed
};

struct Unit {
  explicit Unit(Budget& file_budget) : budget(&file_budget) {}

  Budget* budget;
  const SystemRules* system = &os_rules;
  std::deque<Item> items;
  SourceStatements generated;  // what items point to, if it is not in the source
  std::vector<UnitSection> sections;
  std::unordered_map<std::string, Definition> symbols;
  std::vector<LiteralPool> pools{1};
  int pass = 1;
  Dialect dialect;

  // The number of the section, which is added if it is new.
  int section_named(const std::string& name, UnitSection::Kind kind, const Item& item);
  UnitSection& section(int number) { return sections[static_cast<std::size_t>(number)]; }
  [[nodiscard]] const UnitSection& section(int number) const {
    return sections[static_cast<std::size_t>(number)];
  }
  [[nodiscard]] bool in_dummy_section(const Value& value) const {
    return value.relocatable() && section(value.section()).kind == UnitSection::Kind::dummy;
  }
  [[nodiscard]] const Definition* find(const std::string& name) const;
  // Keeps the label of a statement that has failed, so that its uses are not reported too.
  void mark_faulty(const Item& item);
  // The value as assembled, once sections have their origins.
  [[nodiscard]] std::int32_t address(const Value& value) const;
  [[nodiscard]] std::string undefined_symbol_message(const std::string& name);

 private:
  std::map<std::pair<UnitSection::Kind, std::string>, int> section_numbers_;
  std::size_t names_compared_ = 0;
};

}  // namespace s360::assembler
