# SPDX-License-Identifier: GPL-3.0-or-later
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "libFuzzer needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# The parsers once more, with the coverage that guides libFuzzer. The model is left out, but for
# the one test that the reader uses: it is slow to compile.
add_library(irs_fuzzed STATIC)
irs_sources(irs_fuzzed ../lib/base ../lib/surface ../lib/links ../lib/files ../lib/import)
target_sources(irs_fuzzed PRIVATE ../lib/assess/statistics.cc)
# These call into layers that are left out, or clash with the C library's termios. Outside the
# batches, nothing links them in.
get_target_property(apart irs_fuzzed SOURCES)
list(FILTER apart INCLUDE REGEX
     "/(estimation[a-z_]*|open_log|log_writer|scene_file|recording|replay|board_check|custom_baud)\\.cc$")
set_source_files_properties(${apart} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(irs_fuzzed PUBLIC $<TARGET_PROPERTY:irs_files,INCLUDE_DIRECTORIES>
                           $<TARGET_PROPERTY:irs_import,INCLUDE_DIRECTORIES>)
target_compile_definitions(irs_fuzzed PUBLIC $<TARGET_PROPERTY:irs_files,COMPILE_DEFINITIONS>
                           _GLIBCXX_ASSERTIONS)
target_compile_options(irs_fuzzed PUBLIC -O1 -g1 -ffunction-sections -fno-sanitize-recover=all
                       -fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow)
target_link_options(irs_fuzzed PUBLIC -fsanitize=fuzzer,address,undefined -Wl,--gc-sections)
target_link_libraries(irs_fuzzed PUBLIC fmt::fmt irs_containers yaml-cpp Threads::Threads)

add_custom_target(fuzzers)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE irs_fuzzed)
    add_dependencies(fuzzers fuzz_${name})
endforeach()
