# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
find_library(DIGITAL_LIBRARY gnuradio-digital REQUIRED)

add_executable(irs_benchmarks)
irs_sources(irs_benchmarks .)
target_link_libraries(irs_benchmarks PRIVATE irs_blocks gnuradio::gnuradio-blocks gnuradio::gnuradio-fft
                      ${DIGITAL_LIBRARY} benchmark::benchmark_main)
