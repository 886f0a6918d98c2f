add_executable(littoral_measure bench/measure.cpp)
target_link_libraries(littoral_measure PRIVATE littoral_green fmt::fmt ${CMAKE_DL_LIBS})
