# The commands, the readers of the configuration, and the service that puts the rest together.
ventgate_add_layer(gateway/app)
target_link_libraries(ventgate_app
  PUBLIC ventgate::cluster ventgate::console
  PRIVATE Boost::headers CLI11::CLI11)
