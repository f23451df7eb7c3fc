// Listings, object decks and disassembly, and the commands that write them.
#include <fmt/core.h>

#include <random>

#include "asm/disassembly/reconstruction.hpp"
#include "asm/disassembly/reference.hpp"
#include "asm/object/deck.hpp"
#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/link/link.hpp"
#include "tests/asm/helpers.hpp"

namespace s360::test {
namespace {

using assembler::Listing;

std::string listing_of(const std::string& source, const AssemblyOptions& options = {}) {
  return assembler::translate(cards(source), "t.alc", options, Listing::yes).listing;
}

// Away from origin 0, so that a lost relocation shows.
std::string linked(const std::string& file) {
  const auto image = host::link_image({assemble(file)});
  return to_hex(image->bytes) + " from " + std::to_string(image->start);
}

// Several modules, with every kind of section and address constant.
std::string linkage_sample() {
  return cards(
      "MAIN START 256| ENTRY HERE| EXTRN DATA| WXTRN ABSENT| USING *,15| L 1,=V(SUB)|HERE BR 14|"
      "T DC A(T,DATA+4,DATA-T,ABSENT,T+T,AREA+8),AL3(HERE+1),C'Some text'|MIDDLE EQU T+1| DC 100X'5A'|"
      " ORG T+2| DC AL3(T)| ORG|AREA COM| DS 4F| COM|BLANK DS F|MORE CSECT| DC A(BLANK,*)| END HERE|"
      " ENTRY SUB,DATA,LAST|SUB LR 1,2|DATA DC A(SUB),V(HERE)|LAST EQU *| END");
}

TEST(Listing, HasTheClassicColumns) {
  const auto listing = listing_of(
      " MACRO| M &R| LR &R,&R| MEND| TITLE 'It''s a title'|P CSECT| USING *,15|A MVC B,=C'XY'| M 3|B DC "
      "C'AB'|N EQU 12| END");
  for (const auto* part : {
           "P         SD  0001 000000 000012\n",
           "\f         It's a title  ",
           "  LOC  OBJECT CODE    ADDR1 ADDR2  STMT   SOURCE STATEMENT\n",
           "000000 D201 F008 F010 00008 00010     8 A MVC B,=C'XY'\n"
           "                                      9  M 3\n"
           "000006 1833                          10+         LR    3,3\n"
           "000008 C1C2                          11 B DC C'AB'\n"
           "                            0000C    12 N EQU 12\n"
           "                                     13  END\n"
           "000010 E7E8                                            =C'XY'\n",
           "B            2 00000008     11      8\n",
           "=C'XY'       2 00000010             8\n",
           "NO STATEMENTS FLAGGED",
       }) {
    EXPECT_CONTAINS(listing, part);
  }
}

TEST(Listing, ObeysPrint) {
  const auto listing = listing_of(
      " MACRO| M &R| LR &R,&R| MEND| PUSH PRINT| PRINT NOGEN,DATA| M 3| DC 9X'AA'| POP PRINT| M 4| DC "
      "9X'BB'| PRINT OFF| LR 5,5| LR 6,16| PRINT ON| END");
  for (const auto* shown : {"00000A AA\n", "LR    4,4", "LR 6,16\n*** ERROR: a register must be"})
    EXPECT_CONTAINS(listing, shown);
  for (const auto* hidden : {"LR    3,3", " BB\n", "LR 5,5"})
    EXPECT_FALSE(contains(listing, hidden)) << hidden;
  EXPECT_CONTAINS(messages(translated(listing)), "PRINT OFF on line");
}

TEST(Listing, AssemblesAsItsSourceDid) {
  const Scratch scratch;
  scratch.write("part.cpy", "N EQU 7\n DC X'EE'\n");
  scratch.write("site.mac", cards(" MACRO|&L SITE &A|&L DC AL1(&A)| MEND"));
  const std::string source =
      " COPY PART| AGO .B|.A DC X'01'| AGO .C|.B AGO .A|.C SPACE|&I SETA &I+1| DC AL1(&I,N)| AIF (&I LT "
      "3).C|X SITE 9| DC AL1(X)| END";
  // The folder is no longer needed.
  EXPECT_EQ(code_of(translated(listing_of(source, {.include_folders = {scratch.folder()}}))),
            "EE010107020703070908");
  EXPECT_EQ(linked(listing_of(linkage_sample())), linked(linkage_sample()));
}

// Cards in hexadecimal, each filled out with blanks.
std::string deck(std::initializer_list<std::string> hex_cards) {
  std::string bytes;
  for (auto hex : hex_cards) {
    std::erase(hex, ' ');
    std::string card(80, '\x40');
    for (std::size_t at = 0; at < hex.size(); at += 2)
      card[at / 2] = static_cast<char>(std::stoi(hex.substr(at, 2), nullptr, 16));
    bytes += card;
  }
  return bytes;
}

TEST(ObjectDeck, HasTheLayoutOfTheManual) {
  auto written = assembler::write_object_deck(
      translated(cards("P START 8| ENTRY E| DC V(X)|E DC AL3(-P)| END E")).modules);
  EXPECT_EQ(written.substr(72, 8), "\xF0\xF0\xF0\xF0\xF0\xF0\xF0\xF1");
  for (std::size_t at = 72; at < written.size(); at += 80) written.replace(at, 8, 8, '\x40');
  const std::string section = "D740404040404040 00 000008 00 000007";
  const std::string external = "E740404040404040 02 000000";
  EXPECT_EQ(written, deck({"02C5E2C4 404040404040 0020 4040 0001" + section + external,
                           "02C5E2C4 404040404040 0010 4040 4040 C540404040404040 01 00000C 40 000001",
                           "02E3E7E3 40 000008 4040 0007 4040 0001 00000000FFFFF8",
                           "02D9D3C4 404040404040 0010 40404040 0002 0001 1C 000008 0001 0001 0A 00000C",
                           "02C5D5C4 40 00000C 404040404040 0001"}));
}

TEST(ObjectDeck, LinksAsItsSourceDoes) {
  EXPECT_EQ(linked(assembler::write_object_deck(translated(linkage_sample()).modules)),
            linked(linkage_sample()));
}

// A label between two identified items, a length on the END card, a start by name, and chained RLD items.
TEST(ObjectDeck, OfAnotherTranslatorIsRead) {
  const std::string section = "9740404040404040 00 000000 40 000000";
  const std::string label = "C540404040404040 01 000004 40 400001";
  const std::string weak = "E640404040404040 0A";
  const auto cards = deck({"02E2E8D4", "02C5E2C4 404040404040 002D 4040 0001" + section + label + weak,
                           "02E3E7E3 40 000004 4040 0004 4040 0001 00000004",
                           "02D9D3C4 404040404040 000C 40404040 0001 0001 0D 000000 0C 000004",
                           "02C5D5C4 404040404040404040404040 C540404040404040 40404040 0000000A"});
  EXPECT_EQ(linked(cards + "\x1A"), "00001000000010040000 from 4100");
}

TEST(ObjectDeck, FaultsAreNamed) {
  const std::string section = "02C5E2C4 404040404040 0010 4040 0001 D740404040404040 00 000000 00 000004";
  for (const auto& [file, message] : std::initializer_list<Case>{
           {deck({section}), "no END card"},
           {deck({section, "02C5D5C4"}).substr(0, 100), "card 2 of the object deck: it is cut short"},
           {deck({section, "02E3E7E3 40 000002 4040 0004 4040 0001"}), "outside section P"},
           {deck({section, "02E3E7E3 40 000000 4040 0004 4040 0002"}), "no ESD item has the identifier 2"},
           {deck({section, "02E3E7E3 40 000000 4040 0039 4040 0001"}), "claims 57 bytes"},
           {deck({section, "02D9D3C4 404040404040 0008 40404040 0001 0001 0C 000001"}), "outside section P"},
           {deck({section, section}), "given twice"},
           {deck({section, "40C5D5E3D9E8"}), "control cards"},
       }) {
    EXPECT_CONTAINS(messages(translated(file)), message);
  }
}

std::string disassembled(const std::vector<assembler::Module>& modules) {
  std::string source;
  for (const auto& module : modules) {
    for (const auto& line : assembler::reconstruct(module, Architecture::s370)) source += line.card() + "\n";
  }
  return source;
}

TEST(Disassembly, OfOneInstruction) {
  EXPECT_EQ(assembler::disassemble({0x58, 0x10, 0xD0, 0x04}), "L     1,4(0,13)");
  EXPECT_EQ(assembler::disassemble({0x07, 0xFE}), "BR    14");
  EXPECT_EQ(assembler::disassemble({0x89, 0x11, 0x00, 0x04}), "DC    X'89110004'");
  EXPECT_EQ(assembler::disassemble({}), "DC    X'0000'");
}

TEST(Disassembly, OfAnyBytesAssemblesBack) {
  std::mt19937 random{360};
  for (const std::size_t size : {0, 1, 2, 3, 5, 7, 64, 999, 60'000}) {
    assembler::Bytes bytes(size);
    for (auto& byte : bytes) byte = static_cast<std::uint8_t>(random() % 8 == 0 ? 0 : random());
    EXPECT_EQ(code_of(translated(disassembled({{.sections = {{.name = "P", .text = bytes}}}}))),
              to_hex(bytes));
  }
}

TEST(Disassembly, OfModulesLinksAsTheyDo) {
  const auto modules = translated(linkage_sample()).modules;
  EXPECT_EQ(linked(disassembled(modules)), linked(linkage_sample()));
  EXPECT_EQ(linked(disassembled(assembler::read_object_deck(assembler::write_object_deck(modules)))),
            linked(linkage_sample()));
  EXPECT_CONTAINS(disassembled(modules), "HERE     BR    14");
}

TEST(ObjectDeck, AnEntryMayLieOutsideItsSection) {
  const auto modules =
      translated(
          cards("T CSECT| ENTRY LOW,HIGH|LOW EQU T-4|HIGH EQU T+100| DC A(0)| END| DC V(LOW,HIGH)| END"))
          .modules;
  const auto written = assembler::write_object_deck(modules);
  // The items are Assembler XF's.
  EXPECT_CONTAINS(
      written,
      deck({"D3D6E64040404040 01 FFFFFC 40 000001 C8C9C7C840404040 01 000064 40 000001"}).substr(0, 32));
  for (const auto& file : {written, disassembled(modules)})
    EXPECT_EQ(linked(file), "000000000000000000000FFC00001064 from 4096");
}

TEST(Reference, PageIsCurrent) {
  EXPECT_EQ(read_file(source_folder() / "docs/instructions.md"), assembler::instruction_reference())
      << "run: s360 instructions > docs/instructions.md";
}

class Commands : public testing::Test {
 protected:
  Ran s360(std::vector<std::string> words) { return run_s360(std::move(words), "", scratch.folder()); }
  Scratch scratch;
};

TEST_F(Commands, EveryOutputIsAnInputToAsmAndDisasm) {
  scratch.write("p.alc", linkage_sample());
  ASSERT_EQ(s360({"asm", "p.alc", "--list", "p.lst", "--obj", "p.obj", "--bin", "image"}).status, 0);
  const auto image = scratch.read("image");
  for (const auto* file : {"p.lst", "p.obj"}) EXPECT_EQ(s360({"asm", file, "--bin", "-"}).out, image) << file;
  for (const auto* file : {"p.alc", "p.obj", "image"}) {
    scratch.write("again.alc", s360({"disasm", file}).out);
    EXPECT_EQ(s360({"asm", "again.alc", "--bin", "-"}).out, image) << file;
  }
  scratch.write("again.alc", s360({"disasm", "--image", "p.alc"}).out);
  EXPECT_EQ(s360({"asm", "again.alc", "--bin", "-"}).out, linkage_sample());
}

TEST_F(Commands, PrintJson) {
  scratch.write("p.alc", cards("P CSECT| L 1,4| END"));
  const auto assembled = s360({"asm", "p.alc", "--json"});
  for (const auto* part : {R"("name": "P")", R"("length": 4)", R"("severity": "warning")"})
    EXPECT_CONTAINS(assembled.out, part);
  EXPECT_CONTAINS(s360({"disasm", "p.alc", "--json"}).out, R"("hex": "58100004")");
  EXPECT_CONTAINS(s360({"instructions", "--json"}).out, R"("opcode": "B205")");
}

TEST_F(Commands, AFailureLeavesEveryFileAsItWas) {
  scratch.write("old", "precious");
  scratch.write("good.alc", cards("P CSECT| END"));
  scratch.write("bad.alc", cards(" LR 1| END"));
  scratch.write("unlinked.alc", cards(" DC V(NOWHERE)| END"));
  scratch.write("long.alc", cards("A_LONG_NAME CSECT| END"));
  for (const auto& [words, message] : std::initializer_list<std::pair<std::vector<std::string>, std::string>>{
           {{"asm", "bad.alc", "--list", "old"}, "bad.alc:1:6: error"},
           {{"asm", "unlinked.alc", "--obj", "old", "--bin", "new"}, "NOWHERE"},
           {{"asm", "long.alc", "--list", "old", "--obj", "new"},
            "up to 8 characters, and A_LONG_NAME is longer"},
           {{"asm", "good.alc", "--bin", "old", "--list", "no/folder"}, "cannot write"},
           {{"asm", "good.alc", "--bin", "old", "--obj", "./old"}, "named twice"},
           {{"asm", "old", "--bin", "old"}, "named twice"},
           {{"disasm", "bad.alc"}, "bad.alc:1:6: error"},
       }) {
    const auto ran = s360(words);
    EXPECT_EQ(ran.status, 2);
    EXPECT_CONTAINS(ran.err, message);
    EXPECT_EQ(scratch.read("old"), "precious");
    EXPECT_EQ(std::distance(fs::directory_iterator{scratch.folder()}, {}), 5);
  }
}

TEST_F(Commands, AssembleThe1972DecksToTheirKnownImage) {
  SKIP_WITHOUT_DECKS();
  const auto file = [](const char* name) { return fs::absolute(listing_folder() / name).string(); };
  EXPECT_CONTAINS(s360({"asm", file("kepler.alc"), file("intimo.alc"), "--arch", "360"}).out, " 440 bytes");
  ASSERT_EQ(s360({"asm", file("kepler.alc"), file("dpsc.alc"), "--bin", "image"}).err, "");
  EXPECT_CONTAINS(run({"sha256sum", scratch.path("image")}).out,
                  "1cbc9c66dff63ad4ea7e3271afdaa0d0daab5e119ce6dc8294bc9ea480d1018d");
}

}  // namespace
}  // namespace s360::test
