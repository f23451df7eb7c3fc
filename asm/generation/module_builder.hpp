// Turns the unit's sections and symbols into a module's, and receives its text.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "asm/object/module.hpp"
#include "asm/operands/expression.hpp"

namespace s360::assembler {

// Dummy and common sections are only layouts, so whatever is assembled in them is dropped.
class ModuleBuilder {
 public:
  ModuleBuilder(Unit& unit, const std::vector<SourceFile>& files);

  [[nodiscard]] bool has_text(int section) const;
  void store(int section, std::uint32_t offset, const Bytes& bytes);
  // Records that the field holds `value`, and must be adjusted when the sections move.
  void relocate(int section, std::uint32_t offset, std::uint32_t length, const Value& value, bool branch);
  // The linker fills the field with the offset of the dummy section, or with none the length of them all.
  void relocate_pseudo_register(int section, std::uint32_t offset, std::uint32_t length,
                                std::optional<int> dummy);
  Value external(const std::string& name, const Item& item);
  void add_entry(const std::string& name, const Expression& address);
  void set_start(const Expression& address);
  void set_start(const std::string& external) { module_.start_name = external; }

  void add_statement(const Item& item, CodeBase base);
  void add_literal(int section, const Literal& literal);
  // For the statements from here on.
  void set_dummy_bases(std::vector<DummyBase> bases) {
    module_.dummy_bases[module_.statements.size()] = std::move(bases);
  }

  Module finish();

 private:
  static constexpr std::size_t left_out = std::string::npos;

  void add_new_sections();
  std::size_t pseudo_register(int dummy);
  [[nodiscard]] std::size_t index_of(int section) const {
    return indexes_[static_cast<std::size_t>(section)];
  }
  [[nodiscard]] Place place_of(const Expression& address, std::string_view what) const;

  Unit* unit_;
  const std::vector<SourceFile>* files_;
  Module module_;
  std::vector<std::size_t>
      indexes_;  // of each of the unit's sections, among the module's sections or externals
  std::set<std::string> entry_names_;
  std::map<int, std::size_t> pseudo_registers_;
};

}  // namespace s360::assembler
