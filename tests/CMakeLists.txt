# SPDX-License-Identifier: GPL-3.0-or-later
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

add_custom_target(room_tests)

# One test program per room, from tests/ROOM/*.cc.
function(irs_room_tests room)
    add_executable(${room}_tests)
    irs_sources(${room}_tests ${room})
    target_include_directories(${room}_tests PRIVATE .)
    target_compile_definitions(${room}_tests PRIVATE IRS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    if(SANITIZE OR CMAKE_CROSSCOMPILING_EMULATOR)
        target_compile_definitions(${room}_tests PRIVATE IRS_SLOWED)
    endif()
    target_compile_options(${room}_tests PRIVATE ${irs_quick_level})
    target_link_libraries(${room}_tests PRIVATE GTest::gtest_main GTest::gmock rapidcheck ${ARGN})
    add_dependencies(room_tests ${room}_tests)
    add_test(NAME ${room} COMMAND ${room}_tests --gtest_brief=1)
    set_tests_properties(${room} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1" TIMEOUT 1500 LABELS rooms)
endfunction()

# A room's tests may use any room that is free of GNU Radio, such as the simulator.
foreach(room ${IRS_PLAIN_ROOMS})
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${room})
        irs_room_tests(${room} irs_experiment)
    endif()
endforeach()
if(NOT ENABLE_GNURADIO)
    return()
endif()
irs_room_tests(blocks irs_blocks gnuradio::gnuradio-blocks)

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
