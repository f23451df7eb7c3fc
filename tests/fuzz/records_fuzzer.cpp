// Any bytes, as text, as raw records or as one block, in any layout. What is cut without a fault must
// deblock.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "host/media/forms.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace s360::host;
  if (size < 4) return 0;
  const RecordLayout layout = completed({data[0], data[1], data[2]});
  const std::string content(data + 4, data + size);
  const bool text = (data[3] & 1) != 0;
  try {
    if ((data[3] & 2) != 0) parse_layout(content);
    const Bytes block(data + 4, data + size);
    as_text(layout, {&block, 1});
    File file{text ? File::Kind::text : File::Kind::binary, text ? as_lines(content) : content};
    cut_into_blocks(file, layout, "FUZZ");
    as_raw(layout, file.data.blocks);
    try {
      for_each_record(layout, file.data.blocks, [](Record) {});
    } catch (const RecordError&) {
      if (text) std::abort();  // only raw segments can be out of order
    }
  } catch (const s360::Error&) {
    return 0;
  }
  return 0;
}
