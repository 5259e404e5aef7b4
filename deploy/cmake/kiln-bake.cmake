# kiln_bake(<target> [ALL] [KIND <command>] [INPUTS <file>...] OUTPUT <file> [OPTIONS <flag>...])
# kiln_bake(<target> [ALL] FOLDER <folder> OUTPUT <folder> [OPTIONS <flag>...])
# kiln_bake(<target> [ALL] MANIFEST <file> [OUTPUT <folder>] [OPTIONS <flag>...])
#
# Adds a target that bakes when something has changed. Inputs, and paths among the options, start
# from the current source folder; OUTPUT starts from the current binary folder. Each form also takes
# DEPENDS <target or file>..., for inputs that the build makes.

include_guard(GLOBAL)
cmake_policy(VERSION 3.20...3.25)

function(kiln_bake target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "ALL" "KIND;FOLDER;MANIFEST;OUTPUT" "INPUTS;OPTIONS;DEPENDS")
  _kiln_check_arguments()
  if(NOT arg_OUTPUT)
    set(arg_OUTPUT .)
  endif()
  cmake_path(ABSOLUTE_PATH arg_OUTPUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" NORMALIZE)
  _kiln_absolute(sources ${arg_INPUTS} ${arg_FOLDER} ${arg_MANIFEST})
  set(records "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/kiln-${target}")

  # Which files a folder or a manifest gives is known only once kiln runs, so a stamp stands for them.
  if(arg_FOLDER OR arg_MANIFEST)
    set(product "${records}/stamp")
    list(APPEND arg_OPTIONS --stamp "${product}")
  else()
    set(product "${arg_OUTPUT}")
    list(APPEND arg_DEPENDS ${sources})
  endif()
  if(arg_MANIFEST)
    set(arg_KIND batch)
  elseif(NOT arg_KIND)
    set(arg_KIND bake)
  endif()

  # Noise may read no file at all, and CMake turns such a depfile into one that Ninja takes as lost.
  set(depfile)
  if(sources OR arg_OPTIONS MATCHES "--graph")
    set(depfile DEPFILE "${records}/depfile")
    list(APPEND arg_OPTIONS --depfile "${records}/depfile")
  endif()
  # CMake's Makefiles only ever add to this list, where a deleted image would start kiln in every build.
  set(old_dependencies "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/compiler_depend.internal")

  cmake_path(GET product PARENT_PATH product_folder)
  add_custom_command(OUTPUT "${product}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${records}" "${product_folder}"
    COMMAND kiln::command ${arg_KIND} ${sources} -o "${arg_OUTPUT}" ${arg_OPTIONS}
    COMMAND "${CMAKE_COMMAND}" -E rm -f "${old_dependencies}"
    DEPENDS "$<TARGET_FILE:kiln::command>" ${arg_DEPENDS}
    ${depfile}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Baking ${target}"
    VERBATIM)
  add_custom_target(${target} DEPENDS "${product}")
  if(arg_ALL)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL FALSE)
  endif()
endfunction()

# Reads the caller's arg_ variables.
function(_kiln_check_arguments)
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "kiln_bake(${target}): unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  elseif((arg_FOLDER AND arg_MANIFEST) OR ((arg_FOLDER OR arg_MANIFEST) AND (arg_INPUTS OR arg_KIND)))
    message(FATAL_ERROR "kiln_bake(${target}): FOLDER and MANIFEST take no other kind of input")
  elseif(NOT (arg_INPUTS OR arg_KIND OR arg_FOLDER OR arg_MANIFEST))
    message(FATAL_ERROR "kiln_bake(${target}): give INPUTS, FOLDER or MANIFEST")
  elseif(NOT arg_OUTPUT AND NOT arg_MANIFEST)
    message(FATAL_ERROR "kiln_bake(${target}): give OUTPUT")
  endif()
endfunction()

function(_kiln_absolute result)
  set(paths)
  foreach(path IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH path NORMALIZE)
    list(APPEND paths "${path}")
  endforeach()
  set(${result} "${paths}" PARENT_SCOPE)
endfunction()
