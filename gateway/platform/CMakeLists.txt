# Files, logs, JSON, sockets, TLS, HTTP and NATS.
ventgate_add_layer(gateway/platform)
find_library(VENTGATE_NATS nats REQUIRED)
target_link_libraries(ventgate_platform
  PUBLIC ventgate::mapping
  PRIVATE Boost::headers OpenSSL::SSL Poco::Net Poco::NetSSL spdlog::spdlog Threads::Threads "${VENTGATE_NATS}")
