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

set(irs_quick_level $<$<NOT:$<CONFIG:Debug>>:-O1>)

add_compile_options(-Wall -Wextra)
if(SANITIZE)
    add_compile_options(-fsanitize=${SANITIZE} -fno-sanitize-recover=all -O1 -g1)
    add_link_options(-fsanitize=${SANITIZE})
    # Optimising instrumented code takes longer than the tests of cold code run.
    set(irs_quick_level -O0)
endif()

# Every .cc file under the given folders belongs to the target, so a new file needs no edit here.
function(irs_sources target)
    foreach(folder ${ARGN})
        file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
        target_sources(${target} PRIVATE ${sources})
    endforeach()
endfunction()

# Code that runs once per probe or per run gains nothing from -O3, which takes a third longer to
# compile. The target's files whose paths match the regular expression `hot` keep the build type's level.
function(irs_compile_quickly target hot)
    if(SANITIZE) # a precompiled header cannot serve both -O0 and a higher level
        target_compile_options(${target} PRIVATE ${irs_quick_level})
        return()
    endif()
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources EXCLUDE REGEX "/(${hot})[^/]*$")
    set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS ${irs_quick_level})
endfunction()

# Other people's headers take longer to parse than most of our files. Ours are left out, so that
# an edit does not rebuild the whole target.
set(irs_gnuradio_headers <gnuradio/block.h> <gnuradio/hier_block2.h> <gnuradio/io_signature.h>
    <gnuradio/sync_block.h> <gnuradio/top_block.h>)
