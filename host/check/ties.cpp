#include "host/check/ties.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "host/check/port/native.hpp"
#include "host/check/search/tracer.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_choices = 16;

// A float, and how far from it a right port's may be.
struct Doubtful {
  std::uint64_t bits = 0;
  long double doubt = 0;

  [[nodiscard]] long double value() const { return exact_value({bits}); }
};

// Follows rounding error through registers and storage. Only the larger of two operands' doubts counts, since
// their sum would double on each turn of a loop.
class Doubts {
 public:
  explicit Doubts(const emu::Cpu& cpu) : cpu_(cpu) {}

  void before(const Decoded& at) {
    const emu::Fields& fields = at.fields;
    short_ = at.instruction->second == emu::Second::short_float;
    const std::uint64_t kept = bits_used();
    first_ = {cpu_.fpr[fields.r1 / 2] & kept, in_registers_[fields.r1 / 2]};
    if (at.instruction->format == emu::Format::RR) {
      second_ = {cpu_.fpr[fields.r2 / 2] & kept, in_registers_[fields.r2 / 2]};
      return;
    }
    second_ = {cpu_.storage.load<std::uint64_t>(at.second_address) & kept};
    // A constant may have more bits than a double.
    second_.doubt = std::abs(second_.value() - static_cast<double>(second_.value()));
    const auto stored = in_storage_.find(at.second_address);
    if (stored != in_storage_.end() && (stored->second.bits & kept) == second_.bits)
      second_.doubt = std::max(second_.doubt, stored->second.doubt);
  }

  // If the instruction met a tie, returns each way in which it might have left the registers.
  std::vector<emu::Registers> after(const Decoded& at) {
    const std::string_view meaning = at.instruction->meaning;
    const std::size_t r1 = at.fields.r1 / 2;
    const long double a = first_.value();
    const long double b = meaning.starts_with("subtract") ? -second_.value() : second_.value();
    const long double result = exact_value({cpu_.fpr[r1] & bits_used()});
    const long double either = std::max(first_.doubt, second_.doubt);
    const auto rounding = [&](long double exact) {
      const long double ieee = short_ ? static_cast<float>(exact) : static_cast<double>(exact);
      return result == exact && ieee == exact ? 0 : std::abs(exact) * (short_ ? 0x1p-19 : 0x1p-51);
    };

    long double& doubt = in_registers_[r1];
    if (meaning == "compare") return codes(a - b, either);
    if (meaning.starts_with("store")) {
      in_storage_[at.second_address] = first_;
    } else if (meaning.ends_with("unnormalized")) {
      doubt = 0;
      return cuts(r1, a + b, either);
    } else if (meaning.ends_with("normalized")) {
      doubt = either + rounding(a + b);
    } else if (meaning.starts_with("multiply")) {
      doubt = std::max(std::abs(b) * first_.doubt, std::abs(a) * second_.doubt) + rounding(a * b);
    } else if (meaning == "divide" && b != 0) {
      doubt = (std::max(first_.doubt, std::abs(a / b) * second_.doubt) / std::abs(b)) + rounding(a / b);
    } else {
      doubt = second_.doubt;
    }
    return codes(result, at.instruction->sets_condition_code ? doubt : 0);
  }

 private:
  [[nodiscard]] std::uint64_t bits_used() const { return ~std::uint64_t{0} << (short_ ? 32 : 0); }

  [[nodiscard]] std::vector<emu::Registers> codes(long double distance, long double doubt) const {
    if (doubt == 0 || std::abs(distance) > doubt) return {};
    std::vector<emu::Registers> outcomes(3, cpu_);
    for (std::uint8_t code = 0; code < 3; ++code) outcomes[code].cc = code;
    return outcomes;
  }

  // An unnormalised sum is cut at the last place of the operand with the larger characteristic.
  [[nodiscard]] std::vector<emu::Registers> cuts(std::size_t r1, long double sum, long double doubt) const {
    const std::uint64_t characteristic = std::max(first_.bits << 1 >> 57, second_.bits << 1 >> 57) << 56;
    const std::uint64_t last_place = std::uint64_t{1} << (short_ ? 32 : 0);
    const long double unit = exact_value({characteristic | last_place});
    const long double whole = std::round(std::abs(sum) / unit);
    if (doubt == 0 || whole == 0 || std::abs(std::abs(sum) - (whole * unit)) > doubt) return {};
    const std::uint64_t at_whole = (sum < 0 ? std::uint64_t{1} << 63 : 0) | characteristic |
                                   (static_cast<std::uint64_t>(whole) * last_place);
    std::vector<emu::Registers> outcomes(2, cpu_);
    outcomes[0].fpr[r1] = at_whole;
    outcomes[1].fpr[r1] = at_whole - last_place;
    return outcomes;
  }

  const emu::Cpu& cpu_;
  std::array<long double, 4> in_registers_{};
  std::map<Address, Doubtful> in_storage_;
  bool short_ = false;
  Doubtful first_;
  Doubtful second_;
};

}  // namespace

Ties::Ties(const std::shared_ptr<const Image>& image, Address entry, const Plan& plan,
           const MachineOptions& options)
    : process_(image, options), linkage_(process_, entry, plan), entry_(entry), plan_(plan) {
  process_.mark();
}

bool Ties::run(const std::uint8_t* input, Choice choice, std::vector<Choice>& open) {
  process_.rewind();
  linkage_.put(input);
  emu::Cpu& cpu = process_.cpu();
  Doubts doubts(cpu);
  while (process_.steps() < 2 * longest_call) {
    const Decoded at(cpu, cpu.address);
    const bool floating =
        at.instruction != nullptr && at.instruction->floating_point() && !at.registers_are_invalid();
    if (floating) doubts.before(at);
    if (const emu::Stop stop = cpu.run(1); stop.reason != emu::Stop::Reason::limit) {
      if (const Outcome ending = process_.supervisor().serve(stop); !ending.running())
        return ending.returned();
    }
    if (!floating) continue;
    const auto outcomes = doubts.after(at);
    const Image::Section* section = outcomes.empty() ? nullptr : process_.image().section_at(at.address);
    if (section == nullptr || !is_under_check(process_.image(), entry_, section->from_library)) continue;
    for (std::size_t n = 0; n < outcomes.size() && open.size() < most_choices; ++n) {
      if (outcomes[n] != cpu) open.push_back({at.address, process_.steps(), n});
    }
    if (at.address == choice.site && process_.steps() >= choice.step && choice.outcome < outcomes.size())
      static_cast<emu::Registers&>(cpu) = outcomes[choice.outcome];
  }
  return false;
}

std::optional<std::string> Ties::reconsider(const std::uint8_t* input,
                                            const std::function<bool(const Bytes&)>& wanted) {
  std::vector<Choice> choices;
  run(input, {}, choices);
  for (std::vector<Choice> unused; const Choice& choice : choices) {
    if (!run(input, choice, unused)) continue;
    Bytes output(input, input + plan_.record_size());
    linkage_.take_arguments(output.data());
    linkage_.take_results(output.data());
    if (!wanted(output)) continue;
    const Image::Line* line = process_.image().line_at(choice.site);
    return line != nullptr ? fmt::format("{}:{}", line->file->name, line->statement->line)
                           : process_.image().name_of(choice.site);
  }
  return std::nullopt;
}

}  // namespace s360::host
