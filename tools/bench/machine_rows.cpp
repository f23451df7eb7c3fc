// The rows that set the machine beside Hercules, and beside itself at another size.
#include <fmt/core.h>

#include "host/kepler/ports.hpp"
#include "host/link/link.hpp"
#include "host/sweep/lanes/batch.hpp"
#include "host/sweep/plan.hpp"
#include "tests/oracles/hercules.hpp"
#include "tools/bench/rows.hpp"

namespace s360::bench {
namespace {

using host::Bytes;

// An ALC program that times itself with STCK, and must give the same result on both machines.
class Timed {
 public:
  Timed(const std::string& file, const Words& decks, std::uint32_t count, double units,
        const Bytes& data = Bytes(8))
      : arguments_{Bytes(16), Bytes(24), detail::to_guest(count), data}, units_(units) {
    const auto folder = test::source_folder() / "tools/bench";
    files_.push_back(assemble_file(folder / file, {.include_folders = {folder}}));
    for (const auto& deck : decks) files_.push_back(assemble_file(deck));
    image_ = host::link_image(files_);
  }

  double on_hercules(host::Address origin) {
    return cost(oracles::call_on_hercules(*host::link_image(files_, {}, origin), entry(), {{arguments_}})
                    .front()
                    .arguments);
  }

  double on_s360() {
    auto arguments = arguments_;
    const auto result =
        Machine(Program{image_}, {Architecture::s370, UINT64_MAX}).call_with_bytes(entry(), arguments);
    if (!result) throw Error(result.report);
    return cost(arguments);
  }

 private:
  [[nodiscard]] const std::string& entry() const { return image_->sections.front().name; }

  double cost(const std::vector<Bytes>& after) {
    if (result_.empty()) result_ = after[1];
    if (result_ != after[1] || result_ == arguments_[1])
      throw Error(entry() + " does not give the same result on both machines");
    const auto clock = [&](std::size_t at) {
      return emu::load_big_endian<std::uint64_t>(&after[0][at]) >> 12;
    };
    return 1000 * static_cast<double>(clock(8) - clock(0)) / units_;
  }

  std::vector<Assembly> files_;
  std::shared_ptr<const host::Image> image_;
  std::vector<Bytes> arguments_;
  Bytes result_;
  double units_;
};

// Hercules' speed depends on where the code lies, above all on where its pages end. So it is given the best
// of sixteen places in a page, and of some pages further on.
Measure at_best_origin(const std::function<double(host::Address origin)>& measure) {
  std::vector<host::Address> origins{0x400, 0x800, 0x2000, 0x2800, 0x8000, 0x10000, 0x20400, 0x100000};
  for (host::Address origin = 0x1000; origin < 0x2000; origin += 0x100) origins.push_back(origin);
  std::vector<Measure> ways;
  ways.reserve(origins.size());
  for (const auto origin : origins) ways.emplace_back([=] { return measure(origin); });
  return fastest_of(std::move(ways));
}

Row same_program(std::string title, std::string unit, Timed timed) {
  const auto shared = std::make_shared<Timed>(std::move(timed));
  return {std::move(title), std::move(unit),
          at_best_origin([=](host::Address origin) { return shared->on_hercules(origin); }),
          [=] { return shared->on_s360(); }};
}

template <class Port> Measure native(const Bytes& pairs, Port port) {
  return [=] {
    const auto number = [&](std::size_t at) {
      return hfp::Long{emu::load_big_endian<std::uint64_t>(&pairs[at])};
    };
    const double time = nanoseconds([&] {
      for (std::size_t at = 0; at < pairs.size(); at += 16) port(number(at), number(at + 8));
    });
    return 16 * time / static_cast<double>(pairs.size());
  };
}

// Blocks of ten statements, with a macro call, literals, constants and forward references.
Measure assembly(int statements) {
  std::string source = " MACRO\n STEP &R\n LA &R,1(,&R)\n MEND\n";
  for (int block = 0; block < statements / 10; ++block) {
    source += fmt::format(
        " USING *,12\nA{0} L 1,D{0}\n A 1,=F'{0}'\n STEP 1\n MVC D{0},=C'TEXT'\n BNZ A{0}\n"
        "N{0} EQU D{0}-A{0}\nD{0} DC F'1',E'1.5'\n DC A(A{0},N{0})\n LTORG\n",
        block);
  }
  const auto scratch = std::make_shared<test::Scratch>();
  return [scratch, file = scratch->write("blocks.alc", source + " END\n")] {
    return nanoseconds_to_run({test::s360_program(), "asm", file}) / 1e6;
  };
}

}  // namespace

std::vector<Row> machine_rows(const Words& decks) {
  constexpr std::uint32_t pair_count = 200'000;
  const Words ranges{"D:0..6.28", "D:0...98"};
  const host::Plan plan({.arguments = ranges, .count = pair_count});
  Bytes pairs(pair_count * plan.record_size());
  plan.fill(0, pair_count, pairs.data());
  const Row random = same_program("Random M and e, interpreter", "ns a call",
                                  {"pairs.alc", decks, pair_count, pair_count, pairs});

  const auto call = [=](const Words& before, const Words& options, const Words& inputs) {
    Words words = before;
    for (const auto& part : {Words{test::s360_program(), "call", "--entry", "KEPLER"},
                             decks,
                             options,
                             {"--"},
                             inputs,
                             {"F", "3D"}}) {
      words.insert(words.end(), part.begin(), part.end());
    }
    return words;
  };
  const auto sweep = [=](int threads, std::string_view path, std::uint64_t calls) -> Measure {
    const Words words =
        call({"env", fmt::format("S360_VECTORS={}", path)},
             {"--raw", "/dev/null", "--count", std::to_string(calls), "--threads", std::to_string(threads)},
             ranges);
    return [=] { return nanoseconds_to_run(words) / static_cast<double>(calls); };
  };
  const auto memory = [=](const std::string& calls) -> Measure {
    return [=] { return peak_memory(call({}, {"--raw", "/dev/null", "--count", calls}, ranges)); };
  };
  const auto one_call_on_hercules =
      at_best_origin([=, pair = Bytes(pairs.begin(), pairs.begin() + 16)](host::Address origin) {
        return nanoseconds([&] { Timed("pairs.alc", decks, 1, 1, pair).on_hercules(origin); }) / 1e6;
      });

  std::vector<Row> all{
      same_program("Timing grid, interpreter", "ns a call", {"grid.alc", decks, 100, 400'000}), random};
  const auto paths = host::lanes::available_paths();
  for (const auto* path : paths) {
    all.push_back({fmt::format("Sweep, one thread, {}", path->name), "ns a call", random.peer,
                   sweep(1, path->name, path->name == "portable" ? 1'000'000 : 5'000'000)});
  }
  all.insert(
      all.end(),
      {{"Sweep, two threads beside one", "ns a call", sweep(1, "", 5'000'000), sweep(2, "", 10'000'000)},
       same_program("Integer program", "ns a round", {"integer.alc", {}, 2000, 2000}),
       same_program("Character program", "ns a round", {"character.alc", {}, 300'000, 300'000}),
       same_program("Decimal program", "ns a round", {"decimal.alc", {}, 500'000, 500'000}),
       {"One call from source to answer", "ms", one_call_on_hercules,
        [=] {
          return nanoseconds_to_run(call({}, {}, {"D:1", "D:.5"})) / 1e6;
        }},
       {"Assembly, 20,000 statements beside 200,000", "ms", assembly(200'000), assembly(20'000)},
       {"Native port, bit-exact", "ns a call", random.peer, native(pairs, host::kepler::kepler_1972)},
       {"Native port, double", "ns a call", random.peer,
        native(pairs, [](auto m, auto e) { return host::kepler::kepler(to_double(m), to_double(e)); })},
       {"Memory, 100 million calls beside 1 million", "KiB", memory("1000000"), memory("100000000")}});
  return all;
}

}  // namespace s360::bench
