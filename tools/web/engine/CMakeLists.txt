# The page's engine: a project of its own, for Emscripten. tools/web/build runs it.
cmake_minimum_required(VERSION 3.22)
project(s360_engine LANGUAGES CXX)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../../..)

# The host's header-only libraries, without the host's C library beside them.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
foreach(header boost/version.hpp fmt/core.h nlohmann/json.hpp)
  cmake_path(GET header PARENT_PATH library)
  find_path(${library}_PARENT ${header} PATHS /usr/local/include /usr/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(CREATE_LINK ${${library}_PARENT}/${library} ${PROJECT_BINARY_DIR}/include/${library} SYMBOLIC)
endforeach()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ${root}/emu/*.cpp ${root}/asm/*.cpp ${root}/host/*.cpp)
list(FILTER sources EXCLUDE REGEX "/host/(check/|convert/|sweep/|call/machine.cpp|kepler/(fortran_tests|grids|modules|problems|trials).cpp)")
add_executable(engine ${sources})

set(S360_UNITY ON)
include(${root}/tools/cmake/unity.cmake)
s360_compile_by_folder(engine)

include(${root}/tools/cmake/embedding.cmake)
s360_embed_alc(engine)

target_include_directories(engine PRIVATE ${root} ${root}/emu/include ${root}/asm/include ${root}/host/include)
target_include_directories(engine SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/include)
target_compile_options(engine PRIVATE -std=c++20 -O1 -DNDEBUG -fwasm-exceptions -ffp-contract=off
                       "SHELL:-include ${PROJECT_SOURCE_DIR}/old_library.hpp")
# Linking at -O1 leaves out Binaryen's optimiser, which takes long and gains little here.
target_link_options(engine PRIVATE -O1 -fwasm-exceptions --no-entry -sMODULARIZE -sEXPORT_ES6 -sUSE_ES6_IMPORT_META=0
  -sENVIRONMENT=worker -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=64MB -sWASM_BIGINT
  -sEXPORTED_FUNCTIONS=_s360_request,_malloc,_free -sEXPORTED_RUNTIME_METHODS=allocateUTF8,UTF8ToString)
