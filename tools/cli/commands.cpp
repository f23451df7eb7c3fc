#include "tools/cli/commands.hpp"

#include <algorithm>
#include <array>

namespace s360::cli {

void add_commands(Command& s360, std::string_view first_word) {
  struct Declaration {
    std::string_view name;
    void (*add)(Command&);
  };
  constexpr auto declarations = std::to_array<Declaration>({{"kepler", add_kepler},
                                                            {"asm", add_asm},
                                                            {"disasm", add_disasm},
                                                            {"instructions", add_instructions},
                                                            {"run", add_run},
                                                            {"unload", add_unload},
                                                            {"call", add_call},
                                                            {"check", add_check},
                                                            {"merge", add_merge},
                                                            {"debug", add_debug},
                                                            {"convert", add_convert},
                                                            {"hex", add_hex},
                                                            {"explain", add_explain},
                                                            {"calc", add_calc},
                                                            {"grade", add_grade},
                                                            {"web", add_web}});
  const auto* named = std::find_if(declarations.begin(), declarations.end(),
                                   [&](const auto& each) { return each.name == first_word; });
  if (named != declarations.end()) return named->add(s360);
  for (const auto& each : declarations) each.add(s360);
  // It describes the others, so it is never declared alone.
  add_manual(s360);
}

}  // namespace s360::cli
