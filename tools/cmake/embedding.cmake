# Puts files into a target, behind the function embedded_KIND of asm/text/embedded.hpp.
function(s360_embed target kind)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed.cmake)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded_${kind}.cpp)
  add_custom_command(OUTPUT ${output} DEPENDS ${ARGN} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DFILES=${ARGN}" -DFUNCTION=embedded_${kind} -DOUTPUT=${output} -P ${script})
  target_sources(${target} PRIVATE ${output})
endfunction()

function(s360_embed_alc target)
  cmake_path(SET asm NORMALIZE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../../asm)
  file(GLOB library CONFIGURE_DEPENDS ${asm}/library/*.alc)
  file(GLOB_RECURSE macros CONFIGURE_DEPENDS ${asm}/macros/* ${asm}/library/macros/*)
  file(GLOB examples CONFIGURE_DEPENDS ${asm}/examples/*)
  foreach(kind library macros examples)
    s360_embed(${target} ${kind} ${${kind}})
  endforeach()
endfunction()
