// Macro definitions, and the runs of statements within which AIF and AGO branch.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "asm/syntax/diagnostics.hpp"
#include "asm/syntax/statement.hpp"

namespace s360::assembler {

// The open code, or a macro's statements after its prototype, up to and including its MEND.
class Body {
 public:
  Body(const SourceStatements& statements, std::size_t begin, std::size_t end)
      : statements_(&statements), begin_(begin), end_(end) {}

  [[nodiscard]] const SourceStatements& statements() const { return *statements_; }
  [[nodiscard]] std::size_t begin() const { return begin_; }
  [[nodiscard]] std::size_t end() const { return end_; }

  // Where the label, external or sequence symbol first stands, outside inner definitions.
  std::optional<std::size_t> find(const std::string& label);
  // That statement, as far as it can be known before it is reached.
  std::optional<Item> preview(const std::string& label);
  // The line on which the label stands a second time.
  std::optional<int> repetition(const std::string& label);
  void forget_repetition(const std::string& label) { repetitions_.erase(label); }
  std::vector<std::string> labels();

  struct Declaration {
    Directive directive;
    bool array;
  };
  // The first LCLx or GBLx of the name, whether it is reached or not.
  std::optional<Declaration> declaration(const std::string& name);

 private:
  const std::unordered_map<std::string, std::size_t>& index();
  void note_declarations(const SourceStatement& statement);
  [[nodiscard]] Operation operation_named(const std::string& name) const;

  const SourceStatements* statements_;
  std::size_t begin_;
  std::size_t end_;
  std::optional<std::unordered_map<std::string, std::size_t>> index_;
  std::map<std::string, int> repetitions_;
  std::map<std::string, Declaration> declarations_;
  std::map<std::string, Operation> synonyms_;
};

struct Macro {
  struct Keyword {
    std::string name;
    std::string standard_value;
  };

  Body body;
  std::string name;
  std::string label;                    // the parameter in the name field, if any
  std::vector<std::string> positional;  // an empty name only holds a place
  std::vector<Keyword> keywords;
  bool built_in = false;
};

// What the modules of a file have defined so far, which serves the later ones as a library.
struct FileMacros {
  std::map<std::string, Macro> by_name;
  std::map<std::string, Macro> of_this_module;
  bool are_members = false;  // the file holds them as a library's, so they come before the built-in ones
};

// The index of the MEND that matches the MACRO at `at`, or the number of statements if there is none.
std::size_t find_mend(const SourceStatements& statements, std::size_t at);

// Reads the definition from the MACRO at `at` to its MEND, reporting any fault.
std::optional<Macro> read_macro(const SourceStatements& statements, std::size_t at, std::size_t mend,
                                Reporter& reporter);

// The prototypes of the definitions in the open code that have a MEND but no MACRO, each with its MEND.
std::map<std::size_t, std::size_t> find_headless(const SourceStatements& open_code);
// Reads a definition from its prototype to its MEND, reporting any fault.
std::optional<Macro> read_from_prototype(const SourceStatements& statements, std::size_t prototype,
                                         std::size_t mend, Reporter& reporter);

}  // namespace s360::assembler
