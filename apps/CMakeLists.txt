# SPDX-License-Identifier: GPL-3.0-or-later
add_executable(gr_irs)
irs_sources(gr_irs .)
target_compile_options(gr_irs PRIVATE ${irs_quick_level})
target_link_libraries(gr_irs PRIVATE irs_radios CLI11::CLI11 gnuradio::gnuradio-blocks)

# The plotting script is built in, so that `gr_irs plot` finds it wherever it is installed.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS draw/draw.py)
file(READ draw/draw.py script)
file(CONFIGURE OUTPUT draw.inc @ONLY CONTENT [[
constexpr const char* python = R"path(@PYTHON_EXECUTABLE@)path";
constexpr const char* script = R"script(@script@)script";
]])
target_include_directories(gr_irs PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
