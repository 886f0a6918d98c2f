include(${CMAKE_CURRENT_LIST_DIR}/littoral-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/littoral_add_plugin.cmake)
