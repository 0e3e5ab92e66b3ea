# SPDX-License-Identifier: GPL-3.0-or-later
# The installed library holds every room and exports only what is marked IRS_API.
add_library(gnuradio-irs SHARED)

# Each room is a static library that links only the rooms it may include.
function(irs_room room)
    add_library(irs_${room} STATIC)
    irs_sources(irs_${room} ${room})
    target_link_libraries(irs_${room} PUBLIC ${ARGN})
    target_sources(gnuradio-irs PRIVATE $<TARGET_OBJECTS:irs_${room}>)
endfunction()

irs_room(core fmt::fmt Eigen3::Eigen Boost::boost Threads::Threads)
target_include_directories(irs_core PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_compile_definitions(irs_core PUBLIC IRS_VERSION="${PROJECT_VERSION}")
irs_sources(irs_core core/model)
# Square roots become vector instructions only if they need not set errno. Without fused
# multiply-adds every processor rounds alike. No vector is passed between instruction sets.
target_compile_options(irs_core PRIVATE -fno-math-errno -ffp-contract=off PUBLIC -Wno-psabi)
irs_room(sim irs_core)

irs_room(links irs_core)

irs_room(files irs_core nlohmann_json::nlohmann_json yaml-cpp)
include(${PROJECT_SOURCE_DIR}/cmake/surfaces.cmake)
irs_embed_surfaces(irs_files)

irs_room(blocks irs_sim irs_links irs_files gnuradio::gnuradio-runtime Volk::volk)

target_link_libraries(gnuradio-irs PUBLIC gnuradio::gnuradio-runtime
                      PRIVATE fmt::fmt yaml-cpp Volk::volk Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(gnuradio-irs INTERFACE
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gnuradio-irs INTERFACE cxx_std_17)
set_target_properties(gnuradio-irs PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
