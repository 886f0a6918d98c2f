cmake_minimum_required(VERSION 3.25)
project(alpert LANGUAGES CXX)

find_package(littoral REQUIRED)
littoral_add_plugin(alpert alpert.cpp)
