cmake_minimum_required(VERSION 3.25)
project(pebble LANGUAGES CXX)

find_package(littoral REQUIRED)
littoral_add_plugin(pebble pebble.cpp)
