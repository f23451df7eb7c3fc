# It runs Hercules through the tests' oracle, so it is built only beside the tests, and only when asked for.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(s360-bench EXCLUDE_FROM_ALL ${sources})
s360_compile_by_folder(s360-bench)
set_target_properties(s360-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(s360-bench PRIVATE s360_test_support)
