// OS/360 object decks: 80-byte cards of the kinds ESD, TXT, RLD and END. Faults are thrown as Error.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "asm/object/module.hpp"

namespace s360::assembler {

bool is_object_deck(std::string_view content);
std::vector<Module> read_object_deck(std::string_view content);
std::string write_object_deck(const std::vector<Module>& modules);

// A relocation as an RLD card holds it. Identifiers count from 1: the sections, the externals, the
// pseudo-registers.
struct RelocationItem {
  std::uint32_t target_id;
  std::uint32_t position_id;
  std::uint32_t flags;
  std::uint32_t address;
};
RelocationItem relocation_item(const Module& module, const Relocation& relocation);

}  // namespace s360::assembler
