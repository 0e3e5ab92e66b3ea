# SPDX-License-Identifier: GPL-3.0-or-later
include(${PROJECT_SOURCE_DIR}/cmake/layers.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/surfaces.cmake)

add_library(irs_fftw INTERFACE)
target_link_libraries(irs_fftw INTERFACE ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})

add_library(irs_containers INTERFACE)
target_include_directories(irs_containers SYSTEM INTERFACE ${MATIO_INCLUDE_DIR})
target_link_libraries(irs_containers INTERFACE ${MATIO_LIBRARY} ZLIB::ZLIB)

# In order: a layer can include only itself and those above it.
irs_layer(base fmt::fmt Boost::boost Threads::Threads)
irs_layer(surface)
irs_layer(model Eigen3::Eigen irs_fftw)
irs_layer(aim)
irs_layer(survey)
irs_layer(assess)
irs_layer(search)
irs_layer(timing)
irs_layer(run)
irs_layer(sim)
irs_layer(geometry)
irs_layer(links)
irs_layer(files nlohmann_json::nlohmann_json yaml-cpp)
irs_layer(import)
target_link_libraries(irs_import PRIVATE irs_containers)
irs_layer(readings)
irs_layer(experiment)
set(IRS_PLAIN_LAYERS ${irs_layers} PARENT_SCOPE)
irs_keep_from_gnuradio(${irs_layers})

target_include_directories(irs_base PUBLIC ${PROJECT_SOURCE_DIR}/include)
# No vector is passed between instruction sets.
target_compile_options(irs_base PUBLIC -Wno-psabi)
target_compile_definitions(irs_base PUBLIC IRS_VERSION="${PROJECT_VERSION}")
# Square roots become vector instructions only if they need not set errno. Without fused
# multiply-adds every processor rounds alike.
foreach(layer surface model aim survey assess search timing)
    target_compile_options(irs_${layer} PRIVATE -fno-math-errno -ffp-contract=off)
endforeach()
target_compile_options(irs_model PRIVATE -fopenmp-simd)
set_target_properties(irs_model PROPERTIES UNITY_BUILD_BATCH_SIZE ${IRS_HEAVY_BATCH_SIZE})
irs_embed_surfaces(irs_files)

target_compile_options(irs_run PRIVATE ${irs_quick_level})
target_compile_options(irs_geometry PRIVATE ${irs_quick_level})
target_compile_options(irs_experiment PRIVATE ${irs_quick_level})
target_compile_options(irs_readings PRIVATE ${irs_quick_level})
target_compile_options(irs_links PRIVATE ${irs_quick_level})
# The kernel's termios, which it needs, clashes with the C library's.
set_source_files_properties(links/ports/custom_baud.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
irs_compile_quickly(irs_files "cell|text_file")
irs_compile_quickly(irs_import "column|log_rows|notation|scan|split|text_table")

if(NOT ENABLE_GNURADIO)
    return()
endif()

irs_layer(blocks gnuradio::gnuradio-runtime Volk::volk)
irs_compile_quickly(irs_blocks "[a-z_]*kernel|power_meter|channel_sim")

set(radio_libraries gnuradio::gnuradio-uhd gnuradio::gnuradio-soapy gnuradio::gnuradio-zeromq
    gnuradio::gnuradio-blocks SoapySDR)
irs_layer(radios ${radio_libraries})
target_compile_options(irs_radios PRIVATE ${irs_quick_level})

# The installed library holds every layer and exports only what is marked IRS_API.
add_library(gnuradio-irs SHARED)
foreach(layer ${irs_layers})
    target_sources(gnuradio-irs PRIVATE $<TARGET_OBJECTS:irs_${layer}>)
endforeach()
target_link_libraries(gnuradio-irs PUBLIC gnuradio::gnuradio-runtime
                      PRIVATE fmt::fmt irs_fftw irs_containers yaml-cpp Volk::volk Threads::Threads
                              ${CMAKE_DL_LIBS} ${radio_libraries})
target_include_directories(gnuradio-irs INTERFACE
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gnuradio-irs INTERFACE cxx_std_17)
set_target_properties(gnuradio-irs PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
