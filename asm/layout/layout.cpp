#include "asm/layout/layout.hpp"

#include <algorithm>
#include <numeric>

#include "asm/operands/constants.hpp"

namespace s360::assembler {
namespace {

using Kind = UnitSection::Kind;

constexpr int most_passes = 32;
constexpr std::uint32_t doubleword = 8;

bool has_operands(const Item& item) {
  return !item.statement->operands.empty() && item.statement->operands != ",";
}

}  // namespace

// Problems wait for the end of the last pass, since an earlier one works with values that may be wrong.
template <class Action> void Layout::attempt(Item& item, const Action& action) {
  try {
    action();
  } catch (const LimitExceeded& problem) {
    reporter_->error(item, problem);
    throw Abandoned{};
  } catch (const Problem& problem) {
    item.failed = true;
    unit_->mark_faulty(item);
    if (problems_.size() <= limits::diagnostics && *problem.what() != '\0')
      problems_.emplace_back(&item, problem);
  }
}

void Layout::add(Item& item) {
  item.failed = false;
  item.length = 0;
  item.pool = static_cast<std::uint32_t>(unit_->pools.size() - 1);
  attempt(item, [&] { place(item); });
  has_code_ = has_code_ || (item.length > 0 && unit_->section(item.section).kind == Kind::control);
  while (auto* ready = symbols_.take_ready_equate()) attempt(*ready, [&] { symbols_.equate(*ready); });
}

void Layout::place(Item& item) {
  using enum Directive;
  switch (item.operation.directive) {
    case instruction: return place_fixed(item, 2);
    case cxd: return place_fixed(item, 4);
    case ccw: return place_fixed(item, doubleword);
    case dc:
    case ds: return place_constants(item);
    case cnop: return place_padding(item);
    case org: return move_counter(item);
    case start: begin_section(item, Kind::control); return set_start_address(item);
    case csect: return begin_section(item, Kind::control);
    case dsect: return begin_section(item, Kind::dummy);
    case com: return begin_section(item, Kind::common);
    case loctr: return select_counter(item);
    case dxd: return declare_dummy_external(item);
    case extrn: return declare_externals(item, Kind::external);
    case wxtrn: return declare_externals(item, Kind::weak_external);
    case equ:
      if (counters_.section() >= 0 || mentions_location(item.statement->operands)) locate(item, 1);
      return symbols_.equate(item);
    case using_:
      // The label of a USING may be given again.
      locate(item, 1);
      if (const auto* earlier = unit_->find(label_of(item));
          earlier != nullptr && earlier->item != &item && earlier->item->operation.directive == using_)
        return;
      return symbols_.define_label(item, {});
    case drop: locate(item, 1); return symbols_.define_label(item, {});
    case ltorg:
      locate(item, doubleword);
      place_pool();
      return symbols_.define_label(item, {});
    default: return;
  }
}

// Gives the item the location counter, after aligning it. Code before any CSECT is private code.
void Layout::locate(Item& item, std::uint32_t alignment) {
  if (counters_.section() < 0) counters_.resume(unit_->section_named("", Kind::control, item));
  item.padding = static_cast<std::uint8_t>(round_up(counters_.position(), alignment) - counters_.position());
  counters_.move_to(counters_.position() + item.padding);
  item.section = counters_.section();
  item.offset = counters_.position();
}

Evaluator Layout::sizing(const Item& item) {
  return {*unit_, item, last_pass_ ? Evaluator::Mode::final : Evaluator::Mode::sizing};
}

// START [address]
void Layout::set_start_address(const Item& item) {
  if (!has_operands(item)) return;
  auto evaluator = sizing(item);
  Scanner in{item.statement->operands};
  const auto address =
      static_cast<std::uint32_t>(evaluator.absolute(in, "the start address", 0, limits::storage - 1));
  in.expect_end();
  note_missing(evaluator);
  if (!has_code_) {
    start_address_ = static_cast<std::uint32_t>(round_up(address, doubleword));
  } else if (address != 0) {
    throw Problem("START must come before any code; use CSECT to begin another section", at_operation);
  }
}

void Layout::begin_section(Item& item, Kind kind) {
  const auto name = label_of(item);
  counters_.resume(unit_->section_named(name, kind, item));
  locate(item, 1);
  const auto origin = Value::at(item.section, 0);
  if (!name.empty() && !symbols_.is_defined_as(name, origin))
    symbols_.define(name, item, origin, label_attributes(*unit_, item));
}

// name LOCTR
void Layout::select_counter(Item& item) {
  const auto name = label_of(item);
  if (name.empty()) throw Problem("LOCTR needs a name", at_label);
  locate(item, 1);
  counters_.select(name);
  locate(item, 1);
  provisional_ = true;
  const auto start = Value::at(item.section, counters_.start());
  if (!symbols_.is_defined_as(name, start))
    symbols_.define(name, item, start, label_attributes(*unit_, item));
}

void Layout::declare_externals(const Item& item, Kind kind) {
  Scanner in{item.statement->operands};
  for (bool more = true; more; more = in.take(',')) {
    const auto name = in.name();
    const auto value = Value::at(unit_->section_named(name, kind, item), 0);
    if (!symbols_.is_defined_as(name, value))
      symbols_.define(name, item, value, label_attributes(*unit_, item));
  }
  in.expect_end();
}

// name DXD operands is a dummy section that holds just those operands.
void Layout::declare_dummy_external(Item& item) {
  const auto name = label_of(item);
  if (name.empty()) throw Problem("DXD needs a name", at_label);
  locate(item, 1);
  const int interrupted = counters_.section();
  counters_.resume(unit_->section_named(name, Kind::dummy, item));
  attempt(item, [&] { place_constants(item); });
  counters_.resume(interrupted);
}

void Layout::place_fixed(Item& item, std::uint32_t alignment) {
  locate(item, alignment);
  const auto attributes = label_attributes(*unit_, item);
  item.length = attributes.length;
  counters_.move_to(item.offset + item.length);
  symbols_.define_label(item, attributes);
  collect_literals(item);
}

void Layout::place_constants(Item& item) {
  locate(item, 1);
  auto evaluator = sizing(item);
  const auto constants = parse_constants(item.statement->operands, evaluator);
  note_missing(evaluator);
  const bool is_section = item.operation.directive == Directive::dxd;
  if (is_section) unit_->section(item.section).alignment = constants.front().alignment;
  auto bit = std::uint64_t{8} * item.offset;
  item.padding = static_cast<std::uint8_t>((constants.front().start_after(bit) - bit) / 8);
  item.offset += item.padding;
  for (const auto& constant : constants) {
    bit = constant.start_after(bit) + constant.bits();
    check_storage(bit / 8);
  }
  counters_.move_to((bit + 7) / 8);
  item.length = counters_.position() - item.offset;
  symbols_.define_label(item, is_section ? label_attributes(*unit_, item) : constants.front().attributes());
}

// CNOP byte,boundary
void Layout::place_padding(Item& item) {
  locate(item, 2);
  auto evaluator = sizing(item);
  Scanner in{item.statement->operands};
  if (in.text().ends_with(",16")) throw unsupported("a boundary of 16", 0);
  const auto byte = static_cast<std::uint32_t>(evaluator.absolute(in, "the byte", 0, 6));
  in.expect(',');
  const auto boundary = static_cast<std::uint32_t>(evaluator.absolute(in, "the boundary", 4, 8));
  in.expect_end();
  note_missing(evaluator);
  if (byte % 2 != 0 || byte >= boundary || boundary % 4 != 0)
    throw Problem("CNOP takes 0,4 or 2,4, or 0, 2, 4 or 6 with 8");
  item.length = (byte - item.offset) % boundary;
  counters_.move_to(item.offset + item.length);
  symbols_.define_label(item, label_attributes(*unit_, item));
}

// ORG [address]
void Layout::move_counter(Item& item) {
  locate(item, 1);
  symbols_.define_label(item, {});
  if (!has_operands(item)) return counters_.move_to(counters_.highest());
  auto evaluator = sizing(item);
  Scanner in{item.statement->operands};
  if (find_outside(in.text(), ",") + 1 < in.text().size())
    throw unsupported("a boundary or offset in ORG", 0);
  const auto target = evaluator.expression(in).value;
  in.expect_end();
  note_missing(evaluator);
  if (!evaluator.missing().empty()) return;
  if (!target.relocatable() || target.section() != item.section)
    throw Problem("ORG needs an address in the current section");
  if (target.number < std::int64_t{counters_.start()})
    throw Problem("ORG goes to before the start of the section");
  counters_.move_to(static_cast<std::uint64_t>(target.number));
}

void Layout::collect_literals(const Item& item) {
  const std::string_view operands = item.statement->operands;
  if (!is_one_of('=', operands)) return;
  auto& pool = unit_->pools.back();
  for (auto at = find_outside(operands, "="); at < operands.size();) {
    auto evaluator = sizing(item);
    Scanner in{operands, at + 1};
    const auto constant = parse_constant(in, evaluator);
    note_missing(evaluator);
    if (!constant.has_values) in.expected("the value of the literal");
    if (constant.duplication == 0) throw Problem("a literal cannot have a duplication factor of 0", at + 1);
    const auto length = (constant.bits() + 7) / 8;
    check_storage(length);
    const auto [entry, is_new] =
        pool.by_key.try_emplace(literal_key(in.since(at), item), pool.literals.size());
    if (is_new) pool.literals.push_back({&item, at, in.since(at), static_cast<std::uint32_t>(length)});
    pool.literals[entry->second].references.push_back(item.number);
    at = find_outside(operands, "=", in.position());
  }
}

// Literals whose length is a multiple of 8 come first, then of 4, then of 2, so that each is aligned.
void Layout::place_pool() {
  auto& pool = unit_->pools.back();
  pool.section = counters_.section();
  for (std::uint32_t multiple = doubleword; multiple > 0; multiple /= 2) {
    for (auto& literal : pool.literals) {
      if (std::gcd(literal.length, doubleword) != multiple) continue;
      literal.offset = counters_.position();
      counters_.move_to(std::uint64_t{literal.offset} + literal.length);
    }
  }
  unit_->pools.emplace_back();
}

// Literals that no LTORG has placed go to the end of the first control section, or of the last.
void Layout::end_pass() {
  const auto& literals = unit_->pools.back().literals;
  if (literals.empty()) return;
  auto& user = unit_->items[static_cast<std::size_t>(literals.front().user->number - 1)];
  const auto& sections = unit_->sections;
  int chosen = -1;
  for (int number = 0; const auto& section : sections) {
    const bool has_code = section.kind == Kind::control && (section.size > 0 || !section.name.empty());
    if (has_code && (chosen < 0 || unit_->system->literals_in_last_section)) chosen = number;
    ++number;
  }
  counters_.resume(chosen >= 0 ? chosen : unit_->section_named("", Kind::control, user));
  attempt(user, [&] {
    counters_.move_to(round_up(counters_.highest(), doubleword));
    place_pool();
  });
}

void Layout::repeat_pass() {
  ++unit_->pass;
  unit_->pools.assign(1, {});
  counters_.begin_pass();
  symbols_.begin_pass();
  has_code_ = false;
  problems_.clear();
  for (auto& item : unit_->items) {
    unit_->budget->step(item.statement->operands.size());
    add(item);
  }
  end_pass();
}

void Layout::finish() {
  end_pass();
  while (provisional_ && symbols_.moved() != nullptr && unit_->pass < most_passes) repeat_pass();
  if (provisional_) {
    // What is missing now always will be, and this pass says so.
    last_pass_ = true;
    repeat_pass();
    if (symbols_.moved() != nullptr && problems_.empty()) {
      reporter_->error(
          *symbols_.moved(),
          Problem("this symbol never settles: a size or an ORG before it depends on itself", at_label));
    }
  }
  for (const auto& [item, problem] : problems_) reporter_->error(*item, problem);
  symbols_.report_waiting_equates(*reporter_);
  assign_origins();
}

// Control sections follow each other on doublewords. Every other kind begins at 0.
void Layout::assign_origins() {
  std::uint64_t next = start_address_;
  for (auto& section : unit_->sections) {
    if (section.occupies_storage()) unit_->budget->occupy(section.size);
    if (section.kind != Kind::control) continue;
    section.origin = static_cast<std::uint32_t>(next);
    check_storage(next + section.size);
    next = round_up(next + section.size, doubleword);
  }
}

}  // namespace s360::assembler
