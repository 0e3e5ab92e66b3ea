# SPDX-License-Identifier: GPL-3.0-or-later
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

include(schedule.cmake)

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

    set(kind computing)
    if(layer MATCHES "^(links|blocks)$")
        set(kind real_time)
    endif()
    # The search's tests take longer than all the others together, so they run in four parts.
    set(names ${layer})
    if(layer STREQUAL "search")
        set(names search/0 search/1 search/2 search/3)
    endif()
    list(LENGTH names parts)
    foreach(name ${names})
        list(FIND names ${name} part)
        irs_test(${name} ${kind} ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${layer}_tests>
                 --gtest_brief=1)
        set_tests_properties(${name} PROPERTIES LABELS "layers;${layer}" ENVIRONMENT
                             "RC_PARAMS=seed=1;GTEST_TOTAL_SHARDS=${parts};GTEST_SHARD_INDEX=${part}")
    endforeach()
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

# One pytest run per file, with the interpreter that GNU Radio was built for. A file counts as
# running in real time if it uses a virtual device, the clock or a flowgraph.
file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
     apps/test_*.py python/test_*.py released/test_*.py)
foreach(file ${files})
    file(STRINGS ${file} signs REGEX "virtual_|other_boards|sink_bench|import time|throttle|grcc")
    set(kind real_time)
    if(signs STREQUAL "")
        set(kind computing)
    endif()
    string(REGEX REPLACE "\\.py$" "" name ${file})
    irs_test(${name} ${kind} ${PYTHON_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
             ${CMAKE_CURRENT_SOURCE_DIR}/${file})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "IRS_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
