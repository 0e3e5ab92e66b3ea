# SPDX-License-Identifier: GPL-3.0-or-later
# How ctest runs the tests side by side. Some wait on virtual devices in real time, and need a core
# only briefly but at once. The others only compute, so they run under `nice` and take what is left.

include(ProcessorCount)
ProcessorCount(cores)
if(cores EQUAL 0)
    set(cores 1)
endif()
# A test in real time keeps about half a core busy.
math(EXPR benches "(3 * ${cores} + 1) / 2")
set(CTEST_RESOURCE_SPEC_FILE ${CMAKE_CURRENT_BINARY_DIR}/resources.json CACHE INTERNAL "")
file(CONFIGURE OUTPUT ${CTEST_RESOURCE_SPEC_FILE} CONTENT [[
{ "version": { "major": 1, "minor": 0 },
  "local": [ { "computing": [ { "id": "0", "slots": ${cores} } ],
               "real_time": [ { "id": "0", "slots": ${benches} } ] } ] }
]])

# These stream at high rates or beside a display, so each takes two places.
set(irs_demanding_tests apps/test_examples apps/test_hardware_commands apps/test_drivers
    apps/test_radios)
# These start first, and in this order, so that no long test is left to run alone at the end.
set(irs_longest_tests ${irs_demanding_tests} search apps/test_manual apps/test_sweep apps/test_run
    apps/test_install apps/test_boards apps/test_several apps/test_geometry apps/test_self_timing)

# irs_test(NAME computing|real_time COMMAND...)
function(irs_test name kind)
    if(kind STREQUAL "computing")
        list(PREPEND ARGN nice)
    endif()
    add_test(NAME ${name} COMMAND ${ARGN})
    set(places 1)
    if(name IN_LIST irs_demanding_tests)
        set(places 2)
    endif()
    set_tests_properties(${name} PROPERTIES RESOURCE_GROUPS ${kind}:${places} TIMEOUT 1800)
    string(REGEX REPLACE "/[0-9]+$" "" whole ${name})
    list(FIND irs_longest_tests ${whole} rank)
    if(rank GREATER_EQUAL 0)
        math(EXPR cost "1000 - ${rank}")
        set_tests_properties(${name} PROPERTIES COST ${cost})
    endif()
endfunction()
