cmake_minimum_required(VERSION 3.25)
project(capacity LANGUAGES CXX)

find_package(littoral REQUIRED)
find_package(Armadillo REQUIRED)
add_executable(capacity capacity.cpp)
target_include_directories(capacity SYSTEM PRIVATE ${ARMADILLO_INCLUDE_DIRS})
target_link_libraries(capacity PRIVATE littoral::engine ${ARMADILLO_LIBRARIES})
