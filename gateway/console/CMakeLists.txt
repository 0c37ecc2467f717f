# Showing and operating: the web console, `status`, `queue` and the report.
ventgate_add_layer(gateway/console)
find_library(VENTGATE_ARGON2 argon2 REQUIRED)
find_library(VENTGATE_PROMETHEUS prometheus-cpp-core REQUIRED)
target_link_libraries(ventgate_console
  PUBLIC ventgate::charting ventgate::ehr
  PRIVATE OpenSSL::Crypto "${VENTGATE_ARGON2}" "${VENTGATE_PROMETHEUS}")
