s360_layer(emu)
# A predicted branch lets the next instruction start before this one's numbers are known. A conditional move does not.
target_compile_options(s360_emu PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-fno-if-conversion;-fno-if-conversion2>")

add_library(s360_hfp INTERFACE)
add_library(s360::hfp ALIAS s360_hfp)
target_compile_features(s360_hfp INTERFACE cxx_std_20)
target_include_directories(s360_hfp
  INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(s360_hfp INTERFACE Boost::headers fmt::fmt-header-only)
