# SPDX-License-Identifier: GPL-3.0-or-later
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

add_custom_target(layer_tests)

# One test program per layer, from tests/LAYER/*.cc.
function(irs_layer_tests layer)
    add_executable(${layer}_tests)
    irs_sources(${layer}_tests ${layer})
    target_include_directories(${layer}_tests PRIVATE .)
    target_compile_definitions(${layer}_tests PRIVATE IRS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    if(SANITIZE OR CMAKE_CROSSCOMPILING_EMULATOR)
        target_compile_definitions(${layer}_tests PRIVATE IRS_SLOWED)
    endif()
    target_compile_options(${layer}_tests PRIVATE ${irs_quick_level})
    target_link_libraries(${layer}_tests PRIVATE GTest::gtest_main GTest::gmock rapidcheck ${ARGN})
    add_dependencies(layer_tests ${layer}_tests)
    add_test(NAME ${layer} COMMAND ${layer}_tests --gtest_brief=1)
    set_tests_properties(${layer} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" TIMEOUT 1500 LABELS layers)
endfunction()

# A layer's tests may use any layer that is free of GNU Radio, such as the simulator.
foreach(layer ${IRS_PLAIN_LAYERS})
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${layer})
        irs_layer_tests(${layer} irs_experiment)
    endif()
endforeach()
if(NOT ENABLE_GNURADIO)
    return()
endif()
irs_layer_tests(blocks irs_blocks gnuradio::gnuradio-blocks)

add_subdirectory(devices)
add_subdirectory(released)

# One pytest run per folder, with the interpreter that GNU Radio was built for.
function(irs_pytest folder)
    add_test(NAME ${folder} COMMAND ${PYTHON_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
             ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
    set_tests_properties(${folder} PROPERTIES ENVIRONMENT "IRS_BUILD=${PROJECT_BINARY_DIR}"
                         TIMEOUT 1200)
endfunction()

irs_pytest(apps)
irs_pytest(python)
irs_pytest(released)
