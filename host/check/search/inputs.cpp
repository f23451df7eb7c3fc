#include "host/check/search/inputs.hpp"

#include <algorithm>
#include <cmath>

#include "asm/text/ebcdic.hpp"
#include "host/check/search/search.hpp"

namespace s360::host {
namespace {

constexpr std::size_t values_in_a_pool = 61;
constexpr std::size_t most_separate_results = 16;

// Numbers are valid, never zero, and of many sizes, so that some are beyond any sensible tolerance.
void make_litter(Element element, std::uint8_t* bytes, Dice& dice) {
  const bool usual_float = is_float(element.type) && element.length == (element.type == 'D' ? 8 : 4);
  const double sign = dice.sign();
  if (usual_float) {
    const double fraction = dice.fraction();
    element.store(sign * std::ldexp(1 + fraction, static_cast<int>(dice.below(40))), bytes);
  } else if (element.type == 'P' || element.type == 'Z') {
    element.store(sign * static_cast<double>(dice.bits() >> 14 | 1), bytes);
  } else if (element.type == 'C') {
    std::generate_n(bytes, element.length,
                    [&] { return latin1_to_ebcdic(static_cast<char>('!' + dice.below(94))); });
  } else {
    std::generate_n(bytes, element.length, [&] { return static_cast<std::uint8_t>(1 + dice.below(255)); });
  }
}

}  // namespace

Inputs::Inputs(Tracer& tracer, Plan& plan, const CheckOptions& options)
    : plan_(plan), seed_(options.sweep.seed), variation_(plan) {
  survey(tracer, plan, options.sweep);
  searched_ = options.search && !variation_.variables().empty();
  if (searched_) search(tracer, plan, options.sweep, variation_);

  for (std::size_t n = 0; n < plan.parameters().size(); ++n) {
    const Parameter& parameter = plan.parameters()[n];
    const bool carried_over = options.sweep.keep_state && parameter.place.kind == Place::Kind::storage;
    // With no search the arguments are those of a plain sweep, where a result starts as zero.
    const bool may_vary = parameter.role == Parameter::Role::compared ||
                          (parameter.role == Parameter::Role::argument && options.search);
    if (!parameter.valueless || !may_vary || carried_over || parameter.value.bytes.empty()) continue;
    const std::size_t before = litter_.size();
    choose_litter(tracer, parameter);
    if (litter_.size() != before) plan.let_vary(n);
  }
}

void Inputs::choose_litter(const Tracer& tracer, const Parameter& parameter) {
  // The litter for a register goes to the port alone.
  if (parameter.role == Parameter::Role::compared && parameter.place.kind != Place::Kind::storage)
    return add_litter(parameter, 0, parameter.elements());
  if (!tracer.habits().returned) return;

  const Footprint& footprint = tracer.footprint();
  const std::size_t length = parameter.value.element_length;
  // How much of a long array is read may depend on an input, so it is judged as a whole.
  const std::size_t count = parameter.elements() > most_separate_results ? parameter.elements() : 1;
  bool read = false;
  for (std::size_t first = 0; first < parameter.elements(); first += count) {
    const Address address = tracer.linkage().address_of(parameter) + static_cast<Address>(first * length);
    const auto bytes_that_were = [&](unsigned uses) {
      return footprint.count(address, count * length, uses);
    };
    // To store part of a number is to count on the rest.
    const bool in_part = parameter.element().numeric() && bytes_that_were(Footprint::stored) % length != 0;
    // A port has no use for a work area that the original leaves as it found it.
    const bool wiped =
        count > 1 && bytes_that_were(Footprint::read) != 0 && bytes_that_were(Footprint::changed) == 0;
    if (in_part || wiped || bytes_that_were(Footprint::read_first) != 0) {
      read = true;
    } else if (parameter.role == Parameter::Role::argument || bytes_that_were(Footprint::stored) != 0) {
      add_litter(parameter, first, count);
    }
  }
  if (read) unvaried_.push_back(parameter.name);
}

void Inputs::add_litter(const Parameter& parameter, std::size_t first, std::size_t count) {
  const Element whole = parameter.element();
  const Element element = whole.numeric() ? whole : Element{whole.type, 1};
  auto pool =
      std::find_if(pools_.begin(), pools_.end(), [&](const auto& known) { return known.first == element; });
  if (pool == pools_.end()) {
    Bytes values(values_in_a_pool * element.length);
    Dice dice(seed_, ~pools_.size());
    for (std::size_t at = 0; at < values.size(); at += element.length)
      make_litter(element, &values[at], dice);
    pool = pools_.emplace(pools_.end(), element, std::move(values));
  }
  const Litter litter{parameter.offset + (first * whole.length), count * whole.length / element.length,
                      element.length, static_cast<std::size_t>(pool - pools_.begin())};
  if (!litter_.empty() && first > 0 &&
      litter_.back().offset + (litter_.back().count * litter.length) == litter.offset &&
      litter_.back().pool == litter.pool) {
    litter_.back().count += litter.count;
  } else {
    litter_.push_back(litter);
  }
}

void Inputs::amend(std::uint64_t call, std::uint8_t* record) const {
  Dice dice(seed_, call);
  if (searched_ && call % 2 == 1 && !plan_.tries_edges(call)) {
    const auto& finds = variation_.finds();
    // The corners take the place of the first few turns.
    const std::uint64_t turn = (call - plan_.corners()) / 2;
    if (turn < finds.size()) {
      variation_.copy(finds[turn], record);
    } else {
      variation_.vary(record, dice);
    }
    plan_.settle(record);
  }
  for (const auto& [offset, count, length, pool] : litter_) {
    const std::uint8_t* values = pools_[pool].second.data();
    for (std::size_t done = 0, next = dice.below(values_in_a_pool); done < count; next = 0) {
      const std::size_t run = std::min(count - done, values_in_a_pool - next);
      std::copy_n(values + (next * length), run * length, record + offset + (done * length));
      done += run;
    }
  }
}

void Inputs::prepare(Block& block, std::uint64_t first, std::size_t count) const {
  block.prepare(first, count, [this](std::uint64_t call, std::uint8_t* record) { amend(call, record); });
}

Bytes Inputs::record(std::uint64_t call) const {
  Bytes bytes = plan_.record(call);
  amend(call, bytes.data());
  return bytes;
}

}  // namespace s360::host
