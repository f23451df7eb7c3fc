find_package(CLI11 2.1 REQUIRED)
find_library(LIBEDIT edit REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(s360 ${sources})
s360_compile_by_folder(s360)
s360_precompile(s360 nlohmann/json.hpp)
set_target_properties(s360 PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(s360 PRIVATE S360_VERSION="${PROJECT_VERSION}")
target_link_libraries(s360 PRIVATE s360::s360 CLI11::CLI11 nlohmann_json::nlohmann_json ${LIBEDIT})
# Loading the shared C++ library would take longer than assembling and calling a routine does.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_link_options(s360 PRIVATE -static-libstdc++ -static-libgcc)
endif()
# Parsing options is slow to compile and takes no time to run.
set_source_files_properties(cli/command_line.cpp PROPERTIES COMPILE_OPTIONS $<IF:$<BOOL:${S360_FUZZ}>,-O0,-O1>
                                                            SKIP_PRECOMPILE_HEADERS ON)
# Under the sanitizers that holds for all of the command line.
target_compile_options(s360 PRIVATE $<$<BOOL:${S360_FUZZ}>:-O0>)

add_subdirectory(web)
