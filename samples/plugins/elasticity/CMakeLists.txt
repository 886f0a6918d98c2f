cmake_minimum_required(VERSION 3.25)
project(elasticity LANGUAGES CXX)

find_package(littoral REQUIRED)
littoral_add_plugin(elasticity elasticity.cpp)
