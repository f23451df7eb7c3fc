// The stages in order: deck, cards, expansion with layout, generation, listing.
#include "s360/assembler.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <optional>
#include <utility>

#include "asm/expansion/dialect.hpp"
#include "asm/expansion/expander.hpp"
#include "asm/generation/generator.hpp"
#include "asm/input/cards.hpp"
#include "asm/input/deck.hpp"
#include "asm/listing/listing.hpp"
#include "asm/object/deck.hpp"
#include "asm/object/module.hpp"
#include "asm/operands/fields.hpp"
#include "asm/text/files.hpp"
#include "asm/text/text.hpp"

namespace s360 {
namespace assembler {
namespace {

bool same_text(const Module& a, const Module& b) {
  return std::equal(a.sections.begin(), a.sections.end(), b.sections.begin(), b.sections.end(),
                    [](const auto& left, const auto& right) { return left.text == right.text; });
}

class Translator {
 public:
  Translator(Output& output, const AssemblyOptions& options, Listing listing)
      : output_(&output),
        options_(&options),
        listing_(listing),
        reporter_(output.files),
        sources_(output.files, options, reporter_, budget_) {}

  void run(std::string_view content) {
    read_cards(content);
    try {
      auto next = translate_module(0);
      while (begins_module(next)) next = translate_module(next);
      take_data(next);
    } catch (const Abandoned&) {
      output_->modules.clear();
    }
    output_->diagnostics = reporter_.in_source_order();
    if (const auto rest = output_->absent_data.find("SYSIN"); rest != output_->absent_data.end()) {
      output_->diagnostics.push_back(
          {.severity = Severity::warning,
           .file = output_->files.front().name,
           .message =
               fmt::format("part of the source is the data set {}; put its cards in the job", rest->second)});
    }
  }

 private:
  [[nodiscard]] const std::vector<std::string>& lines() const { return output_->files.front().lines; }

  void read_cards(std::string_view content) {
    auto deck = read_deck(content);
    macros_.are_members = std::any_of(deck.lines.begin(), deck.lines.end(),
                                      [](const auto& line) { return line.starts_with("./"); });
    const bool printed_by_assist = std::any_of(deck.lines.begin(), deck.lines.end(), [](const auto& line) {
      return line.find("*** ASSIST ") < 3 || line.find("*** DYNAMIC CORE AREA USED") < 3;
    });
    const bool numbered = strip_left_numbers(deck.lines);
    const bool listed =
        !numbered && unwrap_listing(deck.lines, [&](const std::string& name) { return sources_.has(name); });
    if (numbered || listed) deck.untidied.clear();
    if (!listed) unwrap_job(deck);
    if (options_->system == System::by_job && (listed ? printed_by_assist : deck.calls_assist))
      output_->system = &assist_rules;
    output_->data = std::move(deck.data);
    output_->absent_data = std::move(deck.absent_data);
    output_->files.front() = std::move(deck).as_file(output_->files.front().name);
    budget_.allow_for(lines().size());
  }

  // A module as one dialect reads it.
  struct Reading {
    Reporter reporter;
    Unit unit;
    ListedCode code;
    std::optional<Module> module;  // none if it passed a limit
    const SourceStatement* end = nullptr;
  };

  std::unique_ptr<Reading> read_as(Dialect dialect, const SourceStatements& open_code, Listing listing) {
    auto reading = std::make_unique<Reading>(Reading{Reporter{output_->files}, Unit{budget_}});
    auto& unit = reading->unit;
    auto& reporter = reading->reporter;
    unit.dialect = dialect;
    unit.system = output_->system;
    unit.symbols.reserve(static_cast<std::size_t>(std::count_if(
        open_code.begin(), open_code.end(), [](const auto& statement) { return !statement.label.empty(); })));
    try {
      Layout layout{unit, reporter};
      reading->end =
          expand(open_code, {&sources_, &macros_, &unit, &layout, &reporter, listing, options_->sysparm});
      const Item last{reading->end != nullptr ? reading->end : &open_code.back()};
      reporter.attempt(last, [&] { layout.finish(); });
      if (reading->end == nullptr)
        reporter.report(Severity::warning, last, at_label, "the source stops here, with no END statement");
      reading->module = generate(unit, output_->files, options_->architecture, reporter,
                                 listing == Listing::yes ? &reading->code : nullptr);
    } catch (const Abandoned&) {
      reading->module.reset();
    }
    return reading;
  }

  // What Assembler XF accepts is read as it reads it, and anything else as the High Level Assembler does.
  // Returns the statement at which END came, if it did.
  const SourceStatement* assemble_module(const SourceStatements& open_code, std::size_t earlier_reports) {
    const auto unspent = budget_;
    auto reading = read_as({}, open_code, listing_);
    if (reading->unit.dialect.first_doubt != nullptr &&
        (reading->reporter.has_errors() || uses_later_language(reading->unit, output_->files))) {
      reading.reset();
      budget_ = unspent;
      reading = read_as({.later = true}, open_code, listing_);
    }
    reporter_.take_over(std::move(reading->reporter));
    if (!reading->module) throw Abandoned{};
    const auto& module = output_->modules.emplace_back(std::move(*reading->module));
    if (listing_ == Listing::yes) {
      if (!output_->listing.empty()) output_->listing += '\f';
      output_->listing += print_listing({output_->files, open_code, reading->unit, reading->code, module,
                                         std::span{reporter_.reports()}.subspan(earlier_reports)});
    }
    const auto* end = reading->end;
    const auto* doubt = reading->unit.dialect.first_doubt;
    if (doubt == nullptr || was_punched(output_->files.front())) return end;

    // A typed file could be meant for either.
    reading.reset();
    const auto spent = std::exchange(budget_, unspent);
    const auto other = read_as({.later = true}, open_code, Listing::no);
    budget_ = spent;
    if (!other->reporter.has_errors() && !same_text(*other->module, module)) {
      reporter_.report_card(Severity::warning, *doubt, doubt->line, doubt->operation_column,
                            "conditional assembly from here on follows Assembler XF; the High Level "
                            "Assembler would make other code");
    }
    return end;
  }

  // Lines count from 0. Returns the one after the module's END.
  std::size_t translate_module(std::size_t first_line) {
    const auto earlier_reports = reporter_.reports().size();
    for (auto& [name, macro] : std::exchange(macros_.of_this_module, {}))
      macros_.by_name.insert_or_assign(name, std::move(macro));
    if (macros_.by_name.empty()) open_codes_.clear();
    const auto& open_code = open_codes_.emplace_back(sources_.read(0, first_line));
    if (std::all_of(open_code.begin(), open_code.end(),
                    [](const auto& statement) { return statement.is_comment(); })) {
      throw Error("there are no statements to assemble");
    }
    const auto* end = assemble_module(open_code, earlier_reports);
    if (end == nullptr) return lines().size();
    // An END in a COPY member ends the module at that COPY. Of several, the last closes its cards.
    const auto in_file =
        end->file == 0 && end->operation != "END"
            ? *end
            : *std::find_if(open_code.rbegin(), open_code.rend(), [](const auto& s) { return s.file == 0; });
    return static_cast<std::size_t>(in_file.last_line);
  }

  // What follows END is another module if it begins as only source does, or is source with an END of its own.
  bool begins_module(std::size_t first_line) {
    bool first = true;
    for (auto index = first_line; index < lines().size(); ++index) {
      const auto card = split_card(lines()[index]);
      if (card.is_comment()) continue;
      const auto operation = find_operation(card.operation);
      const auto directive = operation.value_or(Operation{}).directive;
      if (directive == Directive::end && !is_name(card.label)) return !first;
      if (!std::exchange(first, false)) continue;
      if (card.operation == "CSECT" && (card.operands.empty() || card.operands == ",")) return true;
      if (!operation && !sources_.knows(card.operation)) return false;
    }
    return false;
  }

  void take_data(std::size_t first_line) {
    std::vector<std::string> cards(
        lines().begin() + static_cast<std::ptrdiff_t>(std::min(first_line, lines().size())), lines().end());
    while (!cards.empty() && cards.back().empty()) cards.pop_back();
    const bool only_comments = std::all_of(
        cards.begin(), cards.end(), [](const auto& card) { return card.empty() || card.starts_with('*'); });
    const bool has_reader = output_->system == &assist_rules &&
                            std::any_of(output_->data.begin(), output_->data.end(), [](const auto& data) {
                              return data.name == "FT05F001" && !data.cards.empty();
                            });
    if (!only_comments && !has_reader) output_->data.push_back({"SYSIN", std::move(cards)});
  }

  Output* output_;
  const AssemblyOptions* options_;
  Listing listing_;
  Reporter reporter_;
  Budget budget_;
  Sources sources_;
  FileMacros macros_;
  std::deque<SourceStatements> open_codes_;  // in which their definitions lie
};

}  // namespace

bool Output::failed() const {
  return std::any_of(diagnostics.begin(), diagnostics.end(),
                     [](const auto& d) { return d.severity == Severity::error; });
}

Output translate(std::string_view content, std::string_view name, const AssemblyOptions& options,
                 Listing listing) {
  Output output{{{std::string{name}}}};
  if (options.system == System::assist) output.system = &assist_rules;
  try {
    if (content.size() > source_size_limit)
      throw Error(fmt::format("the source is larger than the limit of {} MiB", source_size_limit >> 20));
    if (is_object_deck(content)) {
      output.modules = read_object_deck(content);
    } else {
      Translator{output, options, listing}.run(content);
    }
  } catch (const Error& error) {
    output.diagnostics.push_back({.file = std::string{name}, .message = error.what()});
  }
  return output;
}

Constant assemble_constant(std::string_view operand) try {
  const SourceStatement statement{.operands = utf8_to_latin1(operand)};
  const Item item{&statement};
  Budget budget;
  Unit unit{budget};
  Evaluator evaluator{unit, item, Evaluator::Mode::final};
  Scanner in{statement.operands};
  const auto constant = parse_constant(in, evaluator);
  in.expect_end();
  check_storage(constant.bits() / 8);
  return {constant.type, constant.attributes().length, absolute_constant(constant, evaluator)};
} catch (const Problem& problem) {
  throw Error(latin1_to_utf8(problem.what()));
}

}  // namespace assembler

const std::vector<Diagnostic>& Assembly::warnings() const { return output_->diagnostics; }

Assembly assemble(std::string_view content, std::string_view name, const AssemblyOptions& options) {
  auto output = assembler::translate(content, name, options);
  if (output.failed()) throw AssemblyError(std::move(output.diagnostics));
  return Assembly{std::make_shared<const assembler::Output>(std::move(output))};
}

Assembly assemble_file(const std::filesystem::path& path, const AssemblyOptions& options) {
  return assemble(read_file(path), path.string(), options);
}

}  // namespace s360
