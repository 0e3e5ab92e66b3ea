# SPDX-License-Identifier: GPL-3.0-or-later
add_executable(gr_irs)
irs_sources(gr_irs .)
target_compile_options(gr_irs PRIVATE ${irs_quick_level})
target_link_libraries(gr_irs PRIVATE irs_radios CLI11::CLI11 gnuradio::gnuradio-blocks)

# The drawing code is built in, so that `gr_irs plot` finds it wherever it is installed. A module
# imports only those before it.
foreach(module plot_style sweep_figure surface_panels power_panels run_figure beam_figure
               survey_figure draw)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS draw/${module}.py)
    file(READ draw/${module}.py text)
    string(APPEND modules "\"${module}\", R\"script(${text})script\",\n")
endforeach()
file(CONFIGURE OUTPUT draw.inc @ONLY CONTENT [[
constexpr const char* python = R"path(@PYTHON_EXECUTABLE@)path";
// Each one's name, then its text.
constexpr const char* modules[] = { @modules@ };
]])
target_include_directories(gr_irs PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
