// Variable symbols: SET symbols, a macro's parameters and the system variables.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "asm/syntax/statement.hpp"

namespace s360::assembler {

struct SetValue {
  std::int32_t number = 0;
  std::string text;
};

struct Variable {
  enum class Kind : std::uint8_t { arithmetic, binary, character, parameter };

  Kind kind = Kind::character;
  bool array = false;
  SetValue value;
  std::map<std::int32_t, SetValue> elements;  // those that have been set

  [[nodiscard]] bool is_number() const { return kind == Kind::arithmetic || kind == Kind::binary; }
};

using Variables = std::unordered_map<std::string, Variable>;

// What a statement such as LCLA or SETB is about.
Variable::Kind kind_of(Directive directive);

// A macro operand as Assembler XF sees it.
struct Shape {
  struct Element {
    std::string text;
    bool written = true;  // in a call, and not made from a SET symbol or by joining; then it has attributes
  };

  bool is_sublist = false;
  std::vector<Element> elements;  // one if it is no sublist

  static Shape of_written(std::string_view text);
  [[nodiscard]] Element element(std::int32_t subscript) const;
};

// The variables of the open code, or of one expansion of a macro. Names lack their ampersand.
class Scope {
 public:
  // What the system variables tell of the macro call. The open code has the defaults.
  struct Call {
    std::string_view macro = "OPEN CODE";
    std::string section;
    std::string_view section_type;
    int index = 0;
    int depth = 0;
    std::vector<std::string> syslist;  // the label, then the positional operands
    std::string counter;
    const Call* outer = nullptr;
    const SourceStatement* origin = nullptr;  // the call in the open code
    bool built_in = false;
    std::map<std::string, Shape> shapes;  // of the operands that were substituted, by name and by position
  };

  Scope(Variables& globals, Call call) : globals_(&globals), call_(std::move(call)) {}

  // Declaring a name again in the same way changes nothing. These throw Problem for a conflict.
  Variable& declare_local(const std::string& name, Variable::Kind kind, bool array);
  // As LCLA, GBLC or one of their kin does.
  void declare(Directive directive, const std::string& name, bool array);

  Variable* find(const std::string& name);
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] const Call& call() const { return call_; }

 private:
  void declare_global(const std::string& name, Variable::Kind kind, bool array);
  Variable* system_variable(const std::string& name);

  Variables* globals_;
  Call call_;
  Variables locals_;
  std::unordered_map<std::string, Variable*> visible_globals_;
};

// The elements of (A,B,C). Other text is a sublist of one, and no text is a sublist of none.
std::vector<std::string_view> sublist(std::string_view text);

}  // namespace s360::assembler
