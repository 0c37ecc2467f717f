# Collectors and hubs.
ventgate_add_layer(gateway/cluster)
target_link_libraries(ventgate_cluster
  PUBLIC ventgate::charting
  PRIVATE ZLIB::ZLIB)
target_compile_definitions(ventgate_cluster PRIVATE ZLIB_CONST)
