// The true value of a formula, however many steps it has.
//
// It is a ratio of integers for as long as it can be. After a function such as the sine, or when the ratio
// grows too long, it is carried at two high precisions, and only the digits on which they agree are believed.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/explain/formula.hpp"
#include "s360/hfp/types.hpp"

namespace s360::host {

class Reference {
 public:
  // It has no value, like the result of a division by zero.
  Reference() = default;
  // magnitude * 2^twos
  Reference(bool negative, hfp::Wide magnitude, int twos);
  // The text is a decimal number without a sign.
  static Reference from_decimal(std::string_view text);
  static Reference pi();
  static Reference apply(Operator op, const Reference& a, const Reference& b);

  // Up to 40 digits, then "..." if there are more. Empty if it has no value, or no digit is sure.
  [[nodiscard]] std::string text() const;

  // How far an approximation is above it. Against zero, any error is a relative one of 1.
  struct Distance {
    double absolute = 0;
    double relative = 0;
  };
  [[nodiscard]] std::optional<Distance> error_of(const Reference& approximation) const;

 private:
  struct Value;
  explicit Reference(Value value);

  std::shared_ptr<const Value> value_;
};

}  // namespace s360::host
