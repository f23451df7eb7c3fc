cmake_minimum_required(VERSION 3.22)
project(s360 VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "An exact IBM System/360: assembler, interpreter and port checker")

option(S360_TOOLS "Build the s360 program" ${PROJECT_IS_TOP_LEVEL})
option(S360_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(S360_UNITY "Compile each folder as one unit" ON)
option(S360_FUZZ "Build the fuzzers; needs Clang" OFF)
option(S360_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off
                    -fno-semantic-interposition $<$<BOOL:${S360_WERROR}>:-Werror>)
# GCC 12 reports overlaps and overruns that cannot happen inside std::string and std::vector.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overflow;-Wno-array-bounds>")

include(GNUInstallDirs)
include(tools/cmake/unity.cmake)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(fmt 9 REQUIRED)
if(fmt_VERSION VERSION_LESS 10)
  add_compile_options(-UFMT_HEADER_ONLY)  # asm/text/fmt_library.cpp has the rest
endif()
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)

# The fuzzers are guided by the branches of what is compiled with these.
if(S360_FUZZ)
  set(S360_GUIDED -fsanitize=fuzzer-no-link -fsanitize-coverage-ignorelist=${PROJECT_SOURCE_DIR}/tests/fuzz/libraries.txt)
endif()

# A layer is a library made of every source below its folder. Its include/ holds the installed headers.
function(s360_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(s360_${name} STATIC ${sources})
  s360_compile_by_folder(s360_${name})
  target_compile_features(s360_${name} PUBLIC cxx_std_20)
  target_include_directories(s360_${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_options(s360_${name} PRIVATE ${S360_GUIDED})
endfunction()
include_directories(${PROJECT_SOURCE_DIR})

add_subdirectory(emu)
add_subdirectory(asm)
add_subdirectory(host)
if(S360_TOOLS)
  add_subdirectory(tools)
endif()
if(S360_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(tools/bench)
  add_subdirectory(tools/fit)  # with the tests, since both need MPFR
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT EMSCRIPTEN)
  include(tools/cmake/install.cmake)
endif()
