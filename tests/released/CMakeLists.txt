# SPDX-License-Identifier: GPL-3.0-or-later
# Each release's C++ program, linked as a user's is: to the shared library and nothing inside it.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */program.cc)
foreach(program ${programs})
    get_filename_component(release ${program} DIRECTORY)
    add_executable(released_${release} ${program})
    target_compile_options(released_${release} PRIVATE -O0)
    target_link_libraries(released_${release} PRIVATE gnuradio-irs gnuradio::gnuradio-blocks)
endforeach()
