# Puts the ALC of asm/ into a target, behind the functions of asm/text/embedded.hpp.
function(s360_embed_alc target)
  cmake_path(SET asm NORMALIZE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../asm)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed.cmake)
  file(GLOB library CONFIGURE_DEPENDS ${asm}/library/*.alc)
  file(GLOB_RECURSE macros CONFIGURE_DEPENDS ${asm}/macros/* ${asm}/library/macros/*)
  file(GLOB examples CONFIGURE_DEPENDS ${asm}/examples/*)
  foreach(kind library macros examples)
    set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_${kind}.cpp)
    add_custom_command(OUTPUT ${output} DEPENDS ${${kind}} ${script} VERBATIM
      COMMAND ${CMAKE_COMMAND} "-DFILES=${${kind}}" -DFUNCTION=embedded_${kind} -DOUTPUT=${output} -P ${script})
    target_sources(${target} PRIVATE ${output})
  endforeach()
endfunction()
