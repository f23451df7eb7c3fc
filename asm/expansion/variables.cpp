#include "asm/expansion/variables.hpp"

#include <fmt/core.h>

#include <array>
#include <ctime>

#include "asm/syntax/scanner.hpp"

namespace s360::assembler {
namespace {

void check_same(const Variable& variable, const std::string& name, Variable::Kind kind, bool array) {
  constexpr std::array kinds{"SETA symbol", "SETB symbol", "SETC symbol", "parameter"};
  if (variable.kind == kind && variable.array == array && kind != Variable::Kind::parameter) return;
  throw Problem(fmt::format("&{} is already a {}{}", name, variable.array ? "subscripted " : "",
                            kinds[static_cast<std::size_t>(variable.kind)]));
}

std::string now(const char* format) {
  const auto time = std::time(nullptr);
  std::tm local{};
  localtime_r(&time, &local);
  std::array<char, 16> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &local)};
}

}  // namespace

Variable::Kind kind_of(Directive directive) {
  using enum Directive;
  if (directive == lcla || directive == gbla || directive == seta) return Variable::Kind::arithmetic;
  return directive == lclb || directive == gblb || directive == setb ? Variable::Kind::binary
                                                                     : Variable::Kind::character;
}

void Scope::declare(Directive directive, const std::string& name, bool array) {
  if (directive == Directive::gbla || directive == Directive::gblb || directive == Directive::gblc) {
    declare_global(name, kind_of(directive), array);
  } else {
    declare_local(name, kind_of(directive), array);
  }
}

Variable& Scope::declare_local(const std::string& name, Variable::Kind kind, bool array) {
  if (visible_globals_.contains(name)) throw Problem(fmt::format("&{} is already a global SET symbol", name));
  const auto [entry, is_new] = locals_.try_emplace(name, Variable{kind, array});
  if (!is_new) check_same(entry->second, name, kind, array);
  return entry->second;
}

void Scope::declare_global(const std::string& name, Variable::Kind kind, bool array) {
  if (locals_.contains(name))
    throw Problem(fmt::format("&{} is already a local SET symbol or a parameter", name));
  auto& variable = globals_->try_emplace(name, Variable{kind, array}).first->second;
  check_same(variable, name, kind, array);
  visible_globals_[name] = &variable;
}

Variable* Scope::find(const std::string& name) {
  if (const auto local = locals_.find(name); local != locals_.end()) return &local->second;
  if (const auto global = visible_globals_.find(name); global != visible_globals_.end())
    return global->second;
  return name.starts_with("SYS") ? system_variable(name) : nullptr;
}

// Each is made when it is first used, as a parameter, which cannot be set.
Variable* Scope::system_variable(const std::string& name) {
  const auto made = [&](std::string_view text) {
    auto& variable = declare_local(name, Variable::Kind::parameter, false);
    variable.value.text = text;
    return &variable;
  };
  if (name == "SYSNDX") return made(fmt::format("{:04}", call_.index));
  if (name == "SYSECT") return made(call_.section);
  if (name == "SYSLOC") return made(call_.counter);
  if (name == "SYSSTYP") return made(call_.section_type);
  if (name == "SYSNEST") return made(std::to_string(call_.depth));
  if (name == "SYSMAC") return made(call_.macro);
  if (name == "SYSDATE") return made(now("%m/%d/%y"));
  if (name == "SYSDATC") return made(now("%Y%m%d"));
  if (name == "SYSTIME") return made(now("%H.%M"));
  const auto given = globals_->find(name);
  return name == "SYSPARM" && given != globals_->end() ? made(given->second.value.text) : nullptr;
}

std::vector<std::string> Scope::names() const {
  std::vector<std::string> all{"&SYSLIST", "&SYSNDX", "&SYSECT"};
  for (const auto& local : locals_) all.push_back("&" + local.first);
  for (const auto& global : visible_globals_) all.push_back("&" + global.first);
  return all;
}

Shape Shape::of_written(std::string_view text) {
  const auto parts = sublist(text);
  if (parts.empty() || parts.front().size() == text.size()) return {false, {{std::string{text}}}};
  Shape shape{true};
  for (const auto part : parts) shape.elements.push_back({std::string{part}});
  return shape;
}

Shape::Element Shape::element(std::int32_t subscript) const {
  const auto index = static_cast<std::size_t>(subscript) - 1;
  return index < elements.size() ? elements[index] : Element{};
}

std::vector<std::string_view> sublist(std::string_view text) {
  if (text.empty()) return {};
  if (!text.starts_with('(') || find_outside(text, ")", 1) != text.size() - 1) return {text};
  if (text.size() == 2) return {""};
  return split_operands(text.substr(1, text.size() - 2));
}

}  // namespace s360::assembler
