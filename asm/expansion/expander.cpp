#include "asm/expansion/expander.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "asm/expansion/arguments.hpp"
#include "asm/expansion/branching.hpp"
#include "asm/expansion/catalog.hpp"
#include "asm/expansion/conditional.hpp"
#include "asm/expansion/set_symbols.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

bool has_variable(std::string_view text) { return is_one_of('&', text); }

class Expander {
 public:
  Expander(const SourceStatements& open_code, const Expansion& expansion)
      : sources_(expansion.sources),
        unit_(expansion.unit),
        layout_(expansion.layout),
        reporter_(expansion.reporter),
        listing_(expansion.listing == Listing::yes),
        catalog_(*sources_, *expansion.file_macros, *reporter_),
        open_code_(open_code, 0, open_code.size()),
        headless_(find_headless(open_code)) {
    globals_["SYSPARM"].value.text = utf8_to_latin1(expansion.sysparm);
  }

  const SourceStatement* run() {
    run(outermost_);
    return end_;
  }

 private:
  void run(Frame& frame) {
    while (end_ == nullptr && frame.next < frame.body->end()) {
      const bool first_time = frame.caller == nullptr && frame.next >= frame.unseen;
      const auto& statement = frame.body->statements()[frame.next++];
      frame.unseen = std::max(frame.unseen, frame.next);
      const Item item{.statement = &statement,
                      .caller = frame.caller,
                      .number = static_cast<int>(unit_->items.size()) + 1};
      reporter_->attempt(item, [&] { process(frame, statement, first_time); });
    }
  }

  void process(Frame& frame, const SourceStatement& statement, bool first_time) {
    if (!first_time) unit_->budget->step(statement.operands.size());
    if (statement.is_comment()) {
      if (first_time && statement.order == 1 && upper(statement.remarks).starts_with("*PROCESS "))
        reporter_->report(Severity::warning, Item{&statement}, at_label, unsupported("*PROCESS", 0).what());
      if (first_time || (frame.caller != nullptr && statement.remarks.starts_with('*')))
        list(statement, frame);
      return;
    }
    if (frame.caller == nullptr && headless_.contains(frame.next - 1)) return define_headless(frame);
    Conditional conditional{frame.scope, *unit_, open_code_, *frame.body, statement};
    const auto made = has_variable(statement.operation)
                          ? std::optional{upper(field(statement.operation, at_operation, conditional))}
                          : std::nullopt;
    const auto& name = made ? *made : statement.operation;
    const auto meaning = catalog_.find(name);
    if (meaning && meaning->operation.is_conditional()) {
      if (first_time && meaning->operation.directive != Directive::mnote) list(statement, frame);
      return carry_out(meaning->operation.directive, statement, frame, conditional);
    }
    if (!first_time) unit_->budget->generate_statement();
    if (!meaning) return reject(*substituted(statement, name, conditional), frame);
    if (meaning->macro != nullptr) return call(*meaning->macro, statement, frame, conditional);
    auto& item = add(*substituted(statement, name, conditional), frame, meaning->operation);
    if (!first_time) unit_->budget->generate_text(item.statement->operands.size());
    layout_->add(item);
    if (meaning->operation.directive == Directive::end)
      end_ = frame.caller == nullptr ? &statement : frame.scope.call().origin;
  }

  // Only the operands have offsets of their own in a diagnostic.
  static std::string field(const std::string& text, std::size_t at, Conditional& conditional) try {
    return has_variable(text) ? std::string{trim(conditional.substitute(Scanner{text}))} : text;
  } catch (Problem& problem) {
    problem.at = at;
    throw;
  }

  SourceStatement& generated_from(const SourceStatement& model, std::string label, std::string operation,
                                  std::string operands) {
    unit_->budget->generate_text(label.size() + operation.size() + model.remarks.size());
    return unit_->generated.emplace_back(SourceStatement{.label = std::move(label),
                                                         .operation = std::move(operation),
                                                         .operands = std::move(operands),
                                                         .remarks = listing_ ? model.remarks : "",
                                                         .file = model.file,
                                                         .line = model.line,
                                                         .last_line = model.last_line,
                                                         .order = model.order,
                                                         .substituted = true});
  }

  // The model itself, if substitution leaves it as it is.
  const SourceStatement* substituted(const SourceStatement& model, const std::string& operation,
                                     Conditional& conditional) {
    if (!has_variable(model.label) && !has_variable(model.operation) && !has_variable(model.operands))
      return &model;
    auto label = field(model.label, at_label, conditional);
    std::string operands{trim(conditional.substitute(Scanner{model.operands}))};
    if (label == model.label && operation == model.operation && operands == model.operands) return &model;
    // A generated blank ends the operands, as a punched one would.
    operands.resize(find_outside(operands, " "));
    return &generated_from(model, std::move(label), operation, std::move(operands));
  }

  Item& add(const SourceStatement& statement, const Frame& frame, const Operation& operation) {
    return unit_->items.emplace_back(
        Item{&statement, frame.caller, operation, static_cast<int>(unit_->items.size()) + 1});
  }

  void list(const SourceStatement& statement, const Frame& frame) {
    if (frame.caller != nullptr) {
      unit_->budget->generate_statement();
      unit_->budget->generate_text(statement.remarks.size());
    }
    if (listing_) add(statement, frame, {});
  }

  void reject(const SourceStatement& statement, const Frame& frame) {
    const auto& item = add(statement, frame, {});
    reporter_->error(item, catalog_.unknown_operation(statement));
    unit_->mark_faulty(item);
  }

  void call(Macro& macro, const SourceStatement& statement, const Frame& frame, Conditional& conditional) {
    const Nesting nesting{depth_, "macro calls"};
    if (frame.caller == nullptr) cards_read_ = 0;
    auto label = statement.label.starts_with('.') ? "" : field(statement.label, at_label, conditional);
    auto arguments = read_arguments(statement.operands, macro, conditional);
    // To IBM's assemblers, a continuation card with only remarks holds one empty operand.
    if (!macro.built_in && statement.operands.empty() && statement.last_line > statement.line)
      arguments.positional.emplace_back();
    if (!macro.built_in && has_variable(statement.label))
      add_shape(0, conditional.shape_of_operand(statement.label, label), macro, arguments);
    unit_->budget->generate_text(arguments.text.size());
    unit_->budget->step(32 * (macro.positional.size() + macro.keywords.size()));
    const bool as_written = arguments.text == statement.operands && !has_variable(statement.label) &&
                            !has_variable(statement.operation);
    const auto& item =
        add(as_written ? statement : generated_from(statement, label, macro.name, arguments.text), frame,
            {Directive::macro_call});
    for (const auto& warning : arguments.warnings) reporter_->report(Severity::warning, item, 0, warning);

    const auto* section = layout_->current_section();
    arguments.positional.insert(arguments.positional.begin(), std::move(label));
    Frame inner{&macro.body,
                Scope{globals_,
                      {macro.name, section != nullptr ? section->name : "", section_type(section), ++calls_,
                       depth_, std::move(arguments.positional), layout_->counter_name(), &frame.scope.call(),
                       frame.caller == nullptr ? &statement : frame.scope.call().origin, macro.built_in,
                       std::move(arguments.shapes)}},
                &item};
    bind_parameters(macro, arguments, inner.scope);
    run(inner);
  }

  static std::string_view section_type(const UnitSection* section) {
    if (section == nullptr) return "";
    if (section->kind == UnitSection::Kind::control) return "CSECT";
    return section->kind == UnitSection::Kind::dummy ? "DSECT" : "COM";
  }

  void carry_out(Directive directive, const SourceStatement& statement, Frame& frame,
                 Conditional& conditional) {
    using enum Directive;
    Scanner in{statement.operands};
    switch (directive) {
      case seta:
      case setb:
      case setc: return assign(directive, statement, frame.scope, conditional, *unit_->budget);
      case aif:
      case ago:
        if (const auto target = branch_target(directive, in, conditional))
          jump(frame, *target, *unit_->budget, *reporter_);
        return;
      case actr:
        frame.branches_left = conditional.arithmetic(in);
        frame.counts_all_branches = true;
        return in.expect_end();
      case anop: return;
      case aread:
        return assign_text(statement, next_card(statement, frame), frame.scope, conditional, *unit_->budget);
      case mexit:
      case mend:
        if (frame.caller == nullptr)
          throw Problem(statement.operation + " stands outside any macro definition", at_operation);
        frame.next = frame.body->end();
        return;
      case macro: return define(frame);
      case mnote: return note(*substituted(statement, statement.operation, conditional), frame, conditional);
      case copy: return check_copied(statement.operands);
      case opsyn: return synonym(*substituted(statement, statement.operation, conditional));
      default: return declare(directive, in, frame.scope, conditional, *unit_->budget);
    }
  }

  void define(Frame& frame) {
    const auto& statements = frame.body->statements();
    const auto at = frame.next - 1;
    const auto mend = find_mend(statements, at);
    unit_->budget->step(32 * (mend - at + 8));
    for (; frame.next <= mend && frame.next < statements.size(); ++frame.next) {
      const auto& statement = statements[frame.next];
      if (frame.caller == nullptr && frame.next >= frame.unseen) {
        list(statement, frame);
      } else {
        unit_->budget->step(16 * statement.operands.size());
      }
    }
    frame.unseen = std::max(frame.unseen, frame.next);
    if (auto macro = read_macro(statements, at, mend, *reporter_)) catalog_.define(std::move(*macro));
  }

  // The macro is defined all the same, so that neither its statements nor its calls are reported too.
  void define_headless(Frame& frame) {
    const auto& statements = open_code_.statements();
    const auto prototype = frame.next - 1;
    const auto mend = headless_.at(prototype);
    unit_->budget->step(32 * (mend - prototype));
    frame.next = mend + 1;
    if (auto macro = read_from_prototype(statements, prototype, mend, *reporter_))
      catalog_.define(std::move(*macro));
    throw Problem(fmt::format("a MACRO statement is missing before this prototype, whose MEND is on line {}",
                              statements[mend].line),
                  at_operation);
  }

  // MNOTE [severity,]'message'. With no severity, or *, it is a comment.
  void note(const SourceStatement& statement, const Frame& frame, Conditional& conditional) {
    unit_->budget->generate_statement();
    unit_->budget->generate_text(statement.operands.size());
    const auto& item = add(statement, frame, {});
    reporter_->attempt(item, [&] {
      Scanner in{statement.operands};
      const bool comment = in.peek() == '\'' || in.take('*');
      const auto code = comment || in.peek() == ',' ? 1 : conditional.arithmetic(in);
      in.take(',');
      const auto message = unescape(in.quoted());
      const auto severity = code > 0 ? Severity::warning : Severity::note;
      if (!comment)
        reporter_->report(code > 4 ? Severity::error : severity,
                          frame.caller != nullptr ? *frame.caller : item, at_operation, message);
    });
  }

  // AREAD takes the cards that follow the call in the open code, which then are no statements.
  std::string next_card(const SourceStatement& statement, const Frame& frame) {
    if (frame.caller == nullptr) throw Problem("AREAD stands outside any macro definition", at_operation);
    if (upper(statement.operands).starts_with("CLOCK")) throw unsupported("AREAD of the clock", 0);
    const auto& outer = frame.caller->outermost();
    const int line = outer.last_line + ++cards_read_;
    const auto& statements = open_code_.statements();
    for (auto& next = outermost_.next; next < statements.size(); ++next) {
      const auto& skipped = statements[next];
      if (skipped.file != outer.file) break;
      if (skipped.last_line > line) return sources_->card(outer.file, line);
    }
    throw LimitExceeded("AREAD passes the end of its file or member, or a card that reads as END or COPY");
  }

  void check_copied(const std::string& name) {
    if (sources_->find(name)) return;
    throw Problem(fmt::format("there is no COPY member {}; name its folder with -I{}", name,
                              did_you_mean(name, sources_->member_names())));
  }

  // new OPSYN old | old OPSYN
  void synonym(const SourceStatement& statement) {
    if (!is_name(statement.label)) throw Problem("OPSYN needs an operation code as its name", at_label);
    const bool removes = statement.operands.empty() || statement.operands == ",";
    const auto meaning = removes ? std::nullopt : catalog_.find(upper(statement.operands));
    if (!meaning && !removes) throw Problem("unknown operation " + statement.operands);
    catalog_.rename(upper(statement.label), meaning);
  }

  Sources* sources_;
  Unit* unit_;
  Layout* layout_;
  Reporter* reporter_;
  bool listing_;
  Catalog catalog_;
  Body open_code_;
  std::map<std::size_t, std::size_t> headless_;
  Variables globals_;
  Frame outermost_{&open_code_, Scope{globals_, {}}};
  int cards_read_ = 0;  // by AREAD, after the call in the open code
  const SourceStatement* end_ = nullptr;
  int calls_ = 0;
  int depth_ = 0;
};

}  // namespace

const SourceStatement* expand(const SourceStatements& open_code, const Expansion& expansion) {
  return Expander{open_code, expansion}.run();
}

}  // namespace s360::assembler
