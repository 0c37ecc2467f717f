# Gives TARGET every source below the current folder, with the project's warnings.
# In a unity build each subfolder is one translation unit, so that the libraries' headers are read less often.
function(ventgate_add_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
  list(REMOVE_ITEM sources main.cpp)
  target_sources(${target} PRIVATE ${sources})
  foreach(source IN LISTS sources)
    set(folder "")
    if(NOT VENTGATE_WHOLE_LAYERS AND source MATCHES "^([^/]+)/")
      set(folder ${CMAKE_MATCH_1})
    endif()
    # Clang's analyser looks into included sources only when the unit's name has "UnifiedSource" in it.
    string(MAKE_C_IDENTIFIER "UnifiedSource_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  ventgate_set_flags(${target})
endfunction()

function(ventgate_set_flags target)
  # No fused multiply-add, so that every processor gives the same digits.
  target_compile_options(${target} PRIVATE
    -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage -Wno-restrict>
    $<$<BOOL:${VENTGATE_WERROR}>:-Werror>)
  # GCC copies and clears a breath with string instructions, which are slow to start.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    target_compile_options(${target} PRIVATE $<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:-mstringop-strategy=libcall>)
  endif()
endfunction()

# Makes the current folder the library ventgate::NAME, named after the folder. Its headers are reachable as
# "ventgate/FOLDER/..." only by targets that link it, so an include against the layering fails to compile.
function(ventgate_add_layer folder)
  cmake_path(GET folder FILENAME name)
  set(root "${PROJECT_BINARY_DIR}/include/${name}")
  cmake_path(SET link "${root}/ventgate/${folder}")
  cmake_path(GET link PARENT_PATH parent)
  file(MAKE_DIRECTORY "${parent}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${link}" SYMBOLIC)
  add_library(ventgate_${name} STATIC)
  add_library(ventgate::${name} ALIAS ventgate_${name})
  target_include_directories(ventgate_${name} PUBLIC "$<BUILD_INTERFACE:${root}>")
  target_compile_features(ventgate_${name} PUBLIC cxx_std_20)
  ventgate_add_sources(ventgate_${name})
endfunction()
