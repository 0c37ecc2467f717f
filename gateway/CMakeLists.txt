add_compile_definitions(VENTGATE_VERSION="${PROJECT_VERSION}")

# From the bottom up. Each one's CMakeLists.txt names the subsystems that it may include.
foreach(subsystem platform capture records ehr charting cluster console app)
  add_subdirectory(${subsystem})
endforeach()

add_executable(ventgate main.cpp)
target_link_libraries(ventgate PRIVATE ventgate::app)
target_link_options(ventgate PRIVATE "LINKER:-z,relro,-z,now")
ventgate_set_flags(ventgate)

# The program looks for its profiles relative to itself, so the build tree is laid out like an installation.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/ventgate")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/profiles" "${PROJECT_BINARY_DIR}/share/ventgate/profiles" SYMBOLIC)
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/web" "${PROJECT_BINARY_DIR}/share/ventgate/web" SYMBOLIC)
find_file(VENTGATE_DYGRAPHS dygraph.min.js PATHS /usr/share/javascript/dygraphs REQUIRED)
configure_file("${VENTGATE_DYGRAPHS}" "${PROJECT_BINARY_DIR}/share/ventgate/dygraphs/dygraph.min.js" COPYONLY)
install(TARGETS ventgate COMPONENT program)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/profiles" "${PROJECT_SOURCE_DIR}/web"
                  "${PROJECT_BINARY_DIR}/share/ventgate/dygraphs" DESTINATION share/ventgate COMPONENT program)
