// The catalogued procedures that every installation had, and the expansion of procedures into plain steps.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/job/statements.hpp"

namespace s360::host::jcl {

// The cards of a built-in procedure, or none.
std::vector<std::string> built_in_procedure(const std::string& name);

// A DD statement, or one that is concatenated to it.
struct Definition {
  Operands operands;
  std::optional<Cards> data;
  int line = 0;
};

struct NamedDefinitions {
  std::string name;
  std::vector<Definition> parts;
};

struct ExpandedStep {
  std::string caller;  // the name of the EXEC that called its procedure
  std::string name;
  int call = 0;           // which call of a procedure it came from; 0 for none
  bool prepares = false;  // a built-in procedure's compiler or linkage editor
  int line = 0;
  Operands operands;
  std::vector<NamedDefinitions> definitions;
};

struct ExpandedJob {
  Statement job;
  std::vector<NamedDefinitions> definitions;  // before the first step: JOBLIB
  std::vector<ExpandedStep> steps;
};

// Symbols are replaced, and overrides applied. Throws JclError.
ExpandedJob expand_procedures(const std::vector<Statement>& statements);

}  // namespace s360::host::jcl
