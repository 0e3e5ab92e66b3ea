# SPDX-License-Identifier: GPL-3.0-or-later

# irs_room(ROOM [LIBRARIES]) makes lib/ROOM the static library irs_ROOM, on top of the rooms so
# far. lib/ is on no include path: each room is reached through a folder that holds only a link
# to it, so including a later room fails to compile.
function(irs_room room)
    add_library(irs_${room} STATIC)
    irs_sources(irs_${room} ${room})
    set(door ${PROJECT_BINARY_DIR}/rooms/${room})
    file(MAKE_DIRECTORY ${door})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${room} ${door}/${room} SYMBOLIC)
    target_include_directories(irs_${room} PUBLIC ${door})
    if(irs_rooms)
        list(GET irs_rooms -1 above)
        target_link_libraries(irs_${room} PUBLIC irs_${above})
    endif()
    target_link_libraries(irs_${room} PUBLIC ${ARGN})
    set(irs_rooms ${irs_rooms} ${room} PARENT_SCOPE)
endfunction()

# GNU Radio is on the system's include path. All its headers lead to gnuradio/attributes.h, so
# these rooms find one of that name first, which stops the compiler.
function(irs_keep_from_gnuradio)
    set(folder ${PROJECT_BINARY_DIR}/rooms/no_gnuradio)
    file(CONFIGURE OUTPUT ${folder}/gnuradio/attributes.h
         CONTENT "#error only lib/blocks and apps may include GNU Radio\n")
    foreach(room ${ARGN})
        target_include_directories(irs_${room} PRIVATE ${folder})
    endforeach()
endfunction()
