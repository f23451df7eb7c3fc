// What each operation code means in one module: an instruction, a directive or a macro.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <unordered_map>

#include "asm/expansion/definitions.hpp"
#include "asm/input/sources.hpp"

namespace s360::assembler {

class Catalog {
 public:
  struct Meaning {
    Operation operation;
    Macro* macro = nullptr;
  };

  Catalog(Sources& sources, FileMacros& file_macros, Reporter& reporter)
      : sources_(&sources), file_macros_(&file_macros), reporter_(&reporter) {}

  // The source's definitions come first, then the language's own operations, then the libraries.
  std::optional<Meaning> find(const std::string& name);
  void define(Macro macro);
  // OPSYN. With no meaning, the name is forgotten.
  void rename(const std::string& name, const std::optional<Meaning>& meaning) { meanings_[name] = meaning; }

  Problem unknown_operation(const SourceStatement& statement);

 private:
  std::optional<Meaning> load(const std::string& name);

  Sources* sources_;
  FileMacros* file_macros_;
  Reporter* reporter_;
  std::unordered_map<std::string, std::optional<Meaning>> meanings_;
  std::deque<Macro> macros_;
};

}  // namespace s360::assembler
