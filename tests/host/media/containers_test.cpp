// Containers and load modules, built here byte by byte from their documented layouts.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <numeric>
#include <string>
#include <vector>

#include "asm/object/deck.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/files.hpp"
#include "host/call/process.hpp"
#include "host/link/extraction.hpp"
#include "host/link/link.hpp"
#include "host/link/map.hpp"
#include "host/link/unresolved.hpp"
#include "host/media/containers/macro_libraries.hpp"
#include "host/media/forms.hpp"
#include "tests/support/support.hpp"

namespace s360::host {
namespace {

using Strings = std::vector<std::string>;

std::string big(std::size_t value, int length) {
  std::string bytes;
  while (length-- > 0) bytes += static_cast<char>(length < 8 ? value >> (8 * length) : 0);
  return bytes;
}

std::string coded(const std::string& text, std::size_t width = 80) {
  const Bytes codes = utf8_to_ebcdic(fmt::format("{:{}}", text, width));
  return {codes.begin(), codes.end()};
}

std::string from_hex(std::string_view digits) {
  std::string bytes;
  for (; !digits.empty(); digits.remove_prefix(2))
    bytes += static_cast<char>(std::stoi(std::string{digits.substr(0, 2)}, nullptr, 16));
  return bytes;
}

std::string tape_of(const std::vector<Strings>& files, char compression = 0) {
  std::string tape;
  std::size_t previous = 0;
  const auto piece = [&](const std::string& data, int flags) {
    for (const std::size_t byte : {data.size(), data.size() >> 8, previous, previous >> 8})
      tape += static_cast<char>(byte);
    tape += big(static_cast<std::size_t>(flags) << 8, 2) + data;
    previous = data.size();
  };
  for (const auto& file : files) {
    for (const auto& block : file) piece(block, 0xA0 | compression);
    piece("", 0x40);
  }
  piece("", 0x40);
  return tape;
}

std::string labelled_tape(const std::string& name, const std::string& layout, const Strings& blocks) {
  const auto first = [&](const char* kind, std::size_t count) {
    return coded(fmt::format("{}{:50}{:06}", kind, name, count));
  };
  return tape_of({{coded("VOL1TEST"), first("HDR1", 0), coded("HDR2" + layout)},
                  blocks,
                  {first("EOF1", blocks.size())}});
}

struct Stored {
  std::string name;
  Strings blocks;  // none for an alias of the one before
  std::string user_data;
};

// Each member has a track of its own, from track 1 of an extent that begins at cylinder 5.
Strings unloaded(const std::vector<Stored>& members, int recfm) {
  Strings records{big(0xCA6D0F, 4) + big(0x200, 2) + big(800, 2) + big(80, 2) +
                      big(static_cast<std::size_t>(recfm), 1) + big(0, 15) + big(30, 2) + big(0, 24),
                  big(0, 22) + big(5, 2) + big(0, 6) + big(30, 2) + big(0, 244), ""};
  std::string entries;
  std::size_t track = 0;
  for (const auto& [name, blocks, user_data] : members) {
    if (!blocks.empty()) ++track;
    entries += coded(name, 8) + big(track, 2) + big(1, 1) +
               big((blocks.empty() ? 0x80 : 0) + (user_data.size() / 2), 1) + user_data;
    for (std::size_t n = 0; n <= blocks.size() && !blocks.empty(); ++n) {
      const std::string data = n < blocks.size() ? blocks[n] : "";
      records.push_back(big(5, 6) + big(track, 2) + big(n + 1, 1) + big(data.size(), 3) + data);
    }
  }
  entries += std::string(8, '\xFF') + big(0, 4);
  records[2] = big(0x080100, 12) + std::string(8, '\xFF') + big(entries.size() + 2, 2) + entries;
  records[2].resize(12 + 8 + 256 + 12);
  return records;
}

Strings variable_blocks(Strings records) {
  for (auto& record : records)
    record = big((record.size() + 8) << 16, 4) + big((record.size() + 4) << 16, 4) + record;
  return records;
}

std::string transmission_of(const Strings& records) {
  std::string file;
  const auto add = [&](const std::string& record, std::size_t control) {
    for (std::size_t at = 0; at < record.size(); at += 253) {
      const std::string piece = record.substr(at, 253);
      file += big(piece.size() + 2, 1) +
              big(control | (at == 0 ? 0x80 : 0) | (at + 253 >= record.size() ? 0x40 : 0), 1) + piece;
    }
  };
  add(coded("INMR01", 6), 0x20);
  add(coded("INMR02", 6) + big(1, 4) +
          from_hex("000200020002D4E80003D3C9C2"
                   "0049000100029000"
                   "00420001000150"),
      0x20);
  add(coded("INMR03", 6), 0x20);
  for (const auto& record : records) add(record, 0);
  add(coded("INMR06", 6), 0x20);
  return file;
}

Strings source_library() {
  return unloaded({{"ONE", {coded(" DC C'1'")}}, {"UNO"}, {"TWO", {coded("A"), coded("B")}}}, 0x90);
}

class Containers : public testing::Test {
 protected:
  std::string text_of(const std::string& content, const std::string& within) {
    scratch.write("c", content);
    try {
      const DataSet data = read_contained(scratch.path("c") + within).value_or(DataSet{});
      return as_text(data.layout, data.blocks).value_or("not text");
    } catch (const Error& error) {
      return error.what();
    }
  }

  test::Scratch scratch;
};

TEST_F(Containers, ATapeIsReadByLabelOrNumber) {
  const std::string tape = labelled_tape("MY.CARDS", "F0016000080", {coded("A") + coded("B"), coded("C")});
  for (const char* within : {"", ":1", ":my.cards"}) EXPECT_EQ(text_of(tape, within), "A\nB\nC\n");
  EXPECT_CONTAINS(text_of(tape, ":OTHER"), "no data set OTHER; it has MY.CARDS");
  const std::string bare = tape_of({{coded("A")}, variable_blocks({coded("VARYING", 7)})});
  EXPECT_EQ(text_of(bare, ":2"), "VARYING\n");
  EXPECT_CONTAINS(text_of(bare, ""), "several data sets");
}

// The compressed forms of a card that reads HI are from Python's zlib and bz2.
TEST_F(Containers, CompressedBlocksAreExpanded) {
  EXPECT_EQ(text_of(tape_of({{from_hex("789C3B71D281AA00007F441512")}}, 1), ""), "HI\n");
  EXPECT_EQ(text_of(tape_of({{from_hex("425A683931415926535975C2590D00000284044010006020002121A0CD34"
                                       "68678BB9229C28483AE12C8680")}},
                            2),
                    ""),
            "HI\n");
  EXPECT_CONTAINS(text_of(tape_of({{coded("HI")}}, 1), ""),
                  "block 1 of tape file 1, at byte 0: its compressed data is damaged");
}

TEST_F(Containers, EveryCutIsRefused) {
  const std::string tape = labelled_tape("LIB", "V0100000996", variable_blocks(source_library()));
  // Only the second of the two last tape marks can be spared.
  for (std::size_t length = 6; length < tape.size() - 6; ++length)
    EXPECT_THROW(open_container("t", tape.substr(0, length)), Error) << length;
  EXPECT_CONTAINS(text_of(tape.substr(0, 400), ""),
                  "block 2 of tape file 2, at byte 330: the tape is cut short");
  const std::string sent = transmission_of(source_library());
  for (std::size_t length = 8; length < sent.size(); ++length)
    EXPECT_THROW(open_container("x", sent.substr(0, length)), Error) << length;
  auto records = source_library();
  for (records.pop_back(); !records.empty(); records.pop_back())
    EXPECT_THROW(open_container("x", transmission_of(records)), Error);
}

TEST_F(Containers, ALibraryIsFoundHoweverItIsPacked) {
  std::string described;
  for (const auto& block : variable_blocks(source_library())) described += block;
  std::string sent = transmission_of(source_library());
  sent.resize((sent.size() + 79) / 80 * 80);
  const std::string stream =
      "./ ADD NAME=TWO\nA\nB\n./ ADD LIST=ALL,NAME=ONE\n DC C'1'\n./ ALIAS NAME=UNO\n./ ENDUP\n";
  for (const std::string& content :
       {described, sent, tape_of({variable_blocks(source_library())}), tape_of({{sent}}), stream}) {
    EXPECT_EQ(text_of(content, "(TWO)"), "A\nB\n");
    EXPECT_EQ(text_of(content, "(uno)"), " DC C'1'\n");
    EXPECT_CONTAINS(text_of(content, "(TW0)"), "did you mean TWO?");
    AssemblyOptions options;
    include_path(options, scratch.path("c"));
    EXPECT_EQ(link_image({assemble(" COPY ONE\n END\n", "p", options)})->bytes, Bytes{0xF1});
  }
  EXPECT_EQ(text_of(transmission_of({coded("A"), coded("B")}), ":MY.LIB"), "A\nB\n");
}

TEST_F(Containers, ALibraryThatIehmoveUnloadedIsRead) {
  const auto record = [](std::size_t flags, const std::string& data) {
    return big(data.size(), 2) + big(flags, 1) + big(0, flags >= 0x80 ? 3 : 0) + data;
  };
  const auto entry = [&](const char* name, std::size_t ttr, std::size_t marks) {
    return record(0xC8, coded(name, 8) + big(ttr, 3) + big(marks, 1));
  };
  const std::string label =
      coded("MY.LIB", 82) + big(0x0200'9000, 4) + big(800, 2) + big(80, 2) + big(0, 107);
  const std::string note_list = record(0xD0, big(0x100, 4));
  const std::string stream = record(0x0E, coded("THIS IS AN UNLOADED DATA SET PRODUCED BY", 75)) +
                             record(0, label) + entry("TWO", 0x101, 0) + record(0xE0, coded("A")) +
                             note_list + record(0xE0, coded("B")) + entry("DOS", 0x101, 0x80) +
                             entry("ONE", 0x201, 0) + record(0xE0, coded("C")) + record(0x01, "");
  Strings cards;
  for (std::size_t at = 0; at < stream.size(); at += 78)
    cards.push_back((big(cards.size() + 1, 2) + stream.substr(at, 78) + big(0, 78)).substr(0, 80));
  EXPECT_EQ(text_of(tape_of({cards}), "(TWO)"), "A\nB\n");
  EXPECT_EQ(text_of(tape_of({cards}), "(DOS)"), "A\nB\n");
  EXPECT_EQ(text_of(tape_of({cards}), "(ONE)"), "C\n");
  EXPECT_EQ(text_of(std::accumulate(cards.begin(), cards.end(), std::string{}), "(TWO)"), "A\nB\n");
  for (std::size_t n = 1; n < cards.size(); ++n) {
    Strings fewer = cards;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(n));
    EXPECT_CONTAINS(text_of(tape_of({fewer}), "(ONE)"), "is cut short or lacks a card");
  }
}

TEST_F(Containers, NoNameLeadsOutOfTheFolderAndNoFileIsLost) {
  const auto contents = open_container(
      "t", labelled_tape("..", "V0100000996",
                         variable_blocks(unloaded({{"../../A", {coded("A")}}, {"/B", {coded("B")}}}, 0x90))));
  const std::filesystem::path folder = scratch.path("out");
  const auto written = extract(contents, folder);
  EXPECT_EQ(written, (std::vector{folder / "_." / "_._.._A.txt", folder / "_." / "_B.txt"}));
  write_file(written.back(), "mine");
  EXPECT_THROW(extract(contents, folder), Error);
  EXPECT_EQ(read_file(written.back()), "mine");
}

std::string cesd(const std::string& name, std::size_t type, std::size_t address, std::size_t segment,
                 std::size_t length) {
  return coded(name, 8) + big(type, 1) + big(address, 3) + big(segment, 1) + big(length, 3);
}
std::string symbol_record(const std::string& items) {
  return big(0x20000000'0001, 6) + big(items.size(), 2) + items;
}
std::string control_record(std::size_t id, std::size_t address) {
  return big(0x01000000'0004'0000, 8) + big(address, 4) + big(0, 4) + big(id << 16, 4);
}
std::string last_record(const std::string& items) {
  return big(0x0E000000'0000, 6) + big(items.size(), 2) + big(0, 8) + items;
}
std::string module_entry(std::size_t attributes, std::size_t entry) {
  return big(attributes, 9) + big(entry, 9) + big(0, 4);
}

std::shared_ptr<const Libraries> program_library() {
  // GET: L 0,16(,15); BR 14. ALSO: LA 0,7; BR 14. Then A(ALSO) and V(ABSENT).
  const Strings plain{
      symbol_record(cesd("GET", 0, 0, 1, 24) + cesd("ALSO", 3, 8, 1, 1) + cesd("ABSENT", 2, 0, 0, 0)),
      control_record(1, 0),
      from_hex("5800F01007FE0000"
               "4100000707FE0000"
               "0000000800000000"),
      last_record(from_hex("000200010C000010"
                           "000300019C000014"))};
  // The root calls segments 2, 2, 3 and 2 through its ENTAB. Each adds its own word to R0, and then zeroes
  // that.
  const auto entab = [](const char* branch, const char* segment) {
    return from_hex(std::string{"47F0F0"} + branch + "00000070" + segment + "000000");
  };
  const auto segment = [](const char* word) {
    return from_hex(std::string{"5A00F00CD703F00CF00C07FE"} + word);
  };
  const Strings overlay{
      symbol_record(cesd("", 0x14, 0, 1, 40) + cesd("ROOT", 0, 40, 1, 32) + cesd("", 0x14, 72, 1, 36) +
                    cesd("B", 0, 112, 2, 16) + cesd("C", 0, 112, 3, 16)),
      control_record(1, 0),
      big(0, 24) +
          from_hex("00000002"
                   "01000003"
                   "01000003"
                   "00000000") +
          from_hex("18CF18BE1B00"
                   "41F0C02005EF"
                   "41F0C02005EF"
                   "41F0C02C05EF"
                   "41F0C02005EF07FB") +
          entab("18", "02") + entab("0C", "03") + from_hex("0A2D58F0F00407FF01000000"),
      control_record(4, 112),
      segment("00000001"),
      control_record(5, 112),
      segment("00000010"),
      last_record(from_hex("000000030C00004C"
                           "000000030C000058"
                           "0000000308000069"))};
  auto libraries = std::make_shared<Libraries>();
  libraries->add("lib", transmission_of(unloaded({{"GET", plain, module_entry(0xC2, 0)},
                                                  {"OTHER", {}, module_entry(0xC2, 8)},
                                                  {"TREE", overlay, module_entry(0x22, 40)}},
                                                 0xC0)));
  return libraries;
}

std::uint32_t register_0_after(const std::shared_ptr<const Image>& image, Address entry) {
  Process process{image};
  process.begin_call(entry, {});
  EXPECT_TRUE(process.run().returned());
  return process.cpu().gpr[0];
}

TEST(LoadModules, AreRelocatedAndEnteredByAlias) {
  const auto libraries = program_library();
  const auto at = [&](const char* name) {
    return load_member(*libraries, name, [](std::uint32_t) { return 0x5000; });
  };
  EXPECT_EQ(register_0_after(at("GET"), at("GET")->start), 0x5008U);
  EXPECT_EQ(register_0_after(at("OTHER"), at("OTHER")->start), 7U);
  EXPECT_EQ(libraries->find("OTHER")->name, "GET");
  EXPECT_CONTAINS(link_map(*at("GET")), "Unresolved: ABSENT");
  EXPECT_EQ(at("NONE"), nullptr);
}

TEST(LoadModules, AnOverlaidSegmentComesBackFresh) {
  const auto image = link_image({}, {"TREE"}, Image::load_origin, {program_library()});
  EXPECT_EQ(register_0_after(image, image->entry("TREE")), 1U + 0 + 16 + 1);
}

TEST(Linking, ALabelBeatsTheLibrariesOnlyAsAnEntry) {
  const auto image = link_image({assemble("P CSECT\n DC V(GET)\nGET BR 14\nDSQRT BR 14\n END\n", "p")},
                                {"GET", "DSQRT"}, 0, {program_library()});
  EXPECT_EQ(Bytes(image->bytes.begin(), image->bytes.begin() + 4), (Bytes{0, 0, 0, 8}));
  EXPECT_EQ(image->entry("GET"), 4U);
  EXPECT_EQ(image->entry("DSQRT"), 6U);
  EXPECT_EQ(image->notes, (Strings{"GET in p hides the one in MY.LIB(GET)",
                                   "DSQRT in p hides the built-in routine of that name"}));
}

TEST(Linking, AnExternalThatIsLetThroughIsNamedWhenCalled) {
  const Assembly file = assemble("P CSECT\n USING *,15\n L 2,=V(SPARE)\n L 3,=V(GONE)\n BALR 14,3\n END\n");
  EXPECT_THROW(link_image({file}), AssemblyError);
  Process process{link_image({file}, {}, Image::load_origin, {.let = true})};
  process.begin_call(process.image().start, {});
  const Outcome outcome = process.run();
  EXPECT_CONTAINS(unresolved_call(process.image(), process.cpu(), outcome.stop.address), "called GONE");
}

TEST(Linking, PseudoRegistersAndCommonsAreSharedThroughDecks) {
  const auto deck = [](const char* source) {
    return assemble(assembler::write_object_deck(assemble(source).output().modules));
  };
  const auto image =
      link_image({deck("A CSECT\nX DXD C\nY DXD H\n DC Q(X,Y)\n CXD\nAREA COM\n DS 8F\n END\n"),
                  deck("AREA CSECT\nY DXD D\n DC Q(Y)\nNEXT CSECT\n DC X'01'\n END\n")},
                 {}, 0);
  EXPECT_EQ(std::string(image->bytes.begin(), image->bytes.begin() + 20),
            big(0, 4) + big(8, 4) + big(16, 4) + big(8, 8));
  EXPECT_EQ(image->entry("NEXT"), 16U + 32U);
}

}  // namespace
}  // namespace s360::host
