#include <fmt/core.h>

#include <array>
#include <string_view>

#include "asm/text/text.hpp"
#include "host/job/procedures.hpp"

namespace s360::host::jcl {
namespace {

// A language has four procedures: PREFIX followed by C, CL, CLG or CG, for compile, link and go.
struct Language {
  std::string_view prefixes;              // each between blanks
  std::array<std::string_view, 3> steps;  // their names
  std::string_view compile;               // what follows EXEC; it leaves object decks in &&LOADSET
  std::string_view go;                    // the program's own DD statements
};

constexpr std::string_view assembly_step = "PGM=IEUASM\n//SYSGO DD DSN=&&LOADSET,DISP=(MOD,PASS)\n";

constexpr auto languages = std::to_array<Language>({
    {" ASM ASMF ASMG ASMH ASMX ", {"ASM", "LKED", "GO"}, assembly_step, ""},
    {" ASMA HLASM ", {"C", "L", "G"}, assembly_step, ""},
    {" FORT FORTG FTG FTG1 FORTG1 ",
     {"FORT", "LKED", "GO"},
     "PGM=IEYFORT\n//SYSLIN DD DSN=&&LOADSET,DISP=(MOD,PASS)\n",
     ""},
    {" FORTH FTH FORTX FTX ",
     {"FORT", "LKED", "GO"},
     "PGM=IEKAA00\n//SYSLIN DD DSN=&&LOADSET,DISP=(MOD,PASS)\n",
     ""},
    {" PL1LF ",
     {"PL1L", "LKED", "GO"},
     "PGM=IEMAA,PARM='LOAD,NODECK'\n//SYSLIN DD DSN=&&LOADSET,DISP=(MOD,PASS)\n",
     ""},
    {" COBU ",
     {"COB", "LKED", "GO"},
     "PGM=IKFCBL00,PARM='LOAD,SIZE=500000'\n//SYSLIN DD DSN=&&LOADSET,DISP=(MOD,PASS)\n"
     "//SYSPUNCH DD DUMMY\n",
     ""},
    {" COBF ",
     {"COB", "LKED", "GO"},
     "PGM=IEQCBL00,PARM=LOAD\n//SYSLIN DD DSN=&&LOADSET,DISP=(MOD,PASS)\n//SYSPUNCH DD DUMMY\n",
     ""},
});

constexpr std::string_view linked_module = "//SYSLMOD DD DSN=&&GOSET(GO),DISP=(MOD,PASS)\n";
constexpr std::string_view object_decks = "//SYSLIN DD DSN=&&LOADSET,DISP=(OLD,DELETE)\n";

std::string language_procedure(const Language& language, std::string_view suffix) {
  const auto& [compile, link, go] = language.steps;
  std::string text = fmt::format("//{} EXEC {}", compile, language.compile);
  if (suffix == "C") return text;
  if (suffix == "CG")
    return text +
           fmt::format("//{} EXEC PGM=LOADER,COND=(4,LT,{})\n{}{}", go, compile, object_decks, language.go);
  text += fmt::format("//{} EXEC PGM=IEWL,COND=(4,LT,{})\n{}{}// DD DDNAME=SYSIN\n", link, compile,
                      linked_module, object_decks);
  if (suffix == "CL") return text;
  if (suffix != "CLG") return {};
  return text + fmt::format("//{0} EXEC PGM=*.{1}.SYSLMOD,COND=((4,LT,{1}),(4,LT,{2}))\n{3}", go, link,
                            compile, language.go);
}

std::string procedure_text(const std::string& name) {
  if (name == "LOADGO" || name == "LOADER") return "//GO EXEC PGM=LOADER\n";
  if (name == "LKED" || name == "LKEDG") {
    return fmt::format("//LKED EXEC PGM=IEWL\n{}//SYSLIN DD DDNAME=SYSIN\n{}", linked_module,
                       name == "LKED" ? "" : "//GO EXEC PGM=*.LKED.SYSLMOD,COND=(4,LT,LKED)\n");
  }
  const auto last_c = name.rfind('C');
  for (const auto& language : languages) {
    if (last_c != std::string::npos &&
        language.prefixes.find(' ' + name.substr(0, last_c) + ' ') != std::string_view::npos)
      return language_procedure(language, name.substr(last_c));
  }
  return {};
}

}  // namespace

std::vector<std::string> built_in_procedure(const std::string& name) {
  const std::string text = procedure_text(name);
  return text.empty() ? std::vector<std::string>{} : split_lines(text);
}

}  // namespace s360::host::jcl
