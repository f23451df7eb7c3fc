#include "host/job/procedures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

namespace s360::host::jcl {
namespace {

constexpr std::size_t most_steps = 255;
constexpr int deepest_procedure = 15;
constexpr std::size_t most_definitions = 3273;  // in a step, as many as the largest TIOT holds
constexpr std::size_t longest_operands = 65'536;
constexpr std::size_t most_expanded = 64 << 20;

using Symbols = std::map<std::string, std::string>;

// &NAME, with a period after it if more follows. One with no value stays: it may name a temporary data set.
std::string substituted(const Statement& statement, const Symbols& symbols) {
  const std::string& text = statement.operands;
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    if (result.size() > longest_operands)
      throw JclError(statement.line, "the operands pass the limit of 65,536 characters");
    const auto end = text[at] != '&'
                         ? at + 1
                         : std::min(text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$", at + 1),
                                    text.size());
    const bool doubled = at > 0 && text[at - 1] == '&';
    const auto symbol =
        text[at] != '&' || doubled ? symbols.end() : symbols.find(text.substr(at + 1, end - at - 1));
    const bool known = symbol != symbols.end();
    result += known ? symbol->second : text.substr(at, end - at);
    at = end + (known && end < text.size() && text[end] == '.' ? 1 : 0);
  }
  return result;
}

void assign_symbols(Symbols& symbols, const Operands& operands) {
  for (const auto& [key, value] : operands) {
    if (!key.empty()) symbols[key] = unquoted(value);
  }
}

void erase_operand(Operands& operands, std::string_view key) {
  operands.erase(
      std::remove_if(operands.begin(), operands.end(), [&](const Operand& each) { return each.key == key; }),
      operands.end());
}

// An empty value takes the operand away.
void set_operand(Operands& operands, const Operand& operand) {
  erase_operand(operands, operand.key);
  if (!operand.value.empty()) operands.push_back(operand);
}

void override_definition(Definition& old, const Definition& given) {
  const auto names_data = [](const Operand& each) {
    return each.key.empty() || each.key == "DSN" || each.key == "SYSOUT" || each.key == "DDNAME";
  };
  if (std::any_of(given.operands.begin(), given.operands.end(), names_data)) {
    old.operands.erase(std::remove_if(old.operands.begin(), old.operands.end(), names_data),
                       old.operands.end());
    old.data = given.data;
  }
  for (auto operand : given.operands) {
    // Those of DCB are replaced one by one, and the first of a name counts.
    if (const auto* before = find_operand(old.operands, "DCB");
        operand.key == "DCB" && before != nullptr && !operand.value.empty()) {
      const auto inner = [](const std::string& list) {
        return list.starts_with('(') ? list.substr(1, list.size() - 2) : list;
      };
      operand.value = fmt::format("({},{})", inner(operand.value), inner(*before));
    }
    set_operand(old.operands, operand);
  }
  old.line = given.line;
}

class ProcedureExpander {
 public:
  ExpandedJob expand(std::span<const Statement> statements) {
    expand_body(statements, {});
    return std::move(job_);
  }

 private:
  struct Scope {
    Symbols symbols;
    std::string caller;
    int call = 0;
    int depth = 0;
    int built_in_at = 0;  // the line that called a built-in procedure
  };
  // Where the DD statements after an EXEC go.
  struct Target {
    std::size_t first_step = 0;
    std::optional<std::size_t> step;
    bool overrides = false;
    std::string name;      // of the last one
    std::size_t part = 0;  // its place in a concatenation
    std::vector<std::pair<std::size_t, std::string>> seen;
  };

  void expand_body(std::span<const Statement> statements, Scope scope) {
    Target target;
    for (std::size_t n = 0; n < statements.size(); ++n) {
      Statement statement = statements[n];
      if (scope.built_in_at != 0) statement.line = scope.built_in_at;
      statement.operands = substituted(statement, scope.symbols);
      expanded_ += statement.operands.size() + 256;
      if (expanded_ > most_expanded)
        throw JclError(statement.line, "the procedures expand past the limit of 64 MiB");
      const std::string& operation = statement.operation;
      if (operation == "EXEC") {
        target = execute(statement, scope);
      } else if (operation == "DD") {
        define(statement, target);
      } else if (operation == "PROC") {
        n += keep_procedure(statements.subspan(n));
      } else if (operation == "SET") {
        assign_symbols(scope.symbols, split_operands(statement.operands));
      } else {
        other_statement(statement, n + 1 == statements.size());
      }
    }
  }

  void other_statement(const Statement& statement, bool last) {
    const std::string& operation = statement.operation;
    if (operation == "JOB" && job_.job.line == 0 && job_.steps.empty()) {
      job_.job = statement;
    } else if (operation == "JOB" || (operation.empty() && !last)) {
      throw JclError(statement.line, "the job ends here, and more follows; give each job a file of its own");
    } else if (!operation.empty() && operation != "OUTPUT" && operation != "JCLLIB") {
      throw JclError(
          statement.line,
          fmt::format("{} is not a statement that is supported: JOB, EXEC, DD, PROC, PEND and SET are",
                      operation));
    }
  }

  // Returns where its PEND is.
  std::size_t keep_procedure(std::span<const Statement> from) {
    const auto end = std::find_if(from.begin(), from.end(),
                                  [](const Statement& each) { return each.operation == "PEND"; });
    if (end == from.end()) throw JclError(from.front().line, "the procedure has no PEND");
    const auto length = static_cast<std::size_t>(end - from.begin());
    procedures_[from.front().name] = from.first(length);
    return length;
  }

  Target execute(const Statement& statement, const Scope& scope) {
    const Operands operands = split_operands(statement.operands);
    const std::size_t first = job_.steps.size();
    if (find_operand(operands, "PGM") != nullptr) {
      if (first == most_steps)
        throw JclError(statement.line, fmt::format("the job passes the limit of {} steps", most_steps));
      const bool prepares = scope.built_in_at != 0 && statement.name != "GO" && statement.name != "G";
      job_.steps.push_back({scope.caller, statement.name, scope.call, prepares, statement.line, operands});
      return {first, first};
    }
    if (operands.empty() || (!operands.front().key.empty() && operands.front().key != "PROC"))
      throw JclError(statement.line, "EXEC needs PGM= or the name of a procedure");
    if (scope.depth == deepest_procedure)
      throw JclError(statement.line,
                     fmt::format("procedures pass the limit of {} within one another", deepest_procedure));
    call(statement, operands, {scope.symbols, statement.name, ++calls_, scope.depth + 1});
    if (first == job_.steps.size()) throw JclError(statement.line, "the procedure has no steps");
    for (const auto& operand : operands) override_steps(statement, operand, first);
    return {first, first, true};
  }

  void call(const Statement& statement, const Operands& operands, Scope scope) {
    const std::string& name = operands.front().value;
    if (const auto own = procedures_.find(name); own != procedures_.end()) {
      const auto body = own->second;
      assign_symbols(scope.symbols, split_operands(substituted(body.front(), scope.symbols)));
      assign_symbols(scope.symbols, operands);
      return expand_body(body.subspan(1), scope);
    }
    const auto cards = built_in_procedure(name);
    if (cards.empty())
      throw JclError(statement.line,
                     fmt::format("there is no procedure {}; put it in the job, between PROC and PEND", name));
    scope.built_in_at = statement.line;
    expand_body(read_statements(cards), scope);
  }

  std::size_t step_named(const Statement& statement, const std::string& name, std::size_t first) const {
    for (auto n = first; n < job_.steps.size(); ++n) {
      if (job_.steps[n].name == name) return n;
    }
    throw JclError(statement.line, fmt::format("the procedure has no step {}", name));
  }

  // With no step named, COND is every step's, and PARM is the first step's while the others lose theirs.
  void override_steps(const Statement& statement, const Operand& operand, std::size_t first) {
    const auto dot = operand.key.find('.');
    const std::string key = operand.key.substr(0, dot);
    if (key != "PARM" && key != "COND") return;
    if (dot != std::string::npos)
      return set_operand(job_.steps[step_named(statement, operand.key.substr(dot + 1), first)].operands,
                         {key, operand.value});
    for (auto n = first; n < job_.steps.size(); ++n)
      set_operand(job_.steps[n].operands, {key, key == "COND" || n == first ? operand.value : ""});
  }

  void aim(const Statement& statement, Target& target) const {
    if (statement.name.empty()) {
      if (target.name.empty())
        throw JclError(statement.line, "this DD statement has no name, and follows none that has");
      ++target.part;
      return;
    }
    const auto dot = statement.name.find('.');
    if (dot != std::string::npos) {
      if (!target.step) throw JclError(statement.line, "no EXEC statement comes before this");
      target.step = step_named(statement, statement.name.substr(0, dot), target.first_step);
    }
    target.name = statement.name.substr(dot + 1);
    target.part = 0;
    const std::pair key{target.step.value_or(0), target.name};
    if (target.name.empty() || target.name.size() > 8)
      throw JclError(statement.line, "a DD name has 1 to 8 characters");
    if (std::find(target.seen.begin(), target.seen.end(), key) != target.seen.end())
      throw JclError(statement.line, fmt::format("the step has two DD statements named {}", target.name));
    target.seen.push_back(key);
  }

  void define(const Statement& statement, Target& target) {
    aim(statement, target);
    if (target.part + target.seen.size() > most_definitions)
      throw JclError(statement.line,
                     fmt::format("the step passes the limit of {} DD statements", most_definitions));
    if (!target.step && target.name != "JOBLIB" && target.name != "JOBCAT")
      throw JclError(statement.line, "no EXEC statement comes before this");
    Definition given{split_operands(statement.operands), statement.data, statement.line};
    for (auto& operand : given.operands) {
      if (operand.key == "DSNAME") operand.key = "DSN";
    }
    auto& all = target.step ? job_.steps[*target.step].definitions : job_.definitions;
    auto named =
        std::find_if(all.begin(), all.end(), [&](const auto& each) { return each.name == target.name; });
    if (named == all.end()) named = all.insert(all.end(), {target.name});
    if (target.overrides && target.part < named->parts.size())
      return override_definition(named->parts[target.part], given);
    // A statement with no operands keeps the place of a library that our procedures do without.
    if (!target.overrides || !given.operands.empty()) named->parts.push_back(std::move(given));
  }

  ExpandedJob job_;
  std::map<std::string, std::span<const Statement>> procedures_;  // from their PROC statements on
  int calls_ = 0;
  std::size_t expanded_ = 0;
};

}  // namespace

ExpandedJob expand_procedures(const std::vector<Statement>& statements) {
  return ProcedureExpander{}.expand(statements);
}

}  // namespace s360::host::jcl
