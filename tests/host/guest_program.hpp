// Runs a few statements as a main program, with files and cards in memory.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "host/abend/abend.hpp"
#include "host/call/main_program.hpp"
#include "host/link/link.hpp"

namespace s360::test {

struct GuestProgram {
  // The statements run with R12 as their base and R13 at a save area. `SHOW r` prints a register.
  void run(const std::string& statements, const std::string& data = "", const std::string& after_end = "") {
    const std::string source =
        " MACRO\n&L SHOW &R\n&L XDECO &R,SHOWN+1\n XPRNT SHOWN,13\n MEND\n"
        "MAIN CSECT\n SAVE (14,12)\n LR 12,15\n USING MAIN,12\n LR 11,13\n LA 13,AREA\n ST 11,4(13)\n" +
        statements + "\nFINISH L 13,AREA+4\n RETURN (14,12),RC=0\nAREA DS 18F\nSHOWN DC CL13' '\n LTORG\n" +
        data + "\n END MAIN\n" + after_end;
    run(assemble(source));
  }
  void run(const Assembly& assembly) {
    const auto image = std::make_shared<host::Image>(*host::link_image({assembly}));
    if (amend) amend(*image);
    host::Process process{image, {architecture, 100'000, false, Clock::steps, region}, devices()};
    begin_program(process, image->start);
    outcome = process.run();
    report = outcome.abnormal() ? abend_report(process.image(), process.cpu(), outcome) : "";
  }

  // The printed words, one blank apart; then the completion code, if the end was abnormal.
  [[nodiscard]] std::string words() const {
    std::string text;
    for (const char c : printed + outcome.code) {
      const bool space = c == ' ' || c == '\n';
      if (!space || (!text.empty() && text.back() != ' ')) text += space ? ' ' : c;
    }
    return text.substr(0, text.find_last_not_of(' ') + 1);
  }

  std::function<void(host::Image&)> amend;
  std::uint32_t region = MachineOptions{}.region;
  Architecture architecture = Architecture::s360;
  host::Carriage carriage = host::Carriage::automatic;
  std::vector<std::string> cards;
  std::map<std::string, host::File> files;
  host::Allocations allocations;

  host::Outcome outcome;
  std::string report;
  std::string printed;
  std::string warnings;

 private:
  host::Devices devices() {
    // The table does not own them, so that a test can look at them afterwards.
    for (auto& [name, file] : files) {
      if (!allocations.contains(name)) allocations[name].parts = {{{std::shared_ptr<void>{}, &file}}};
    }
    return {.print = [this](std::string_view text) { host::append_printed(printed, text); },
            .read_card =
                [this, next = std::size_t{0}]() mutable {
                  return next < cards.size() ? std::optional{cards[next++]} : std::nullopt;
                },
            .warn = [this](std::string_view message) { warnings += message; },
            .carriage = carriage,
            .allocations = std::make_shared<host::Allocations>(allocations)};
  }
};

struct Example {
  std::string statements;
  std::string words;
  std::string data;
};

inline std::string words_of(const Example& example) {
  try {
    GuestProgram program;
    program.run(example.statements, example.data);
    return program.words();
  } catch (const AssemblyError& error) {
    return error.what();
  }
}

}  // namespace s360::test

#define EXPECT_EXAMPLES(...)                                                  \
  for (const auto& example : std::vector<::s360::test::Example>{__VA_ARGS__}) \
  EXPECT_EQ(words_of(example), example.words) << example.statements
