cmake_minimum_required(VERSION 3.25)
project(qbx LANGUAGES CXX)

find_package(littoral REQUIRED)
littoral_add_plugin(qbx qbx.cpp)
