# From breaths to waiting messages.
ventgate_add_layer(gateway/charting)
target_link_libraries(ventgate_charting PUBLIC ventgate::records)
