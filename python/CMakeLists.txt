# SPDX-License-Identifier: GPL-3.0-or-later
# The bindings are written by hand and each is called in a test, so they carry no header hashes.
pybind11_add_module(irs_python NO_EXTRAS)
set_target_properties(irs_python PROPERTIES OUTPUT_NAME _core
                      UNITY_BUILD_BATCH_SIZE ${IRS_HEAVY_BATCH_SIZE})
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
target_sources(irs_python PRIVATE ${sources})
target_include_directories(irs_python PRIVATE bindings)
target_compile_options(irs_python PRIVATE ${irs_quick_level})

# Copies the Python files of `folder` to `to` in the build tree, where the packages are importable
# with PYTHONPATH=BUILD/test_modules.
function(irs_copy_modules folder to)
    file(GLOB modules CONFIGURE_DEPENDS ${folder}/*.py ${folder}/*.pyi ${folder}/py.typed)
    foreach(module ${modules})
        get_filename_component(name ${module} NAME)
        configure_file(${module} ${PROJECT_BINARY_DIR}/test_modules/${to}/${name} COPYONLY)
    endforeach()
endfunction()

if(NOT ENABLE_GNURADIO)
    target_link_libraries(irs_python PRIVATE irs_experiment)
    # Under a compiler's name of its own, it shares no type with any other pybind11 module. So it
    # can be imported beside a gnuradio.irs of another version, whose types have the same names.
    target_compile_definitions(irs_python PRIVATE PYBIND11_COMPILER_TYPE="_gr_irs")
    set_target_properties(irs_python PROPERTIES
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test_modules/gr_irs)
    irs_copy_modules(irs/gr_irs gr_irs)
    return()
endif()

irs_sources(irs_python bindings/blocks)
target_compile_definitions(irs_python PRIVATE IRS_WITH_BLOCKS)
target_link_libraries(irs_python PRIVATE gnuradio-irs)
set_target_properties(irs_python PROPERTIES
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test_modules/gnuradio/irs/gr_irs)
irs_copy_modules(irs gnuradio/irs)
irs_copy_modules(irs/gr_irs gnuradio/irs/gr_irs)
configure_file(gr_irs.py ${PROJECT_BINARY_DIR}/test_modules/gr_irs.py COPYONLY)

# pybind11 shares types only between modules that give their compiler one name, so ours takes that
# of GNU Radio's modules. conda-forge leaves it empty. Debian's is GCC's, whose ABI Clang keeps.
execute_process(COMMAND ${PYTHON_EXECUTABLE} -c
                "from gnuradio.gr import gr_python; print(gr_python.__file__, end='')"
                OUTPUT_VARIABLE runtime_module)
if(EXISTS "${runtime_module}")
    file(STRINGS ${runtime_module} name REGEX "__pybind11_internals_v")
    if(name MATCHES "__pybind11_internals_v[0-9]+(_libstdcpp)?__")
        target_compile_definitions(irs_python PRIVATE PYBIND11_COMPILER_TYPE=""
                                   PYBIND11_BUILD_ABI="")
    elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND name MATCHES "_gcc_libstdcpp(_cxxabi[0-9]+)")
        target_compile_definitions(irs_python PRIVATE PYBIND11_COMPILER_TYPE="_gcc"
                                   PYBIND11_BUILD_ABI="${CMAKE_MATCH_1}")
    endif()
endif()
