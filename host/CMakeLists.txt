s360_layer(host)
s360_precompile(s360_host)
s360_embed(s360_host python ${CMAKE_CURRENT_SOURCE_DIR}/check/port/server.py)
add_library(s360::s360 ALIAS s360_host)
target_link_libraries(s360_host PUBLIC s360_asm PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads ZLIB::ZLIB BZip2::BZip2 ${CMAKE_DL_LIBS})
# Each of these compiles the same kernels, for a processor of its own.
set_source_files_properties(sweep/lanes/avx512.cpp sweep/lanes/avx2.cpp sweep/lanes/portable.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
if(S360_FUZZ)
  # Under the sanitizers, optimising the host takes far longer than it saves, but for those kernels.
  target_compile_options(s360_host PRIVATE -O0)
  set_source_files_properties(sweep/lanes/avx512.cpp sweep/lanes/avx2.cpp sweep/lanes/portable.cpp
                              PROPERTIES COMPILE_OPTIONS -O1)
  # The linker keeps the first copy of an inline function, so the optimised layers go first.
  target_link_options(s360_host INTERFACE
                      LINKER:--whole-archive,$<TARGET_FILE:s360_emu>,$<TARGET_FILE:s360_asm>,--no-whole-archive)
endif()
