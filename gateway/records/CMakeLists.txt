# What is stored: the site's settings, patients and messages.
ventgate_add_layer(gateway/records)
target_link_libraries(ventgate_records
  PUBLIC ventgate::capture
  PRIVATE SQLite::SQLite3)
