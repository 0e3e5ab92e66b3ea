# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(gnuradio-irs) gives the target gnuradio::gnuradio-irs.
include(CMakeFindDependencyMacro)
# GNU Radio's own package runs checks that need a C compiler.
enable_language(C)
find_dependency(Gnuradio 3.10)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-irsTargets.cmake)
