# From a port or a recording to the journal, and back.
ventgate_add_layer(gateway/capture)
target_link_libraries(ventgate_capture
  PUBLIC ventgate::platform ventgate::adapters
  PRIVATE Boost::headers)
