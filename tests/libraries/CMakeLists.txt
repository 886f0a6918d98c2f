# Shared libraries for the tests to load, in folders below test-plugins/.
add_custom_target(test_libraries)
add_compile_options(-O1)

function(test_library folder name source)
  littoral_add_plugin(test_${name} ${source})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/sdk ${PROJECT_SOURCE_DIR})
  set_target_properties(test_${name} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${test_plugins}/${folder})
  add_dependencies(test_libraries test_${name})
endfunction()

test_library(samples alpert ${PROJECT_SOURCE_DIR}/samples/plugins/alpert/alpert.cpp)
test_library(samples pebble ${PROJECT_SOURCE_DIR}/samples/plugins/pebble/pebble.cpp)
test_library(samples reflector ${PROJECT_SOURCE_DIR}/samples/plugins/reflector/reflector.cpp)
test_library(samples starter_kernel ${PROJECT_SOURCE_DIR}/sdk/starters/kernel.cpp)
test_library(samples quarter ${PROJECT_SOURCE_DIR}/samples/plugins/quarter/quarter.cpp)
test_library(samples starter_panel ${PROJECT_SOURCE_DIR}/sdk/starters/panel.cpp)
test_library(samples qbx ${PROJECT_SOURCE_DIR}/samples/plugins/qbx/qbx.cpp)
test_library(samples elasticity ${PROJECT_SOURCE_DIR}/samples/plugins/elasticity/elasticity.cpp)
test_library(samples starter_condition ${PROJECT_SOURCE_DIR}/sdk/starters/condition.cpp)
test_library(samples starter_close_rule ${PROJECT_SOURCE_DIR}/sdk/starters/close-rule.cpp)
test_library(samples starter_equation ${PROJECT_SOURCE_DIR}/sdk/starters/equation.cpp)
test_library(samples domains domains.cpp)
test_library(reading reading reading.cpp)
test_library(faulty faulty faulty.cpp)

add_custom_command(TARGET test_pebble POST_BUILD
                   COMMAND ${CMAKE_COMMAND} -E make_directory ${test_plugins}/stripped
                   COMMAND ${CMAKE_STRIP} --strip-all -o ${test_plugins}/stripped/pebble.so $<TARGET_FILE:test_pebble>)

foreach(fault no_entry other_abi other_layout throwing missing_symbol missing_dependency)
  test_library(broken ${fault} broken.cpp)
  target_compile_definitions(test_${fault} PRIVATE FAULT_${fault})
endforeach()

add_library(vanished SHARED broken.cpp)
target_compile_definitions(vanished PRIVATE FAULT_vanished)
target_link_libraries(vanished PRIVATE littoral::sdk)
set_target_properties(vanished PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${test_plugins}/elsewhere)
target_link_libraries(test_missing_dependency PRIVATE vanished)
set_target_properties(test_missing_dependency PROPERTIES SKIP_BUILD_RPATH ON)

add_library(mishap MODULE mishap.cpp)
set_target_properties(mishap PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${test_plugins}/elsewhere)
