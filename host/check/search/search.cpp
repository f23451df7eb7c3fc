#include "host/check/search/search.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "host/check/port/native.hpp"
#include "host/check/search/boundary.hpp"
#include "host/check/search/knowledge.hpp"

namespace s360::host {
namespace {

constexpr std::uint64_t calls_surveyed = 16;
constexpr std::uint64_t rows_surveyed = 512;  // when there is no search to follow
constexpr std::uint64_t calls_drawn_from = 1 << 30;
constexpr std::uint64_t least_effort = 4'000'000;
constexpr std::uint64_t most_effort = 400'000'000;
constexpr std::uint64_t effort_for_each_call = 16;
// Random inputs are tried until so many in a row bring nothing new: more, while a branch has gone but one
// way.
constexpr std::uint64_t idle_tries = 64;
constexpr std::uint64_t idle_tries_for_a_branch = 4;
constexpr std::uint64_t idle_effort = 20'000;
constexpr std::size_t few_variables = 12;

// Whether a float of this size stands in the bytes.
bool holds_float(ByteView bytes, std::size_t length, long double value) {
  const int characteristic = ((std::ilogb(value) + 4) >> 2) + hfp::bias;
  for (std::size_t at = 0; at + length <= bytes.size(); at += 4) {
    if ((bytes[at] & 0x7F) == characteristic &&
        std::abs(exact_value(float_value(bytes.subspan(at, length)))) == std::abs(value))
      return true;
  }
  return false;
}

class Search {
 public:
  Search(Tracer& tracer, const Plan& plan, const Sweep& sweep, Variation& variation)
      : tracer_(tracer),
        plan_(plan),
        seed_(sweep.seed),
        variation_(variation),
        budget_(tracer.effort() +
                std::max(least_effort,
                         effort_for_each_call * std::min(plan.total(), most_effort / effort_for_each_call))),
        knowledge_(tracer.image().end()) {}

  void run() {
    // Boundaries are sought once it is clear which operands vary.
    for (std::uint64_t n = 0; n < calls_surveyed + idle_tries && !spent(); ++n)
      consider({n < calls_surveyed ? plan_.record(plan_.sample(n, calls_surveyed)) : random_input(n)});
    for (std::uint64_t n = calls_surveyed + idle_tries, idle = 0, wasted = 0; !spent(); ++n) {
      for (; !leads_.empty() && !spent(); leads_.pop_front()) follow(leads_.front());
      const bool worth_more = knowledge_.some_branch_went_one_way() &&
                              idle < idle_tries * idle_tries_for_a_branch && wasted < idle_effort;
      if (idle++ > idle_tries && !worth_more) return;
      const std::uint64_t effort = tracer_.effort();
      const Find find{random_input(n)};
      const Trace& trace = tracer_.trace(find.record);
      wasted += tracer_.effort() - effort;
      if (learn(find, trace)) {
        idle = wasted = 0;
      } else if (std::any_of(trace.tests.begin(), trace.tests.end(),
                             [&](const Test& test) { return knowledge_.is_worth_a_try(test); })) {
        add_lead(find.record);
      }
    }
  }

 private:
  // An input whose comparisons have yet to be worked on.
  struct Lead {
    Bytes record;
    std::vector<Test> tests;
  };

  [[nodiscard]] bool spent() const { return tracer_.effort() > budget_; }

  [[nodiscard]] Bytes random_input(std::uint64_t n) const {
    Dice dice(~seed_, n);
    Bytes record = plan_.record(plan_.sample(dice.below(calls_drawn_from), calls_drawn_from));
    variation_.vary(record.data(), dice);
    return record;
  }

  void add_lead(const Bytes& record) {
    const Trace& studied = tracer_.study(record);
    if (leads_.size() * plan_.record_size() < emu::Storage::size) leads_.push_back({record, studied.tests});
  }

  // Keeps the input if its call did anything new.
  bool learn(const Find& find, const Trace& trace) {
    if (!knowledge_.learn(trace)) return false;
    variation_.add(find);
    add_lead(find.record);
    return true;
  }
  bool consider(const Find& find) { return learn(find, tracer_.trace(find.record)); }

  void keep(Bytes record, const Variable& variable, double value) {
    variable.set(record.data(), value);
    const Find find{std::move(record), &variable};
    variation_.add(find);
    consider(find);
  }

  void follow(const Lead& lead) {
    for (const auto& test : lead.tests) {
      if (spent() || !knowledge_.is_worth_a_try(test)) continue;
      bool solved = test.kind == Test::Kind::bytes && substitute(lead.record, test);
      const auto variables = suspects(test);
      for (const Variable* variable : variables) try_other_operand(lead.record, test, *variable);
      for (const Variable* variable : variables)
        solved = solve_directly(lead.record, test, *variable) || solved;
      // Whole numbers may meet exactly by way of one variable and not of another.
      const bool each = !solved && !test.floating();
      for (const Variable* variable : variables) {
        if (each || !solved) solved = solve(lead.record, test, *variable) || solved;
      }
      knowledge_.note_try(test, solved);
    }
  }

  // Of many variables, those that were read last, and some of those that are not in arrays.
  [[nodiscard]] std::vector<const Variable*> suspects(const Test& test) const {
    if (variation_.variables().size() <= few_variables) return variation_.variables();
    std::vector<const Variable*> found;
    for (const auto number : test.last_read) {
      if (number != 0) found.push_back(&plan_.variables()[number - 1]);
    }
    for (const Variable* variable : variation_.variables()) {
      if (found.size() == few_variables) break;
      const bool alone =
          plan_.parameters()[variable->parameter].value.bytes.size() == variable->element.length;
      if (alone && std::find(found.begin(), found.end(), variable) == found.end()) found.push_back(variable);
    }
    return found;
  }

  // A value such as 0 or 1 may equal an operand by chance, so the variable is tried at the other operand too.
  bool is_operand(Bytes record, const Test& test, const Variable& variable, double other) {
    const Range& range = *variable.range;
    const double value = range.nearest(other >= range.low() && other <= range.high() ? other : -other);
    const double size = std::abs(variable.in(record.data()));
    if (value == 0 || std::abs(value) == size) return size != 0 && size != 1;
    variable.set(record.data(), value);
    const auto& tests = tracer_.trace_to(record, test).tests;
    if (tests.empty()) return size != 0 && size != 1;
    return std::any_of(tests.begin(), tests.end(), [&](const Test& again) {
      return (again.left != test.left && std::abs(again.left) == std::abs(value)) ||
             (again.right != test.right && std::abs(again.right) == std::abs(value));
    });
  }

  // Probing cannot cross the entry at which a table's search stops, since it then stops at the next.
  void try_other_operand(const Bytes& record, const Test& test, const Variable& variable) {
    const auto entry = knowledge_.table_entry(test);
    if (!entry || test.floating() || !variable.range->whole()) return;
    if (variable.in(record.data()) != (test.left == *entry ? test.right : test.left)) return;
    for (const double value : {*entry - 1, *entry, *entry + 1}) {
      if (variable.range->nearest(value) == value) keep(record, variable, value);
    }
  }

  bool solve_directly(const Bytes& record, const Test& test, const Variable& variable) {
    const std::size_t length = test.kind == Test::Kind::long_float ? 8 : 4;
    if (!test.floating() || variable.range->whole() || variable.element.length != length) return false;
    const double value = variable.in(record.data());
    const bool on_the_left = std::abs(test.left) == std::abs(value);
    const long double other = on_the_left ? test.right : test.left;
    if (!on_the_left && std::abs(test.right) != std::abs(value)) return false;
    if (other != 0 && !holds_float(tracer_.image().bytes, length, other) &&
        !holds_float(record, length, other))
      return false;
    if (!is_operand(record, test, variable, static_cast<double>(other))) return false;
    // The original may have dropped the sign.
    for (const long double constant : {other, -other}) {
      for (const double beside : values_beside(variable, constant, test.for_equality)) {
        variation_.add_landmark(variable, beside);
        keep(record, variable, beside);
      }
    }
    return true;
  }

  bool solve(const Bytes& record, const Test& test, const Variable& variable) {
    Find trial{record, &variable};
    const auto probe = [&](double value) -> std::optional<Test> {
      if (spent()) return std::nullopt;
      variable.set(trial.record.data(), value);
      // A float on its way to a boundary may come too near it to be fair to the port, so it teaches nothing.
      const bool whole = variable.range->whole();
      const Trace& trace = whole ? tracer_.trace(trial.record) : tracer_.trace_to(trial.record, test);
      const auto found = std::find_if(trace.tests.begin(), trace.tests.end(),
                                      [&](const Test& other) { return knowledge_.correspond(test, other); });
      const auto result = found == trace.tests.end() ? std::nullopt : std::optional{*found};
      if (whole) learn(trial, trace);
      return result;
    };
    const auto values = values_at_boundary(variable, variable.in(record.data()), test, probe);
    for (const double value : values) {
      if (variable.range->whole()) variation_.add_landmark(variable, value);
      keep(record, variable, value);
    }
    return !values.empty();
  }

  // Where an operand lies in the record: by its address, or else wherever the same bytes stand.
  [[nodiscard]] std::vector<std::size_t> places_of(const Bytes& record, const Test& test,
                                                   std::size_t side) const {
    for (const auto& parameter : plan_.parameters()) {
      if (!parameter.swept || parameter.place.kind == Place::Kind::in_register) continue;
      const Address offset = test.addresses[side] - tracer_.linkage().address_of(parameter);
      if (offset < parameter.value.bytes.size()) return {parameter.offset + offset};
    }
    std::vector<std::size_t> places;
    const ByteView bytes{test.bytes[side].data(), test.length};
    for (auto at = record.begin(); places.size() < Test::turns_kept; ++at) {
      at = std::search(at, record.end(), bytes.begin(), bytes.end());
      if (at == record.end()) break;
      places.push_back(static_cast<std::size_t>(at - record.begin()));
    }
    return places;
  }

  // Puts one operand of a comparison of bytes in the place of the other, as far as the ranges allow.
  bool substitute(const Bytes& record, const Test& test) {
    bool solved = false;
    for (std::size_t side = 0; side < 2; ++side) {
      for (const std::size_t place : places_of(record, test, side)) {
        Bytes wanted = record;
        const std::size_t length = std::min<std::size_t>(test.length, record.size() - place);
        std::copy_n(test.bytes[1 - side].begin(), length, &wanted[place]);
        solved = move_toward(record, wanted, place, place + length) || solved;
      }
    }
    return solved;
  }

  bool move_toward(Bytes record, const Bytes& wanted, std::size_t first, std::size_t end) {
    const auto& all = variation_.variables();
    auto next = std::partition_point(all.begin(), all.end(), [&](const Variable* variable) {
      return variable->offset + variable->element.length <= first;
    });
    const Variable* last = nullptr;
    for (; next != all.end() && (*next)->offset < end; ++next) {
      const Variable& variable = **next;
      const double value = variable.in(wanted.data());
      if (variable.range->nearest(value) != value || !variable.range->whole()) continue;
      variable.set(record.data(), value);
      variation_.add_landmark(variable, value);
      last = &variable;
    }
    if (last == nullptr) return false;
    const double value = last->in(record.data());
    for (const double side : {0, -1, 1}) {
      variation_.add_landmark(*last, last->range->nearest(value + side));
      keep(record, *last, last->range->nearest(value + side));
    }
    return std::equal(&wanted[first], &wanted[first] + (end - first), &record[first]);
  }

  Tracer& tracer_;
  const Plan& plan_;
  std::uint64_t seed_;
  Variation& variation_;
  std::uint64_t budget_;
  std::deque<Lead> leads_;
  Knowledge knowledge_;
};

}  // namespace

void survey(Tracer& tracer, const Plan& plan, const Sweep& sweep) {
  const auto& variables = plan.variables();
  const bool all_random =
      std::all_of(variables.begin(), variables.end(), [](const auto& one) { return one.random(); });
  const std::uint64_t calls = all_random && !sweep.keep_state ? calls_surveyed : rows_surveyed;
  for (std::uint64_t n = 0; n < std::min(calls, plan.total()) && tracer.effort() < least_effort; ++n) {
    if (sweep.keep_state && n > 0) {
      tracer.study_next(plan.record(n));
    } else {
      tracer.study(plan.record(plan.sample(n, calls)));
    }
  }
}

void search(Tracer& tracer, const Plan& plan, const Sweep& sweep, Variation& variation) {
  if (!variation.variables().empty()) Search(tracer, plan, sweep, variation).run();
}

}  // namespace s360::host
