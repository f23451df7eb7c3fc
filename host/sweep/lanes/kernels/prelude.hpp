// What the kernels need from outside. A vector path includes this before it changes the compiler's target, so
// that no function shared with the rest of the program is compiled for a processor that may be absent.
#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <type_traits>

#include "emu/semantics/operands.hpp"
#include "host/sweep/lanes/batch.hpp"
#include "s360/hfp/arithmetic.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#define S360_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define S360_BEGIN_TARGET(features) \
  S360_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define S360_END_TARGET S360_PRAGMA(clang attribute pop)
#else
#define S360_BEGIN_TARGET(features) S360_PRAGMA(GCC push_options) S360_PRAGMA(GCC target(features))
#define S360_END_TARGET S360_PRAGMA(GCC pop_options)
#endif
