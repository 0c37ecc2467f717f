find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

add_subdirectory(support)

# Makes the current folder the test program of the layer that it mirrors, linked with the libraries that follow.
function(ventgate_add_tests layer)
  add_executable(${layer}_tests)
  ventgate_add_sources(${layer}_tests)
  target_link_libraries(${layer}_tests PRIVATE ventgate::support ${ARGN})
  # Tests need no optimising, and build in half the time without.
  target_compile_options(${layer}_tests PRIVATE -O0)
  add_test(NAME ${layer} COMMAND ${layer}_tests --gtest_brief=1)
endfunction()

add_subdirectory(core)
add_subdirectory(adapters)
add_subdirectory(mapping)
add_subdirectory(gateway)
add_subdirectory(fuzz)
add_subdirectory(bench/rig)
