// Records into blocks and back, and a data set's forms on the host.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <string>
#include <vector>

#include "host/media/forms.hpp"

namespace s360::test {
namespace {

using host::Bytes;

std::vector<Bytes> blocked(const host::RecordLayout& layout, const std::vector<Bytes>& records) {
  std::vector<Bytes> blocks;
  host::Blocker blocker{layout, [&](Bytes block) { blocks.push_back(std::move(block)); }};
  for (const Bytes& record : records) blocker.put(record);
  blocker.flush();
  return blocks;
}

std::vector<Bytes> deblocked(const host::RecordLayout& layout, const std::vector<Bytes>& blocks) {
  std::vector<Bytes> records;
  host::for_each_record(layout, blocks,
                        [&](host::Record record) { records.emplace_back(record.begin(), record.end()); });
  return records;
}

TEST(Records, SpannedSegmentsHaveTheManualsFlags) {
  EXPECT_EQ(blocked(host::parse_layout("VBS,20,14"), {{1}, {2, 3, 4, 5, 6, 7, 8}, {}}),
            (std::vector<Bytes>{{0, 14, 0, 0, 0, 5, 0, 0, 1, 0, 5, 1, 0, 2},
                                {0, 14, 0, 0, 0, 10, 2, 0, 3, 4, 5, 6, 7, 8},
                                {0, 8, 0, 0, 0, 4, 0, 0}}));
  EXPECT_EQ(blocked(host::parse_layout("VS,20,9"), {{1, 2, 3}})[1], (Bytes{0, 9, 0, 0, 0, 5, 3, 0, 2}));
}

TEST(Records, ComeBackFromBlocksAndFromRawBytes) {
  EXPECT_TRUE(rc::check([](std::vector<Bytes> records) {
    const std::string format =
        *rc::gen::element<std::string>("F,40", "FB,40,130", "V,44", "VB,44,60", "VS,44,9", "VBS,44,21");
    host::File raw{host::File::Kind::binary};
    const auto layout = host::completed(host::parse_layout(format));
    for (Bytes& record : records) record.resize(format[0] == 'F' ? 40 : record.size() % 41);
    const auto blocks = blocked(layout, records);
    for (const Bytes& block : blocks) RC_ASSERT(block.size() <= layout.blksize);
    RC_ASSERT(deblocked(layout, blocks) == records);
    raw.content = host::as_raw(layout, blocks);
    host::cut_into_blocks(raw, layout, "RAW");
    RC_ASSERT(deblocked(layout, raw.data.blocks) == records);
  }));
}

TEST(Records, DamageIsRefused) {
  const auto spanned = host::parse_layout("VBS,20,20");
  for (const Bytes& block : std::vector<Bytes>{
           {0, 9, 0, 0}, {0, 8, 0, 0, 0, 3, 0, 0}, {0, 8, 0, 0, 0, 4, 2, 0}, {0, 8, 0, 0, 0, 4, 1, 0}, {0}})
    EXPECT_THROW(deblocked(spanned, {block}), host::RecordError);
  EXPECT_THROW(deblocked(host::parse_layout("FB,2,4"), {{1, 2, 3}}), host::RecordError);
  for (const char* text : {"FV", "Q", "FAM", "F,x", "F,80,32761", "F,80,80,80", "F,-1"})
    EXPECT_THROW(host::parse_layout(text), Error) << text;
}

}  // namespace
}  // namespace s360::test
