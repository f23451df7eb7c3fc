#include "asm/expansion/catalog.hpp"

#include <fmt/core.h>

#include "asm/syntax/scanner.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// The instructions of later machines that listings most often hold.
constexpr std::string_view later_instructions =
    " AFI AG AGF AGFI AGFR AGHI AGR AHI ALC ALCR ALG ALGR BASSM BRAS BRASL BRC BRCL BRCT BRU BRXH BRXLE"
    " BSM CFI CG CGF CGFI CGHI CGR CHI CIJ CKSM CLFI CLG CLGR CLST CPYA CRJ CSG CVBG CVDG DL DLR DSG DSGF"
    " DSGR EAR EREG EXRL IILF IPM J JAS JASL JCT JE JH JL JM JNE JNH JNL JNM JNO JNOP JNP JNZ JO JP"
    " JXH JXLE JZ LAE LAM LARL LAY LB LCGR LG LGF LGFI LGFR LGH LGHI LGR LHI LLC LLGC LLGF LLGFR LLGH LLGT"
    " LLGTR LLH LMG LMH LPGR LRV LT LTG LTGR LY MGHI MHI ML MLR MS MSG MSGR MSR MVCLE MVHI MVST NG"
    " NGR NILF NILH NILL OG OGR OILF OILH OILL RLL SAM24 SAM31 SAM64 SAR SG SGF SGR SLAG SLG SLGR SLLG"
    " SQDR SQER SRAG SRLG SRST STAM STG STMG STMH STY TAM TMH TML TMLH TMLL TP XG XGR XILF ";

constexpr std::string_view later_statements =
    " ACONTROL ADATA AINSERT ALIAS CATTR CCW1 EXITCTL MHELP SETAF SETCF XATTR ";

// The services of OS/360 and DOS/360 that are not built in.
constexpr std::string_view missing_services =
    " ATTACH CANCEL CHKPT CLOSER COMRG DETACH DTFCN DTFMT DTFSD DUMP ESPIE EVENTS EXCP MODESET OPENR PDUMP "
    "STATUS STAX ";
constexpr std::string_view missing_from_assist = " XREPL XRETURN XSAVE XSNAP ";

}  // namespace

std::optional<Catalog::Meaning> Catalog::find(const std::string& name) {
  if (const auto known = meanings_.find(name); known != meanings_.end()) return known->second;
  const auto operation = find_operation(name);
  auto meaning = !operation || operation->yields ? load(name) : std::nullopt;
  if (operation && !meaning) meaning = Meaning{*operation};
  if (meaning) meanings_[name] = meaning;
  return meaning;
}

void Catalog::define(Macro macro) {
  file_macros_->of_this_module.insert_or_assign(macro.name, macro);
  auto& stored = macros_.emplace_back(std::move(macro));
  meanings_[stored.name] = Meaning{{Directive::macro_call}, &stored};
}

// A member's first definition is the macro of the member's name, and any others are its helpers.
std::optional<Catalog::Meaning> Catalog::load(const std::string& name) {
  const auto member = sources_->find(name);
  const auto earlier = file_macros_->by_name.find(name);
  if (earlier != file_macros_->by_name.end() && (!member || (member->built_in && file_macros_->are_members)))
    return Meaning{{Directive::macro_call}, &macros_.emplace_back(earlier->second)};
  if (!member) return std::nullopt;
  const auto& statements = sources_->read_and_keep(member->file);
  auto& meaning = meanings_[name];
  for (std::size_t at = 0; at < statements.size(); ++at) {
    if (statements[at].operation != "MACRO") continue;
    const auto mend = find_mend(statements, at);
    if (auto macro = read_macro(statements, at, mend, *reporter_)) {
      macro->built_in = member->built_in;
      auto& stored = macros_.emplace_back(std::move(*macro));
      const Meaning defined{{Directive::macro_call}, &stored};
      if (!meaning || stored.name == name) meaning = defined;
      meanings_.try_emplace(stored.name, defined);
    }
    at = mend;
  }
  return meaning;
}

Problem Catalog::unknown_operation(const SourceStatement& statement) {
  const auto& name = statement.operation;
  const auto problem = [&](std::string_view why) {
    return Problem{fmt::format("unknown operation {}{}", name, why), at_operation};
  };
  if (!statement.label.empty() && (!is_name(name) || statement.operands.empty()) &&
      find(upper(statement.label))) {
    return Problem{fmt::format("{} begins in column 1, so it is read as a label; put a blank before it",
                               statement.label),
                   at_label};
  }
  if (name.empty())
    return Problem{fmt::format("{0} has no operation; a label alone is written {0} EQU *", statement.label),
                   at_label};
  if (statement.label.empty() && !is_name(name)) {
    if (name.starts_with('*')) return problem("; a comment has its asterisk in column 1");
    return problem("; if this continues the card before, that card needs a character in column 72");
  }
  if (is_listed(name, later_instructions))
    return problem(": it is an instruction of machines after System/370");
  if (is_listed(name, later_statements)) return unsupported(name, at_operation);
  if (is_listed(name, missing_services))
    return Problem{fmt::format("{} is an operating-system macro that is not supported", name), at_operation};
  if (is_listed(name, missing_from_assist))
    return Problem{
        fmt::format("{} is ASSIST's, and is not supported; name a folder that has it as a macro with -I",
                    name),
        at_operation};
  // A short name is more likely a mistyped mnemonic, unless its operand could be no label.
  const std::string next = upper(statement.operands);
  if (statement.label.empty() && is_name(next) && find_operation(next) &&
      (name.size() > 2 || next == "DC" || next == "DS" || next == "EQU")) {
    return problem("; if it is a label, it must begin in column 1");
  }
  if (sources_->find(name)) return problem(": that member defines no macro; use COPY");
  auto known = sources_->member_names();
  for (auto& operation : operation_names()) known.push_back(std::move(operation));
  for (const auto& meaning : meanings_) {
    if (meaning.second && known.size() < 1000) known.push_back(meaning.first);
  }
  const auto suggestion = did_you_mean(name, known);
  return problem(suggestion.empty() ? "; if it is a macro, name its folder with -I" : suggestion);
}

}  // namespace s360::assembler
