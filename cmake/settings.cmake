set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

# The build tree has the layout of an installation, so the engine finds its plugins alike in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_INSTALL_RPATH "$ORIGIN/../lib")
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(LITTORAL_PLUGIN_DIR lib/littoral/plugins)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-psabi -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Complex products without the library call that only recovers infinities, and fused multiply-adds.
  add_compile_options(-fcx-fortran-rules -ffp-contract=fast)
endif()
if(LITTORAL_WERROR)
  add_compile_options(-Werror)
endif()

# The settings let ccache serve precompiled headers, and share its results among checkouts.
find_program(LITTORAL_CCACHE ccache)
if(PROJECT_IS_TOP_LEVEL AND LITTORAL_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${LITTORAL_CCACHE})
endif()

# With CMAKE_UNITY_BUILD, which halves the time of one-off builds, each folder of a target is one unit.
function(littoral_unite_folders target)
  get_target_property(sources ${target} SOURCES)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  list(FILTER sources EXCLUDE REGEX "main.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

add_link_options(LINKER:--as-needed)

# A project that fetches Littoral and names no build type should still get a fast engine.
add_compile_options($<$<CONFIG:>:-O3>)
