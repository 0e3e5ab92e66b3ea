# SPDX-License-Identifier: GPL-3.0-or-later
add_executable(gr_irs)
target_sources(gr_irs PRIVATE main.cc)
irs_sources(gr_irs commands console flags live)
target_compile_options(gr_irs PRIVATE ${irs_quick_level})
target_link_libraries(gr_irs PRIVATE irs_experiment CLI11::CLI11)
# CLI11 runs once, and takes twice as long to compile at -O1.
set_source_files_properties(flags/flags.cc PROPERTIES COMPILE_OPTIONS -Og
                            SKIP_UNITY_BUILD_INCLUSION ON)

# Either folder implements live/radio_run.h. It is compiled apart, so that the rest of the program
# is the same with GNU Radio and without.
add_library(irs_samples OBJECT)
target_compile_options(irs_samples PRIVATE ${irs_quick_level})
target_include_directories(irs_samples PRIVATE .)
if(ENABLE_GNURADIO)
    irs_sources(irs_samples samples)
    target_link_libraries(irs_samples PRIVATE irs_radios gnuradio::gnuradio-blocks)
else()
    irs_sources(irs_samples no_samples)
    target_link_libraries(irs_samples PRIVATE irs_experiment)
endif()
target_link_libraries(gr_irs PRIVATE irs_samples)

# A wheel is built with a Python that its user does not have.
set(python ${PYTHON_EXECUTABLE})
if(SKBUILD OR NOT python)
    set(python python3)
endif()

# The drawing code is built in, so that `gr_irs plot` finds it wherever it is installed. A module
# imports only those before it.
foreach(module plot_style sweep_figure surface_panels power_panels run_figure beam_figure
               survey_figure draw)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS draw/${module}.py)
    file(READ draw/${module}.py text)
    string(APPEND modules "\"${module}\", R\"script(${text})script\",\n")
endforeach()
file(CONFIGURE OUTPUT draw.inc @ONLY CONTENT [[
constexpr const char* python = R"path(@python@)path";
// Each one's name, then its text.
constexpr const char* modules[] = { @modules@ };
]])
target_include_directories(gr_irs PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
