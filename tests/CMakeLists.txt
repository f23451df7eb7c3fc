find_package(GTest REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)
find_library(MPFR mpfr REQUIRED)
find_library(GMP gmp REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp oracles/*.cpp)
add_library(s360_test_support STATIC ${sources})
s360_compile_by_folder(s360_test_support)
target_link_libraries(s360_test_support PUBLIC s360::s360 nlohmann_json::nlohmann_json ${MPFR} ${GMP})
target_compile_definitions(s360_test_support PRIVATE
  S360_PROGRAM="$<TARGET_FILE:s360>" S360_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program for each folder, made of every *_test.cpp below it.
foreach(folder emu asm host library tools)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(sources)
    add_executable(${folder}_tests ${sources})
    s360_compile_by_folder(${folder}_tests)
    target_link_libraries(${folder}_tests PRIVATE s360_test_support GTest::gmock GTest::gtest_main ${RAPIDCHECK})
    # Optimising the tests' own code would cost more time than it saves.
    target_compile_options(${folder}_tests PRIVATE -O0)
    if(folder MATCHES "asm|host")
      s360_precompile(${folder}_tests gmock/gmock.h)
    endif()
    gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT RC_PARAMS=seed=1972)
  endif()
endforeach()
add_subdirectory(library)
# One routine of the twelve that tools/dev sharpness measures.
add_test(NAME Sharpness.isort
         COMMAND /usr/bin/python3 -B ${PROJECT_SOURCE_DIR}/tools/sharpness/sharpness.py $<TARGET_FILE:s360> isort --quick)

# Each fuzz/NAME_fuzzer.cpp gets a short, seeded run, from fuzz/seeds/NAME/ if there is one.
if(S360_FUZZ)
  file(GLOB sources CONFIGURE_DEPENDS fuzz/*_fuzzer.cpp)
  foreach(source IN LISTS sources)
    get_filename_component(fuzzer ${source} NAME_WE)
    string(REPLACE _fuzzer "" name ${fuzzer})
    add_executable(${fuzzer} ${source})
    target_link_libraries(${fuzzer} PRIVATE s360::s360)
    target_compile_options(${fuzzer} PRIVATE ${S360_GUIDED})
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
    set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus/${name})
    file(MAKE_DIRECTORY ${corpus})
    file(GLOB seeds LIST_DIRECTORIES true fuzz/seeds/${name})
    add_test(NAME Fuzz.${name} COMMAND ${fuzzer} -seed=1972 -max_total_time=8 -timeout=30 ${corpus} ${seeds})
  endforeach()
endif()
