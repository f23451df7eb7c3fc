find_library(MPFR mpfr REQUIRED)
find_library(GMP gmp REQUIRED)

add_executable(s360_fit fit.cpp)
target_link_libraries(s360_fit PRIVATE s360_asm ${MPFR} ${GMP})
# Its time goes into MPFR.
target_compile_options(s360_fit PRIVATE -O0)
add_test(NAME Fit.MakesTheCommittedCoefficients COMMAND s360_fit --check ${PROJECT_SOURCE_DIR}/asm/library/macros)
