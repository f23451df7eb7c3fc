# cmake --install, find_package(s360) and the Debian package.
include(CMakePackageConfigHelpers)

set_target_properties(s360_host PROPERTIES EXPORT_NAME s360)
set_target_properties(s360_hfp PROPERTIES EXPORT_NAME hfp)
install(TARGETS s360_host s360_asm s360_emu s360_hfp EXPORT s360Targets)
install(DIRECTORY emu/include/ asm/include/ host/include/ TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/s360)
# Every release keeps the interface of those before it.
write_basic_package_version_file(s360ConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT s360Targets NAMESPACE s360:: DESTINATION ${package_folder})
install(FILES tools/cmake/s360Config.cmake ${PROJECT_BINARY_DIR}/s360ConfigVersion.cmake DESTINATION ${package_folder})

if(S360_TOOLS)
  install(TARGETS s360)
  # The program writes its own manual page and completion, from the options that it has.
  install(CODE "foreach(form man bash)
    execute_process(COMMAND \"$<TARGET_FILE:s360>\" manual \${form} OUTPUT_FILE \"${PROJECT_BINARY_DIR}/s360.\${form}\"
                    COMMAND_ERROR_IS_FATAL ANY)
  endforeach()")
  install(FILES ${PROJECT_BINARY_DIR}/s360.man DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME s360.1)
  install(FILES ${PROJECT_BINARY_DIR}/s360.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME s360)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/web DESTINATION ${CMAKE_INSTALL_DATADIR}/s360 OPTIONAL)
  install(DIRECTORY asm/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/s360)
  install(DIRECTORY docs TYPE DOC)
  install(FILES README.md LICENSE TYPE DOC)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The s360 authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, libboost-dev, zlib1g-dev, libbz2-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, gfortran, python3, rustc")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "It runs an assembler listing bit for bit with no operating system,
calls it like a function, and checks a native port against it.")
include(CPack)
