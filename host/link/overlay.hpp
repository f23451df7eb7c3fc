// The overlay supervisor. Which segments are in storage is kept in the program's own SEGTAB.
#pragma once

#include "emu/storage.hpp"
#include "host/link/image.hpp"

namespace s360::host {

// Brings in the segment that an entry of an ENTAB leads to, and those on the path to it: the work of SVC 45,
// SEGWT and SEGLD. Returns false if `image` has no such entry or segment.
bool enter_overlay(const Image& image, emu::Storage& storage, Address entry);

// The section of a segment that is now at `address`, or null.
const Image::Section* overlaid_section(const Image& image, const emu::Storage& storage, Address address);

}  // namespace s360::host
