# A folder includes only those before it.
set(stages support algebra problem registry curves layout media mesh operators systems fields studies output
           conformance api)
list(TRANSFORM stages REPLACE "(.+)" "src/\\1/*.cpp")
file(GLOB sources CONFIGURE_DEPENDS ${stages})

# Tests link the objects, whose symbols the shared library hides.
add_library(littoral_objects OBJECT ${sources})
littoral_unite_folders(littoral_objects)
if(CMAKE_UNITY_BUILD)
  target_precompile_headers(littoral_objects PRIVATE <armadillo> <fmt/format.h> <filesystem> <functional> <stop_token>)
endif()
target_include_directories(littoral_objects PUBLIC include src)
target_compile_definitions(littoral_objects PRIVATE BOOST_DLL_USE_STD_FS LITTORAL_VERSION="${PROJECT_VERSION}"
                           LITTORAL_FONT="${LITTORAL_FONT}")
target_link_libraries(littoral_objects PUBLIC littoral::sdk littoral_algebra littoral_fftw fmt::fmt PkgConfig::LITTORAL_TOML
                      PkgConfig::LITTORAL_YAML nlohmann_json::nlohmann_json Boost::headers PNG::PNG ZLIB::ZLIB
                      Freetype::Freetype ${CMAKE_DL_LIBS})

add_library(littoral_engine SHARED)
add_library(littoral::engine ALIAS littoral_engine)
target_link_libraries(littoral_engine PUBLIC littoral::sdk PRIVATE littoral_objects)
target_include_directories(littoral_engine PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_options(littoral_engine PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:-z,nodelete)
set_target_properties(littoral_engine PROPERTIES OUTPUT_NAME littoral EXPORT_NAME engine SOVERSION 1 INSTALL_RPATH "")
add_dependencies(littoral_engine littoral_plugins)

install(TARGETS littoral_engine EXPORT littoral LIBRARY DESTINATION lib COMPONENT runtime NAMELINK_COMPONENT Unspecified)
install(DIRECTORY include/ DESTINATION include)

add_subdirectory(cli)
if(LITTORAL_PYTHON)
  add_subdirectory(python)
endif()
if(LITTORAL_MPI)
  add_subdirectory(mpi)
endif()
