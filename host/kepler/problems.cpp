#include "host/kepler/problems.hpp"

#include <utility>
#include <vector>

#include "host/link/image.hpp"
#include "host/sweep/runner.hpp"
#include "host/sweep/schedule.hpp"

namespace s360::host::kepler {
namespace {

// One thread's share of the file.
class FileShare {
 public:
  FileShare(const Modules& modules, const Plan& plan, const Table& table, const Sweep& sweep)
      : modules_(modules),
        table_(table),
        runner_(modules.program().image(), modules.program().image()->entry("KEPLER"), plan, sweep),
        block_(plan),
        machine_(modules.program(), sweep.machine) {}

  Yield run(std::uint64_t first, std::size_t count, const Cancelled& cancelled,
            const Problems::Format& format) {
    block_.prepare(first, count);
    runner_.run(block_, cancelled);
    const auto rows = table_.row_numbers(first, count);
    std::size_t done = 0;
    auto deliver = format(first, [&](const auto& take) {
      for (; done < block_.count; ++done) take(answer(done, rows[done]));
      // A sweep stops at an abnormal end, but each of these rows gets its answer.
      for (; done < count && !cancelled(); ++done) take(solve(modules_, machine_, problem(done, rows[done])));
    });
    return {done, std::move(deliver)};
  }

 private:
  template <class T>
  T field(const std::uint8_t* record, std::size_t argument, std::size_t element = 0) const {
    return emu::load_big_endian<T>(record + block_.plan.parameters()[argument].offset +
                                   (element * sizeof(T)));
  }

  [[nodiscard]] Problem problem(std::size_t n, std::uint64_t row) const {
    return {{field<std::uint64_t>(block_.input(n), 0)}, {field<std::uint64_t>(block_.input(n), 1)}, row};
  }

  [[nodiscard]] Answer answer(std::size_t n, std::uint64_t row) const {
    const std::uint8_t* record = block_.output(n);
    const auto out = [&](std::size_t element) { return hfp::Long{field<std::uint64_t>(record, 3, element)}; };
    Answer made{problem(n, row)};
    made.call.result.returned = true;
    made.call.result.steps = block_.steps[n];
    made.call.solution = {static_cast<std::int32_t>(field<std::uint32_t>(record, 2)), out(0), out(1), out(2)};
    made.port_agrees = modules_.port_agrees(made.problem.mean, made.problem.eccentricity, made.call.solution);
    return made;
  }

  const Modules& modules_;
  const Table& table_;
  Runner runner_;
  Block block_;
  Machine machine_;
};

}  // namespace

Answer solve(const Modules& modules, Machine& machine, const Problem& problem) {
  Answer answer{problem, call_kepler(machine, problem.mean, problem.eccentricity)};
  answer.port_agrees =
      answer.call.result && modules.port_agrees(problem.mean, problem.eccentricity, answer.call.solution);
  return answer;
}

Problems::Problems(const Modules& modules, const std::filesystem::path& path)
    : sweep{{"D:@M", "D:@e", "F", "3D"}}, modules_(modules) {
  sweep.machine.max_steps = step_limit;
  const std::vector<Table::Column> columns{{{{"M", "MA", "mean anomaly", "mean_anomaly"}, 1}},
                                           {{{"e", "ecc", "eccentricity"}, 2}}};
  table_ = std::make_shared<Table>(path, columns, Table::Options{.numbered = true});
  if (size() == 0) throw Error(path.string() + " has no rows of M and e");
}

std::uint64_t Problems::solve(const Format& format) const {
  const Plan plan{sweep, table_};
  return run_in_order(plan, sweep, [&]() -> Worker {
    return [&, share = std::make_shared<FileShare>(modules_, plan, *table_, sweep)](
               std::uint64_t first, std::size_t count, const Cancelled& cancelled) {
      return share->run(first, count, cancelled, format);
    };
  });
}

}  // namespace s360::host::kepler
