# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 REQUIRED)

# The bindings are written by hand and each is called in a test, so they carry no header hashes.
pybind11_add_module(irs_python NO_EXTRAS)
irs_sources(irs_python bindings)
target_compile_options(irs_python PRIVATE ${irs_quick_level})
target_link_libraries(irs_python PRIVATE gnuradio-irs)

# In the build tree the package is importable with PYTHONPATH=BUILD/test_modules.
set(package ${PROJECT_BINARY_DIR}/test_modules/gnuradio/irs)
set_target_properties(irs_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py)
foreach(module ${modules})
    configure_file(${module} ${package}/${module} COPYONLY)
endforeach()
