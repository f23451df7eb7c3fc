// The headers of a SAS transport file of version 5, which is made of cards in ASCII.
#pragma once

#include <cstddef>
#include <functional>

#include "host/convert/fields.hpp"
#include "host/media/records.hpp"

namespace s360::host::convert {

// Whether the card begins one of the file's data sets.
bool is_member_header(Record card);

// Reads from the start of the file or of a data set up to its first row. `take` gives the next so many bytes,
// or what is left. Throws Error.
Fields read_sas_headers(const std::function<Record(std::size_t)>& take);

}  // namespace s360::host::convert
