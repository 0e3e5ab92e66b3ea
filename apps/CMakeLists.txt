# SPDX-License-Identifier: GPL-3.0-or-later
add_executable(gr_irs)
irs_sources(gr_irs .)
target_link_libraries(gr_irs PRIVATE irs_blocks CLI11::CLI11 gnuradio::gnuradio-blocks
                      gnuradio::gnuradio-analog gnuradio::gnuradio-uhd gnuradio::gnuradio-soapy
                      gnuradio::gnuradio-zeromq)
