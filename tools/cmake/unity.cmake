# Compiles a target's sources a folder at a time, which parses the headers far less often. So a name that is local
# to a file must still be unique in its folder. S360_UNITY=OFF suits editing, where one file is rebuilt at a time.
function(s360_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${S360_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# Parses once the headers that nearly every folder of a target includes, and any more that are named.
function(s360_precompile target)
  set(headers algorithm array chrono deque filesystem functional map memory optional set span string unordered_map
              vector fmt/core.h ${ARGN})
  list(TRANSFORM headers REPLACE ".+" "<\\0>")
  target_precompile_headers(${target} PRIVATE ${headers})
endfunction()
