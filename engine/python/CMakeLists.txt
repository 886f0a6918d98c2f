find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

# build/python is importable. The wheel's backend installs the components `python` and `runtime` into one folder.
set(package ${PROJECT_BINARY_DIR}/python/littoral)
pybind11_add_module(littoral_python NO_EXTRAS bindings.cpp design.cpp operators.cpp request.cpp)
target_link_libraries(littoral_python PRIVATE littoral::engine littoral_algebra)
target_compile_options(littoral_python PRIVATE -O1)
set_target_properties(littoral_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH "$ORIGIN/lib")

file(GLOB modules CONFIGURE_DEPENDS littoral/*.py littoral/*.pyi littoral/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  configure_file(${module} ${package}/${name} COPYONLY)
endforeach()

install(TARGETS littoral_python DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${modules} DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
