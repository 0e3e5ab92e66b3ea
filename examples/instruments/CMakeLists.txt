# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(search LANGUAGES CXX)

find_package(gnuradio-irs REQUIRED)
add_executable(search search.cc)
target_link_libraries(search gnuradio::gnuradio-irs)
