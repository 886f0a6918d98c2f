find_package(doctest REQUIRED)
find_package(rapidcheck REQUIRED)

set(test_plugins ${PROJECT_BINARY_DIR}/test-plugins)
add_subdirectory(libraries)

file(GLOB sources CONFIGURE_DEPENDS components/*.cpp engine/*.cpp fuzz/*.cpp plugins/*.cpp support/*.cpp)
add_executable(littoral_tests ${sources})
littoral_unite_folders(littoral_tests)
target_include_directories(littoral_tests PRIVATE .)
target_compile_definitions(littoral_tests PRIVATE LITTORAL_SOURCE="${PROJECT_SOURCE_DIR}"
                           LITTORAL_TEST_PLUGINS="${test_plugins}" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(littoral_tests PRIVATE -Og)
target_link_libraries(littoral_tests PRIVATE littoral_objects littoral_green littoral_outlines doctest::doctest
                      rapidcheck pugixml::pugixml ${LITTORAL_GSL})
add_dependencies(littoral_tests littoral_plugins test_libraries)

# On a busy machine, threads that wait by spinning make a suite several times slower. The runner sets this for itself.
set(brief_spin GOMP_SPINCOUNT=1000)

# Each file is a test of its own, so that they run side by side.
list(FILTER sources INCLUDE REGEX "_test.cpp$")
foreach(source IN LISTS sources)
  string(REGEX REPLACE ".*/([^/]+/[^/]+)_test.cpp$" "\\1" name ${source})
  add_test(NAME ${name} COMMAND littoral_tests --source-file=*${name}_test.cpp
           --test-suite-exclude=$<IF:$<CONFIG:Sanitize>,slow,none>)
  set_property(TEST ${name} PROPERTY ENVIRONMENT ${brief_spin})
endforeach()

add_executable(littoral_host runner/host.cpp)
target_compile_options(littoral_host PRIVATE -O0)
target_link_libraries(littoral_host PRIVATE littoral::engine ${LITTORAL_GSL} fftw3)

add_executable(littoral_measure bench/measure.cpp)
target_link_libraries(littoral_measure PRIVATE littoral::engine littoral_green fmt::fmt ${CMAKE_DL_LIBS})

if(NOT (LITTORAL_PYTHON AND LITTORAL_MPI))
  return()
endif()

function(add_python_test name python)
  add_test(NAME ${name} COMMAND ${python} -B ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST ${name} PROPERTY ENVIRONMENT LITTORAL_BUILD=${PROJECT_BINARY_DIR}
               PYTHONPATH=${PROJECT_BINARY_DIR}/python MPLBACKEND=Agg)
  if(name MATCHES "python")
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT ${brief_spin})
  endif()
  if(name MATCHES "^release/")
    set_tests_properties(${name} PROPERTIES LABELS release TIMEOUT 7200)
  endif()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
list(FILTER suites EXCLUDE REGEX "^packaging/")
foreach(suite IN LISTS suites)
  string(REGEX REPLACE "test_(.+).py$" "\\1" name ${suite})
  add_python_test(${name} ${Python_EXECUTABLE} -m pytest -q -m "not release" ${suite})
endforeach()
add_python_test(campaign/series ${Python_EXECUTABLE} campaign/campaign.py 60 1)
add_python_test(campaign/combinations ${Python_EXECUTABLE} campaign/combinations.py $<TARGET_FILE:littoral> 30 5)

add_python_test(release/packaging ${Python_EXECUTABLE} -m pytest -q packaging)
add_python_test(release/paper ${Python_EXECUTABLE} -m pytest -q -m release docs)
add_python_test(release/samples ${Python_EXECUTABLE} -m pytest -q -m release python runner)
add_python_test(release/python-numpy2 ${PROJECT_SOURCE_DIR}/build-numpy2/bin/python -m pytest -q -m "not release" python)
add_python_test(release/series ${Python_EXECUTABLE} campaign/campaign.py 800 2)
add_python_test(release/combinations ${Python_EXECUTABLE} campaign/combinations.py $<TARGET_FILE:littoral> 400 3)
set_property(TEST campaign/series release/series APPEND PROPERTY ENVIRONMENT OMP_NUM_THREADS=1)
# These run the build tool in the build folder.
set_property(TEST docs/docs release/packaging release/paper PROPERTY RESOURCE_LOCK build)
