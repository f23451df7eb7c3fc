#include "host/calc/formats.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

#include "asm/text/float_text.hpp"
#include "host/call/process.hpp"
#include "host/explain/number.hpp"
#include "host/explain/real_functions.hpp"
#include "host/link/link.hpp"
#include "s360/hfp/arithmetic.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host {
namespace {

using hfp::Long;
using hfp::Short;

// A short product is long, and the next short instruction takes its left half.
template <class Float> Float left_part(Long x) { return Number{x}.as<Float>(); }

template <class Float, class Found> std::optional<Float> uninterrupted(hfp::Result<Found> result) {
  if (result.exception != hfp::Exception::none) return std::nullopt;
  return Number{result.value}.as<Float>();
}

template <class Float> std::optional<Float> assembled_as(const std::string& text) {
  const auto value = float_from_decimal(text, Float::digits);
  return value ? std::optional{left_part<Float>(value->high)} : std::nullopt;
}

InFormats read_number(const std::string& text) {
  if (const auto value = Exact::from_decimal(text))
    return {assembled_as<Short>(text), assembled_as<Long>(text), value->nearest_float(),
            value->nearest_double()};
  const Number bits = *Literal{text}.bits();
  const float sign = bits.negative() ? -1 : 1;
  return {bits.as<Short>(), bits.as<Long>(), std::copysign(bits.value().nearest_float(), sign),
          std::copysign(bits.value().nearest_double(), double{sign})};
}

}  // namespace

Formats::Formats() = default;
Formats::~Formats() = default;

InFormats Formats::number(const std::string& text) {
  auto found = numbers_.find(text);
  if (found == numbers_.end()) found = numbers_.emplace(text, read_number(text)).first;
  return found->second;
}

InFormats Formats::integer(std::int32_t value) {
  return {hfp::from_double<Short>(value), hfp::from_double<Long>(value), static_cast<float>(value),
          static_cast<double>(value)};
}

InFormats Formats::apply(Operator op, const InFormats& a, const InFormats& b) {
  return {in_hex(op, a.short_float, b.short_float), in_hex(op, a.long_float, b.long_float),
          apply_to_reals(op, a.binary32, b.binary32), apply_to_reals(op, a.binary64, b.binary64)};
}

template <class Float>
std::optional<Float> Formats::in_hex(Operator op, std::optional<Float> a, std::optional<Float> b) {
  if (!a || !b) return std::nullopt;
  switch (op) {
    case Operator::add: return uninterrupted<Float>(hfp::add(*a, *b));
    case Operator::subtract: return uninterrupted<Float>(hfp::subtract(*a, *b));
    case Operator::multiply: return uninterrupted<Float>(hfp::multiply<Long>(*a, *b));
    case Operator::divide: return uninterrupted<Float>(hfp::divide(*a, *b));
    case Operator::negate: return -*a;
    case Operator::abs: return hfp::abs(*a);
    case Operator::power: return raised(*a, *b);
    default: break;
  }
  const auto function =
      std::find_if(functions().begin(), functions().end(), [&](const Function& f) { return f.op == op; });
  const auto result = call(std::is_same_v<Float, Short> ? function->short_entry : function->long_entry,
                           Number{*a}.as<Long>(), Number{*b}.as<Long>());
  return result ? std::optional{left_part<Float>(*result)} : std::nullopt;
}

// As FORTRAN does it: a whole power by squaring, and any other through the logarithm.
template <class Float> std::optional<Float> Formats::raised(Float base, Float exponent) {
  using Maybe = std::optional<Float>;
  const auto times = [&](Maybe a, Maybe b) { return in_hex(Operator::multiply, a, b); };
  const double power = hfp::to_double(exponent);
  if (power != std::trunc(power) || std::abs(power) > INT32_MAX) {
    if (base.fraction() == 0 && power > 0) return Float{};
    const Maybe product = times(exponent, in_hex<Float>(Operator::log, base, base));
    return in_hex(Operator::exp, product, product);
  }
  const Maybe one = hfp::from_double<Float>(1);
  Maybe result = one;
  Maybe square = base;
  for (auto bits = static_cast<std::uint32_t>(std::abs(power)); bits != 0;
       bits >>= 1, square = times(square, square)) {
    if ((bits & 1) != 0) result = times(result, square);
  }
  return power < 0 ? in_hex(Operator::divide, one, result) : result;
}

std::optional<Long> Formats::call(std::string_view entry, Long a, Long b) {
  auto& process = routines_[entry];
  if (!process) process = std::make_unique<Process>(link_image({}, {std::string{entry}}));
  std::array arguments{Bytes(8), Bytes(8)};
  emu::store_big_endian(arguments[0].data(), a.bits);
  emu::store_big_endian(arguments[1].data(), b.bits);
  process->rewind();
  process->begin_call(process->image().entry(entry), arguments);
  return process->run().returned() ? std::optional{Long{process->cpu().fpr[0]}} : std::nullopt;
}

}  // namespace s360::host
