# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 REQUIRED)

# The bindings are written by hand and each is called in a test, so they carry no header hashes.
pybind11_add_module(irs_python NO_EXTRAS)
irs_sources(irs_python bindings)
target_compile_options(irs_python PRIVATE ${irs_quick_level})
target_link_libraries(irs_python PRIVATE gnuradio-irs)

# pybind11 shares types only between modules whose compilers have one name and version, and
# GNU Radio's are built with GCC. Clang keeps the same ABI, so it takes their name.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    execute_process(COMMAND ${PYTHON_EXECUTABLE} -c
                    "from gnuradio.gr import gr_python; print(gr_python.__file__, end='')"
                    OUTPUT_VARIABLE runtime_module)
    if(EXISTS "${runtime_module}")
        file(STRINGS ${runtime_module} name REGEX "__pybind11_internals_v")
        if(name MATCHES "_gcc_libstdcpp(_cxxabi[0-9]+)")
            target_compile_definitions(irs_python PRIVATE PYBIND11_COMPILER_TYPE="_gcc"
                                       PYBIND11_BUILD_ABI="${CMAKE_MATCH_1}")
        endif()
    endif()
endif()

# In the build tree the package is importable with PYTHONPATH=BUILD/test_modules.
set(package ${PROJECT_BINARY_DIR}/test_modules/gnuradio/irs)
set_target_properties(irs_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.py *.pyi py.typed)
foreach(module ${modules})
    configure_file(${module} ${package}/${module} COPYONLY)
endforeach()
