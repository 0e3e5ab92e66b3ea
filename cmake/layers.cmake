# SPDX-License-Identifier: GPL-3.0-or-later

# irs_layer(LAYER [LIBRARIES]) makes lib/LAYER the static library irs_ROOM, on top of the layers so
# far. lib/ is on no include path: each layer is reached through a folder that holds only a link
# to it, so including a later layer fails to compile.
function(irs_layer layer)
    add_library(irs_${layer} STATIC)
    irs_sources(irs_${layer} ${layer})
    set(door ${PROJECT_BINARY_DIR}/layers/${layer})
    file(MAKE_DIRECTORY ${door})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${layer} ${door}/${layer} SYMBOLIC)
    target_include_directories(irs_${layer} PUBLIC ${door})
    if(irs_layers)
        list(GET irs_layers -1 above)
        target_link_libraries(irs_${layer} PUBLIC irs_${above})
    endif()
    target_link_libraries(irs_${layer} PUBLIC ${ARGN})
    set(irs_layers ${irs_layers} ${layer} PARENT_SCOPE)
endfunction()

# GNU Radio is on the system's include path. All its headers lead to gnuradio/attributes.h, so
# these layers find one of that name first, which stops the compiler.
function(irs_keep_from_gnuradio)
    set(folder ${PROJECT_BINARY_DIR}/layers/no_gnuradio)
    file(CONFIGURE OUTPUT ${folder}/gnuradio/attributes.h
         CONTENT "#error only lib/blocks and apps may include GNU Radio\n")
    foreach(layer ${ARGN})
        target_include_directories(irs_${layer} PRIVATE ${folder})
    endforeach()
endfunction()
