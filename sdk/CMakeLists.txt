add_library(littoral_sdk INTERFACE)
add_library(littoral::sdk ALIAS littoral_sdk)
set_target_properties(littoral_sdk PROPERTIES EXPORT_NAME sdk)
target_include_directories(littoral_sdk INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:include>)
target_compile_features(littoral_sdk INTERFACE cxx_std_20)
include(cmake/littoral_add_plugin.cmake)

install(TARGETS littoral_sdk EXPORT littoral)
install(DIRECTORY include/ DESTINATION include)

install(DIRECTORY starters DESTINATION share/littoral)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/littoral)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/starters ${PROJECT_BINARY_DIR}/share/littoral/starters SYMBOLIC)
