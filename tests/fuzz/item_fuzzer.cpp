// What a user types to the debugger and to `hex`, `calc` and `explain`.
#include <iterator>
#include <sstream>
#include <string_view>

#include "host/calc/calculate.hpp"
#include "host/call/process.hpp"
#include "host/debug/stops.hpp"
#include "host/explain/anatomy.hpp"
#include "host/explain/formula.hpp"
#include "host/explain/instructions/staging.hpp"
#include "host/link/link.hpp"

namespace {

template <class Use> void attempt(Use use) {
  try {
    use();
  } catch (const s360::Error&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace s360::host;
  static Process process{link_image({s360::assemble("A DC 3D'1'\nP DC P'-5'\nC DC C'AB'\nN EQU 9\n END\n")})};
  const Scope scope{process.image(), process.cpu(), {}};
  const std::string_view text{reinterpret_cast<const char*>(data), size};
  attempt([&] {
    const Item item = find_item(text, scope);
    static_cast<void>(item.text(item.read(process.cpu())));
  });
  attempt([&] { static_cast<void>(Condition(text, scope).holds(process.cpu())); });
  attempt([&] { dissect(Literal{text}); });
  attempt([&] {
    // A long loop is slow by request.
    const Formula formula = parse_formula(text);
    for (const auto& step : formula.steps) {
      if (step.to - step.from > 3 || step.from - step.to > 3) return;
    }
    if (formula.steps.size() < 24) calculate(text, 2);
  });
  attempt([&] {
    std::istringstream stream{std::string{text}};
    const std::vector<std::string> words{std::istream_iterator<std::string>{stream}, {}};
    if (!words.empty()) walk_through(words[0], std::span{words}.subspan(1));
  });
  return 0;
}
