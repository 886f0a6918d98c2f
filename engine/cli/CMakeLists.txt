add_library(littoral_commands STATIC command_line.cpp converge.cpp modes.cpp new_plugin.cpp plugins.cpp resonances.cpp
            solve.cpp team.cpp terminal.cpp ../src/support/suggestion.cpp)
target_include_directories(littoral_commands PUBLIC . ../src)
target_link_libraries(littoral_commands PUBLIC littoral::engine fmt::fmt PRIVATE CLI11::CLI11)
target_sources(littoral_commands INTERFACE address_space.cpp spinning.cpp)
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_executable(littoral main.cpp)
add_executable(littoral::littoral ALIAS littoral)
target_link_libraries(littoral PRIVATE littoral_commands)
install(TARGETS littoral EXPORT littoral DESTINATION bin)
install(FILES littoral.1 DESTINATION share/man/man1)
