# SPDX-License-Identifier: GPL-3.0-or-later
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Much of the compiler's time goes to other people's headers and templates, so each target is
# compiled as one file. Names that are private to a file must differ within a target.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile source files in batches")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0 CACHE STRING "Files to a batch; 0 for a whole target")
# The model and the bindings are full of templates. As one file the model takes 2 GB to compile.
set(IRS_HEAVY_BATCH_SIZE 12 CACHE STRING "Files to a batch of the model and of the bindings")

set(irs_quick_level $<$<NOT:$<CONFIG:Debug>>:-O1>)

# A log may outgrow 2 GB on a 32-bit system too.
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()

add_compile_options(-Wall -Wextra)
if(SANITIZE)
    add_compile_options(-fsanitize=${SANITIZE} -fno-sanitize-recover=all -O1 -g1)
    add_link_options(-fsanitize=${SANITIZE})
    # Optimising instrumented code takes longer than the tests of cold code run.
    set(irs_quick_level -O0)
    # Boost.Asio has fences, which TSan does not see. That could only add false reports.
    add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-tsan>)
endif()

# Every .cc file under the given folders belongs to the target, so a new file needs no edit here.
function(irs_sources target)
    foreach(folder ${ARGN})
        file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
        target_sources(${target} PRIVATE ${sources})
    endforeach()
endfunction()

# Code that runs once per probe or per run gains nothing from -O3, which takes a third longer to
# compile. The target's files whose paths match the regular expression `hot` keep it. CMake would
# compile each of those alone, so they get a batch of their own here.
function(irs_compile_quickly target hot)
    target_compile_options(${target} PRIVATE ${irs_quick_level})
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "/(${hot})[^/]*$")
    if(CMAKE_UNITY_BUILD)
        set_property(SOURCE ${sources} PROPERTY HEADER_FILE_ONLY ON)
        list(TRANSFORM sources REPLACE ".+" "#include \"\\0\"\n")
        string(JOIN "" includes ${sources})
        set(sources ${CMAKE_CURRENT_BINARY_DIR}/${target}_hot.cc)
        file(CONFIGURE OUTPUT ${sources} CONTENT "@includes@" @ONLY)
        target_sources(${target} PRIVATE ${sources})
    endif()
    set_property(SOURCE ${sources} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
    if(NOT SANITIZE)
        set_property(SOURCE ${sources} PROPERTY COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
    endif()
endfunction()
