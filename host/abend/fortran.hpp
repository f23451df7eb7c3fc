// Where a FORTRAN program was when it failed. IBM's library catches most faults, and reports only addresses.
#pragma once

#include <string>
#include <vector>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"
#include "host/media/devices.hpp"

namespace s360::host {

// Whether the code is that by which a compiled subroutine or function is entered and left.
bool heads_subprogram(const Image::Line& line);
// A line more for the report of a wild store there.
std::string fortran_advice(const Image::Line& line);

bool has_fortran_library(const Image& image);
bool in_fortran_library(const Image& image, Address address);

// The calls by which a FORTRAN program came to `address`, the latest first. Each is an address in the calling
// statement. There are none in a program with no FORTRAN.
std::vector<Address> fortran_callers(const Image& image, const emu::Cpu& cpu, Address address);

// Each error that the library prints becomes a warning too, with its line; and text that a unit reads is
// padded with blanks, which forestalls the commonest. The image must outlive the result.
Devices suited_to_fortran(const Image& image, Devices devices);

}  // namespace s360::host
