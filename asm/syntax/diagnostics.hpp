// A stage throws a Problem at the first fault in a statement. The Reporter gives it its place in the source,
// and the assembly goes on with the next statement.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "asm/syntax/source_file.hpp"
#include "asm/syntax/statement.hpp"
#include "s360/assembler.hpp"

namespace s360::assembler {

using Severity = Diagnostic::Severity;
std::string_view severity_name(Severity severity);

// A place in a statement is an offset in its operands, or one of these.
inline constexpr std::size_t at_label = std::string::npos;
inline constexpr std::size_t at_operation = at_label - 1;

// The message is Latin-1. It is empty if the fault follows from one that has been reported.
struct Problem : std::runtime_error {
  explicit Problem(const std::string& message, std::size_t where = 0) : runtime_error(message), at(where) {}
  std::size_t at;
};

// For what only the High Level Assembler has.
Problem unsupported(std::string_view feature, std::size_t at);

// A problem after which there is no going on.
struct LimitExceeded : Problem {
  explicit LimitExceeded(const std::string& message, std::size_t where = at_operation)
      : Problem(message, where) {}
};

// Ends the assembly, once the reason has been reported.
struct Abandoned : std::exception {};

class Reporter {
 public:
  struct Report {
    Diagnostic diagnostic;
    int order = 0;  // of the statement in the open code
    int item = 0;   // its number in the listing, or 0
  };

  explicit Reporter(const std::vector<SourceFile>& files) : files_(&files) {}

  void report(Severity severity, const Item& item, std::size_t at, const std::string& message);
  void report_card(Severity severity, const SourceStatement& statement, int line, int column,
                   const std::string& message);
  void error(const Item& item, const Problem& problem);
  void take_over(Reporter&& other);
  [[nodiscard]] bool has_errors() const { return errors_ > 0; }

  // Returns whether the action succeeded.
  template <class Action> bool attempt(const Item& item, const Action& action) {
    try {
      action();
      return true;
    } catch (const LimitExceeded& problem) {
      error(item, problem);
      throw Abandoned{};
    } catch (const Problem& problem) {
      error(item, problem);
      return false;
    }
  }

  [[nodiscard]] const std::vector<Report>& reports() const { return reports_; }
  [[nodiscard]] std::vector<Diagnostic> in_source_order() const;

 private:
  [[nodiscard]] Diagnostic on_card(const SourceStatement& statement, int line, int column) const;
  [[nodiscard]] Diagnostic locate(const SourceStatement& statement, std::size_t at) const;
  void add(Report report);

  const std::vector<SourceFile>* files_;
  std::vector<Report> reports_;
  std::size_t errors_ = 0;
};

}  // namespace s360::assembler
