#include "asm/expansion/definitions.hpp"

#include <fmt/core.h>

#include <set>

#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// prototype = [&label] name [parameter {, parameter}];  parameter = &name [= standard value]
void read_prototype(const SourceStatement& prototype, Macro& macro) {
  if (!is_name(prototype.operation))
    throw Problem("the statement after MACRO must give the macro's name", at_operation);
  macro.name = prototype.operation;
  std::set<std::string> seen;
  const auto parameter = [&](std::string_view text, std::size_t at) {
    if (!text.starts_with('&') || !is_name(text.substr(1)))
      throw Problem(fmt::format("a parameter is written &NAME, not {}", text), at);
    auto name = upper(text.substr(1));
    if (!seen.insert(name).second) throw Problem(fmt::format("the parameter {} appears twice", text), at);
    return name;
  };
  if (!prototype.label.empty()) macro.label = parameter(prototype.label, at_label);
  for (const auto operand : split_operands(prototype.operands)) {
    if (operand.empty()) {
      macro.positional.emplace_back();
      continue;
    }
    const auto equals = operand.find('=');
    auto name = parameter(operand.substr(0, equals),
                          static_cast<std::size_t>(operand.data() - prototype.operands.data()));
    if (equals == std::string_view::npos) {
      macro.positional.push_back(std::move(name));
    } else {
      macro.keywords.push_back({std::move(name), std::string{operand.substr(equals + 1)}});
    }
  }
}

bool could_be_prototype(const SourceStatement& statement) {
  if (find_operation(statement.operation).value_or(Operation{}).is_conditional()) return false;
  return statement.operands.starts_with('&') ||
         (statement.operands.empty() && statement.label.starts_with('&'));
}

}  // namespace

const std::unordered_map<std::string, std::size_t>& Body::index() {
  if (index_) return *index_;
  auto& labels = index_.emplace();
  for (auto at = begin_; at < end_; ++at) {
    const auto& statement = (*statements_)[at];
    if (statement.operation == "OPSYN" && is_name(statement.label)) {
      synonyms_.emplace(upper(statement.label), operation_named(upper(statement.operands)));
    } else if (!statement.label.empty() && !statement.label.starts_with('&') &&
               !labels.emplace(upper(statement.label), at).second) {
      repetitions_.emplace(upper(statement.label), statement.line);
    }
    if (statement.operation == "EXTRN" || statement.operation == "WXTRN") {
      for (const auto name : split_operands(statement.operands)) labels.emplace(upper(name), at);
    }
    if (statement.operation.starts_with("LCL") || statement.operation.starts_with("GBL"))
      note_declarations(statement);
    if (statement.operation == "MACRO") at = find_mend(*statements_, at);
  }
  return labels;
}

std::optional<std::size_t> Body::find(const std::string& label) {
  const auto found = index().find(label);
  if (found == index().end()) return std::nullopt;
  return found->second;
}

std::optional<Item> Body::preview(const std::string& label) {
  const auto at = find(label);
  if (!at) return std::nullopt;
  const auto& statement = (*statements_)[*at];
  return Item{&statement, nullptr, operation_named(statement.operation)};
}

Operation Body::operation_named(const std::string& name) const {
  if (is_one_of('&', name)) return {};
  if (const auto synonym = synonyms_.find(name); synonym != synonyms_.end()) return synonym->second;
  return find_operation(name).value_or(Operation{Directive::macro_call});
}

void Body::note_declarations(const SourceStatement& statement) {
  const auto operation = find_operation(statement.operation);
  if (!operation) return;
  for (const auto operand : split_operands(statement.operands)) {
    const auto name = operand.substr(0, operand.find('('));
    if (name.starts_with('&'))
      declarations_.emplace(upper(name.substr(1)), Declaration{operation->directive, name != operand});
  }
}

std::optional<Body::Declaration> Body::declaration(const std::string& name) {
  index();
  const auto found = declarations_.find(name);
  return found == declarations_.end() ? std::nullopt : std::optional{found->second};
}

std::optional<int> Body::repetition(const std::string& label) {
  index();
  const auto found = repetitions_.find(label);
  return found == repetitions_.end() ? std::nullopt : std::optional{found->second};
}

std::vector<std::string> Body::labels() {
  std::vector<std::string> names;
  for (const auto& entry : index()) names.push_back(entry.first);
  return names;
}

std::size_t find_mend(const SourceStatements& statements, std::size_t at) {
  for (int depth = 0; at < statements.size(); ++at) {
    if (statements[at].operation == "MACRO") ++depth;
    if (statements[at].operation == "MEND" && --depth == 0) break;
  }
  return at;
}

std::optional<Macro> read_macro(const SourceStatements& statements, std::size_t at, std::size_t mend,
                                Reporter& reporter) {
  auto prototype = at + 1;
  while (prototype < mend && statements[prototype].is_comment()) ++prototype;
  if (mend == statements.size() || prototype == mend) {
    reporter.error(Item{&statements[at]},
                   Problem(mend == statements.size() ? "this MACRO has no MEND"
                                                     : "this MACRO has no prototype statement",
                           at_operation));
    return std::nullopt;
  }
  return read_from_prototype(statements, prototype, mend, reporter);
}

std::map<std::size_t, std::size_t> find_headless(const SourceStatements& open_code) {
  std::map<std::size_t, std::size_t> found;
  const std::size_t none = open_code.size();
  std::size_t prototype = none;
  for (std::size_t at = 0; at < open_code.size(); ++at) {
    const auto& statement = open_code[at];
    if (statement.operation == "MACRO") {
      at = find_mend(open_code, at);
      prototype = none;
    } else if (statement.operation == "MEND") {
      if (prototype != none) found.emplace(prototype, at);
      prototype = none;
    } else if (prototype == none && could_be_prototype(statement)) {
      prototype = at;
    }
  }
  return found;
}

std::optional<Macro> read_from_prototype(const SourceStatements& statements, std::size_t prototype,
                                         std::size_t mend, Reporter& reporter) {
  Macro macro{Body{statements, prototype + 1, mend + 1}};
  if (!reporter.attempt(Item{&statements[prototype]}, [&] { read_prototype(statements[prototype], macro); }))
    return std::nullopt;
  return macro;
}

}  // namespace s360::assembler
