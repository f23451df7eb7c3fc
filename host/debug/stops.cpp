#include "host/debug/stops.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "asm/text/text.hpp"
#include "host/abend/fortran.hpp"
#include "host/explain/number.hpp"

namespace s360::host {
namespace {

// None for a decimal field that is not valid.
std::optional<Exact> numeric_value(const Item& item, const emu::Cpu& cpu) {
  const Bytes bytes = item.read(cpu);
  if (is_float(item.type)) return Number{float_value(bytes)}.value();
  if (item.type == 'P' || item.type == 'Z' || is_integer(item.type))
    return Exact::from_decimal(format_value(item.type, bytes));
  return Exact{false, unsigned_value(bytes), 0};
}

bool notice_change(StopPoint& point, const emu::Cpu& cpu) {
  Bytes now = point.watched->read(cpu);
  if (now == point.value) return false;
  point.old_value = std::exchange(point.value, std::move(now));
  return true;
}

}  // namespace

Condition::Condition(std::string_view text, const Scope& scope) : text_(text) {
  constexpr std::string_view signs = "=!<>";
  const auto start = std::min(text.find_first_of(signs), text.size());
  const auto end = std::min(text.find_first_not_of(signs, start), text.size());
  relation_ = text.substr(start, end - start);
  const auto limit = Exact::from_decimal(trim(text.substr(end)));
  constexpr auto relations = std::to_array<std::string_view>({"==", "!=", "<", "<=", ">", ">="});
  if (!limit || std::find(relations.begin(), relations.end(), relation_) == relations.end()) {
    throw Error("a condition is an item, one of == != < <= > >=, and a decimal number, as in R3 == 5");
  }
  limit_ = *limit;
  item_ = find_item(text.substr(0, start), scope);
  const bool decimal = item_.type == 'P' || item_.type == 'Z';
  if (item_.count != 1 || item_.length > (decimal ? 16 : 8))
    throw Error(fmt::format("{} is not one number", item_.name));
}

bool Condition::holds(const emu::Cpu& cpu) const {
  const auto value = numeric_value(item_, cpu);
  if (!value) return false;
  const int order = (*value - limit_).sign();
  if (relation_ == "!=") return order != 0;
  if (order == 0) return relation_.ends_with('=');
  return relation_.starts_with(order < 0 ? '<' : '>');
}

const StopPoint& Stops::add(StopPoint point) {
  if (point.number == 0) point.number = ++last_number_;
  return points_.emplace_back(std::move(point));
}

StopPoint& Stops::at(int number) {
  for (auto& point : points_) {
    if (point.number == number) return point;
  }
  throw Error(fmt::format("there is no breakpoint or watchpoint {}", number));
}

void Stops::remove(int number) { points_.erase(points_.begin() + (&at(number) - points_.data())); }

void Stops::arm(const emu::Cpu& cpu) {
  hits_.clear();
  for (auto& point : points_) {
    if (point.watched) point.value = point.watched->read(cpu);
  }
}

bool Stops::check(const emu::Cpu& cpu) {
  for (auto& point : points_) {
    if (!point.enabled || !(point.watched ? notice_change(point, cpu) : point.address == cpu.address))
      continue;
    if (point.condition && !point.condition->holds(cpu)) continue;
    ++point.hits;
    hits_.push_back(point);
  }
  if (hits_.empty()) return false;
  std::erase_if(points_, [](const StopPoint& point) { return point.temporary && point.hits > 0; });
  return true;
}

std::optional<Address> instruction_on_line(const Image& image, std::string_view file, int line) {
  const Image::Line* best = nullptr;
  for (const auto& candidate : image.lines) {
    const std::string& name = candidate.file->name;
    if (!candidate.statement->instruction || candidate.statement->line < line) continue;
    if (name != file && !name.ends_with(fmt::format("/{}", file))) continue;
    if (best == nullptr || candidate.statement->line < best->statement->line) best = &candidate;
  }
  return best != nullptr ? std::optional{best->address} : std::nullopt;
}

std::optional<Address> subprogram_body(const Image& image, std::string_view name) {
  const auto section = std::find_if(image.sections.begin(), image.sections.end(),
                                    [&](const auto& each) { return each.name == upper(name); });
  const auto* head = section == image.sections.end() ? nullptr : image.line_at(section->address);
  if (head == nullptr || !heads_subprogram(*head)) return std::nullopt;
  return instruction_on_line(image, head->file->name, head->statement->line + 1);
}

}  // namespace s360::host
