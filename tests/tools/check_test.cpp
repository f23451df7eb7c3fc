// s360 call and s360 check as a user runs them, on the worked examples in docs/porting.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "asm/text/files.hpp"
#include "host/check/shell.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

std::string example(const std::string& name) { return source_folder() / "docs/porting" / name; }

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

const Words both_axes{"--", "D:-10..10", "D:-10..10", "D"};
Words check_norm(const std::string& port) {
  return {"check", example("norm.alc"), "--entry", "NORM", "--port", example(port), "--ulps", "4"};
}

// Runs a shell command in which s360 is this build's.
Ran shell(const std::string& command, const fs::path& folder = {}) {
  return run({"bash", "-c",
              "PATH=" + host::shell_command({fs::path{s360_program()}.parent_path()}) + ":$PATH; " + command},
             "", folder);
}

std::string routine(const Scratch& scratch, const std::string& body) {
  return scratch.write("r.alc", "R CSECT\n USING *,15\n" + body + " END\n");
}

class WorkedExample : public testing::TestWithParam<std::string> {
 protected:
  static Json failing(const std::string& symbol, const Words& options = {}) {
    const Ran ran = run_s360(check_norm(GetParam() + ":" + symbol) + options + Words{"--json"} + both_axes);
    EXPECT_EQ(ran.status, 1) << ran.err;
    return Json::parse(ran.out);
  }
};
INSTANTIATE_TEST_SUITE_P(Ports, WorkedExample, testing::Values("norm.c", "norm.f90"));

TEST_P(WorkedExample, ARightPortPasses) {
  const Ran ran = run_s360(check_norm(GetParam() + ":norm") + Words{"--count", "50000"} + both_axes);
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_CONTAINS(ran.out, "PASS: 50000 of 50000");
  EXPECT_CONTAINS(ran.out, "27 of 27 statements, 6 of 6 branch directions");
}

TEST_P(WorkedExample, AFlawInAThousandthOfTheInputsIsLocatedAndReplays) {
  const Json result = failing("norm_with_a_flaw");
  EXPECT_NEAR(result["agree"].get<double>(), 9990, 9);
  for (const char* which : {"first_failure", "worst_failure"}) {
    const std::string inputs = result[which]["inputs"];
    EXPECT_TRUE(inputs.starts_with("arg1=3.") && contains(inputs, "arg2=7.")) << inputs;
    EXPECT_NEAR(result[which]["difference"]["relative"].get<double>(), 1e-6, 1e-12);
    const Ran replay = shell(result[which]["replay"]);
    EXPECT_EQ(replay.status, 1);
    EXPECT_CONTAINS(replay.out, result[which]["original"].get<std::string>());
  }
}

TEST_P(WorkedExample, ANanNeverAgrees) {
  const Json result = failing("norm_with_a_nan", {"--abs", "1e300"});
  EXPECT_GT(result["outputs"][2]["nans"], 0);
  EXPECT_CONTAINS(result["first_failure"]["port"].get<std::string>(), "nan");
  EXPECT_CONTAINS(result["first_failure"]["original"].get<std::string>(), "X'0000000000000000'");
}

TEST_P(WorkedExample, ACrashAndAHangAreLocated) {
  const Json crash = failing("norm_that_crashes");
  EXPECT_EQ(crash["verdict"], "port-crashed");
  EXPECT_CONTAINS(crash["halt"]["inputs"].get<std::string>(), "arg1=1 ");
  const Json hang = failing("norm_that_hangs", {"--patience", "1", "--threads", "2"});
  EXPECT_EQ(hang["verdict"], "port-hung");
  EXPECT_CONTAINS(hang["halt"]["inputs"].get<std::string>(), "arg1=0 ");
  EXPECT_EQ(hang["calls"], hang["halt"]["call"]);
}

TEST(Check, ABitExactPortNeedsNoToleranceAndADoubleOneDoes) {
  const Words check{"check", example("norm.alc"), "--entry", "NORM", "--port"};
  const Ran exact =
      run(Words{"env", "CXXFLAGS=-I" + (source_folder() / "emu/include").string(), s360_program()} + check +
          Words{example("norm_exact.cpp:norm"), "--port-bits"} + both_axes);
  EXPECT_EQ(exact.status, 0) << exact.out << exact.err;
  EXPECT_EQ(run_s360(check + Words{example("norm.c")} + both_axes).status, 1);
}

TEST(Check, MeasuresEachTypeAgainstEachTolerance) {
  const Scratch scratch;
  const std::string listing = routine(scratch, " L 1,0(,1)\n LD 0,0(,1)\n BR 14\n");
  const std::string ports =
      scratch.write("ports.c",
                    "#include <stdio.h>\n"
                    "double ulps(double* x) { puts(\"chatter\"); return *x + 0x3p-52; }\n"
                    "float single(float* x) { return *x + 0x3p-20f; }\n"
                    "double whole(double* x, int* f, short* h, char* c) { ++*f; return *x; }\n"
                    "double text(double* x, int* f, short* h, char* c) { c[1] ^= 1; return *x; }\n");
  const std::string library = scratch.path("ports.so");
  ASSERT_EQ(run({"cc", "-shared", "-fPIC", ports, "-o", library}).status, 0);
  const Words doubles{"--returns", "D", "--", "D:1..1.5", "F:100", "H:-2", "CL2:AB"};
  const Words floats{"--returns", "E", "--", "E:1..1.5"};
  const std::vector<std::tuple<std::string, Words, int>> cases{
      {"ulps", Words{"--ulps", "3"} + doubles, 0},
      {"ulps", Words{"--ulps", "2.9"} + doubles, 1},
      {"ulps", Words{"--abs", "7e-16"} + doubles, 0},
      {"ulps", Words{"--abs", "6e-16"} + doubles, 1},
      {"ulps", Words{"--rel", "7e-16"} + doubles, 0},
      {"ulps", Words{"--rel", "6e-16", "--ulps", "1"} + doubles, 1},
      {"single", Words{"--ulps", "3"} + floats, 0},
      {"single", Words{"--ulps", "2"} + floats, 1},
      {"whole", Words{"--ulps", "4"} + doubles, 1},
      {"whole", Words{"--abs", "1"} + doubles, 0},
      {"text", Words{"--abs", "1e9"} + doubles, 1},
      {"absent", doubles, 2},
      {"ulps", Words{"--ulps", "-1"} + doubles, 2}};
  for (const auto& [symbol, words, status] : cases) {
    const Ran ran = run_s360(
        Words{"check", listing, "--entry", "R", "--port", library + ":" + symbol, "--count", "50", "--json"} +
        words);
    EXPECT_EQ(ran.status, status) << symbol << " " << host::shell_command(words) << ran.err;
    EXPECT_TRUE(Json::accept(ran.out)) << ran.out;
  }
}

TEST(Check, SaysWhatTheSweepMissedAndKeepsSourceAsText) {
  const Scratch scratch;
  const std::string listing =
      scratch.write("<b>.alc", "* <script>alert(1)</script>\n" + read_file(example("norm.alc")));
  for (const std::string engine : {"lanes", "scalar"}) {
    const Ran ran =
        run_s360({"check", listing, "--entry", "NORM", "--port", example("norm.c:norm"), "--ulps", "4",
                  "--engine", engine, "--html", scratch.path("out.html"), "--", "D:5..6", "D:1..2", "D"});
    for (const char* part : {"24 of 27 statements, 4 of 6", ".alc:22 ", "always branched", ".alc:23-25 ",
                             "never reached", "never branched"}) {
      EXPECT_CONTAINS(ran.out, part);
    }
  }
  const std::string page = scratch.read("out.html");
  for (const char* part : {"PASS", "aria-label=\"histogram\"", "aria-label=\"map\"", "class=missed",
                           "&#60;script&#62;", "&#60;b&#62;.alc"})
    EXPECT_CONTAINS(page, part);
  EXPECT_FALSE(contains(page, "<script"));
}

TEST(Check, ReportsAGuestsAbnormalEndWithItsInput) {
  const Scratch scratch;
  const std::string listing = routine(scratch, " L 1,0(,1)\n LD 0,=D'1'\n DD 0,0(,1)\n BR 14\n");
  const std::string port = scratch.write("r.c", "double r(double* x) { return 1 / *x; }\n");
  const Words sweep{"--entry", "R", "--returns", "D", "--", "D:-2..2/5"};
  const Ran check = run_s360(Words{"check", listing, "--port", port} + sweep);
  EXPECT_EQ(check.status, 3);
  for (const char* part : {"2 of 2 calls agree", "arg1=0", "r.alc:5", "S0CF"})
    EXPECT_CONTAINS(check.out, part);

  const Ran call = run_s360(Words{"call", listing} + sweep);
  EXPECT_EQ(call.status, 3);
  EXPECT_EQ(call.out, "arg1,returns\n-2,-0.5\n-1,-1\n");
  EXPECT_CONTAINS(call.err, "D:0x0000000000000000");
  EXPECT_EQ(run_s360(Words{"call", listing, "--raw", scratch.write("old", "kept")} + sweep).status, 3);
  EXPECT_EQ(scratch.read("old"), "kept");
  EXPECT_EQ(run_s360(Words{"call", listing, "--raw", listing} + sweep).status, 2);
  EXPECT_EQ(run_s360(Words{"check", listing, "--port", port, "--html", port} + sweep).status, 2);
}

TEST(Check, ShardsUnderGnuParallelMergeToTheUnshardedResult) {
  const Scratch scratch;
  for (const std::string port : {"norm.c:norm_with_a_flaw", "norm.c:norm_that_crashes"}) {
    const Words check = check_norm(port) + Words{"--count", "30001", "--json"};
    const std::string whole = run_s360(check + both_axes).out;
    EXPECT_EQ(run_s360(check + Words{"--threads", "3", "--engine", "scalar"} + both_axes).out, whole);
    const Ran merged =
        shell("HOME=$PWD parallel --will-cite " +
                  host::shell_command({host::shell_command(Words{"s360"} + check) + " --shard {}/3 " +
                                       host::shell_command(both_axes) + " > {}.json"}) +
                  " ::: 1 2 3; s360 merge --json 3.json 1.json 2.json",
              scratch.folder());
    EXPECT_EQ(merged.out, whole) << merged.err;
    EXPECT_EQ(merged.status, 1);
  }
  scratch.write("other.json",
                run_s360(check_norm("norm.c:norm") + Words{"--shard", "2/3", "--json"} + both_axes).out);
  scratch.write("cut.json", scratch.read("1.json").substr(0, 500));
  for (const auto& [files, message] :
       std::vector<std::pair<Words, std::string>>{{{"1.json", "3.json"}, "2/3 is missing"},
                                                  {{"1.json", "1.json", "2.json"}, "given twice"},
                                                  {{"1.json", "other.json", "3.json"}, "different checks"},
                                                  {{"cut.json"}, "cut.json"}}) {
    const Ran ran = run_s360(Words{"merge"} + files, "", scratch.folder());
    EXPECT_EQ(ran.status, 2);
    EXPECT_CONTAINS(ran.err, message);
  }
}

TEST(Check, OpensAStoredResultOfVersionOneWhole) {
  const std::string stored = source_folder() / "tests/tools/check-result-1.json";
  const Ran ran = run_s360({"merge", "--json", stored});
  EXPECT_EQ(ran.status, 1);
  EXPECT_EQ(Json::parse(ran.out), Json::parse(read_file(stored)));
}

TEST(Check, MergesShardsOfVersionOneWithEachOtherAlone) {
  const Scratch scratch;
  Json shard = Json::parse(read_file(source_folder() / "tests/tools/check-result-1.json"));
  shard["shards"] = 2;
  const std::string first = scratch.write("1.json", shard.dump());
  shard["shard"] = 2;
  const Json merged =
      Json::parse(run_s360({"merge", "--json", first, scratch.write("2.json", shard.dump())}).out);
  EXPECT_EQ(merged["version"], 1);
  EXPECT_EQ(merged["calls"], 2 * shard["calls"].get<int>());
  const std::string later = source_folder() / "tests/tools/check-result-2.json";
  EXPECT_CONTAINS(run_s360({"merge", first, later}).err, "different versions");
  EXPECT_EQ(Json::parse(run_s360({"merge", "--json", later}).out), Json::parse(read_file(later)));
}

TEST(Check, AReplayRunsWhateverItsSizeAndBytes) {
  const Scratch scratch;
  const std::string listing = routine(scratch, " SR 0,0\n BR 14\n");
  const std::string port =
      scratch.write("r.c", "int r(unsigned char* x) { return x[1] > 3 && x[2] != x[1]; }\n");
  const std::string library = scratch.path("r.so");
  ASSERT_EQ(run({"cc", "-shared", "-fPIC", port, "-o", library}).status, 0);
  for (const std::string argument : {"1000F:-999999..999999", "CL3~@' &", "{XL2~ CL2~ PL2:0..9 D}"}) {
    const Json result =
        Json::parse(run_s360({"check", listing, "--entry", "R", "--port", library, "--returns", "F",
                              "--count", "8", "--arch", "370", "--json", "--", argument})
                        .out);
    for (const Json& sample : {result["first_failure"], result["diagnosis"]["simplest"]}) {
      if (sample.is_null()) continue;
      EXPECT_CONTAINS(sample["replay"].get<std::string>(), "--arch 370");
      EXPECT_CONTAINS(shell(sample["replay"]).out, "0 of 1 calls agree");
    }
    EXPECT_FALSE(result["first_failure"].is_null());
  }
}

TEST(Call, PassesAddressesAndFieldsAndSkipsAbends) {
  const Scratch scratch;
  // It calls its first argument on the address in R0.
  const std::string listing =
      routine(scratch, " ST 0,LIST\n L 2,0(,1)\n LA 1,LIST\n L 15,0(,2)\n BR 15\nLIST DS F\nX DS D\n");
  const Words call{"call", listing, "--entry", "R", "--returns", "D"};
  EXPECT_CONTAINS(run_s360(call + Words{"--set", "R0=A:ARG2+8", "--", "V:DSQRT", "D:1,9"}).out,
                  "4130000000000000");
  const Ran swept = run_s360(
      call + Words{"--set", "R0=A:X", "--set", "X=D:-4..4/3", "--skip-abends", "--json", "--", "V:DSQRT"});
  const Json result = Json::parse(swept.out);
  EXPECT_EQ(result["results"][1]["returns"]["values"][0], 2);
  EXPECT_EQ(result["skipped"].begin().value(), 1);
  for (const auto& [words, message] :
       std::vector<std::pair<Words, std::string>>{{{"--set", "X=2D"}, "too few"},
                                                  {{"--compare", "LIS"}, "did you mean LIST"},
                                                  {{"--compare", "X=D:1"}, "no value"},
                                                  {{"--", "A:ARG2"}, "names no argument"}})
    EXPECT_CONTAINS(run_s360(call + words).err, message);
}

TEST(Check, PrintsWhatIsKnownOnCtrlC) {
  const Scratch scratch;
  const std::string port = scratch.write(
      "r.c",
      "#include <math.h>\n#include <signal.h>\n#include <unistd.h>\n"
      "void norm(double* x, double* y, double* r) {\n"
      "  static int calls; if (++calls == 1000) kill(getppid(), SIGINT); *r = hypot(*x, *y); }\n");
  const Ran ran = run_s360(check_norm(port) + Words{"--count", "1000000000000"} + both_axes);
  EXPECT_EQ(ran.status, 130);
  EXPECT_CONTAINS(ran.out, "INTERRUPTED: so far");
  EXPECT_CONTAINS(ran.out, "worst ulps");
}

TEST(Call, GivesOneCallAsJsonAndWarnsOfRegisters) {
  const Scratch scratch;
  const std::string listing = routine(scratch, " L 3,0(,1)\n AD 0,0(,3)\n STD 0,8(,3)\n BR 14\n");
  const Ran ran = run_s360({"call", listing, "--entry", "R", "--set", "FR0=D:-.5", "--returns", "E", "--json",
                            "--", "D:2,0", "P:-12", "C:Hi"});
  EXPECT_EQ(ran.status, 0);
  const Json result = Json::parse(ran.out);
  EXPECT_EQ(result["args"][0]["hex"], "41200000000000004118000000000000");
  EXPECT_EQ(result["args"][0]["values"], Json({2.0, 1.5}));
  EXPECT_EQ(result["args"][1]["values"][0], -12);
  EXPECT_EQ(result["args"][2]["values"][0], "Hi");
  EXPECT_EQ(result["returns"]["hex"], "41180000");
  EXPECT_EQ(result["fpr"][0], "4118000000000000");
  EXPECT_EQ(result["gpr"].size(), 16U);
  EXPECT_EQ(result["cc"], 2);
  EXPECT_EQ(result["steps"], 4);
  EXPECT_CONTAINS(ran.err, "did not restore the caller's registers: R3");
}

TEST(Call, StartsEveryCallOfASweepFromTheSameState) {
  const Scratch scratch;
  // It adds its argument to a total of its own, and to the displacement of one of its instructions.
  const std::string listing =
      routine(scratch,
              " L 1,0(,1)\n LH 0,0(,1)\n A 0,TOTAL\n ST 0,TOTAL\n OC ADD+3(1),1(1)\n LR 1,0\n"
              "ADD LA 0,0(,1)\n BR 14\nTOTAL DC F'10'\n");
  for (const std::string engine : {"lanes", "scalar"}) {
    const Words call{"call", listing, "--entry", "R", "--returns", "F", "--engine", engine, "--threads", "2"};
    EXPECT_EQ(run_s360(call + Words{"--", "H:1..3/3"}).out, "arg1,returns\n1,12\n2,14\n3,16\n");
    EXPECT_EQ(
        Json::parse(
            run_s360(call + Words{"--json", "--", "H:1..3/3"}).out)["results"][2]["returns"]["values"][0],
        16);
    EXPECT_EQ(
        run_s360(call + Words{"--raw", scratch.path("raw"), "--input", "-", "--", "H:@N", "C:A"}, "n\n1\n2\n")
            .status,
        0);
    EXPECT_EQ(scratch.read("raw"), std::string("\0\1\xC1\0\0\0\x0C\0\2\xC1\0\0\0\x0E", 14));
  }
}

TEST(CommandLine, AnswersAMistakeWithStatusTwoAndItsCause) {
  const std::vector<std::pair<Words, std::string>> cases{
      {{"cll"}, "did you mean call?"},
      {{"call", "--entry", "DSIN", "D:1"}, "after --"},
      {{"call", "--", "D:1"}, "--entry"},
      {{"call", "--entry", "KEPLR"}, "did you mean"},
      {{"call", "--entry", "KEPLER", "--", "1.5"}, "D:1.5"},
      {{"call", "absent.alc", "--entry", "A"}, "absent.alc"},
      {{"call", "--entry", "DSIN", "--arch", "390"}, "360 or 370"},
      {{"call", "--entry", "DSIN", "--max-steps", "-1"}, "whole number"},
      {{"call", "--entry", "DSIN", "--shard", "2", "--", "D:0..1"}, "I/N"},
      {check_norm("absent.c") + both_axes, "absent.c"}};
  for (const auto& [words, message] : cases) {
    const Ran ran = run_s360(words);
    EXPECT_EQ(ran.status, 2) << host::shell_command(words);
    EXPECT_CONTAINS(ran.err, message);
  }
}

TEST(CommandLine, CompletesCommandsOptionsAndChoices) {
  const auto complete = [](const std::string& words, const std::string& partial, const std::string& before) {
    return shell("source <(s360 manual bash); COMP_WORDS=(s360 " + words +
                 "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _s360 s360 " + partial + " " + before +
                 "; echo \"${COMPREPLY[*]}\"")
        .out;
  };
  EXPECT_EQ(complete("che", "che", "s360"), "check\n");
  EXPECT_EQ(complete("kepler so", "so", "kepler"), "solve\n");
  EXPECT_EQ(complete("check x --ul", "--ul", "x"), "--ulps\n");
  EXPECT_EQ(complete("call --engine l", "l", "--engine"), "lanes\n");
}

}  // namespace
}  // namespace s360::test
