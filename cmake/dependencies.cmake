# SPDX-License-Identifier: GPL-3.0-or-later
# Finds every library, and names all that are missing in one message.

if(ENABLE_GNURADIO)
    find_package(Gnuradio 3.10 COMPONENTS blocks analog fft uhd soapy zeromq)
    if(NOT Gnuradio_FOUND)
        message(FATAL_ERROR "GNU Radio 3.10 was not found. On Debian, scripts/run.sh installs it. "
                            "`pip install .` builds all of gr-irs that works without it.")
    endif()
    find_package(SoapySDR REQUIRED CONFIG)
endif()

# Notes a library under its names in Debian and in conda-forge, unless the variable `found` is set.
macro(irs_require found debian conda)
    if(NOT ${found})
        string(APPEND missing_in_debian " ${debian}")
        string(APPEND missing_in_conda " ${conda}")
    endif()
endmacro()

find_package(Threads REQUIRED)
find_package(Boost 1.74 QUIET CONFIG)
irs_require(Boost_FOUND libboost-dev libboost-devel)
find_package(CLI11 QUIET)
irs_require(CLI11_FOUND libcli11-dev cli11)
# Eigen 5 refuses a request for 3.4, which is the oldest that serves.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    set(Eigen3_FOUND OFF)
endif()
irs_require(Eigen3_FOUND libeigen3-dev eigen)
find_package(fmt QUIET)
irs_require(fmt_FOUND libfmt-dev fmt)
find_package(nlohmann_json QUIET)
irs_require(nlohmann_json_FOUND nlohmann-json3-dev nlohmann_json)
find_package(yaml-cpp QUIET)
irs_require(yaml-cpp_FOUND libyaml-cpp-dev yaml-cpp)
find_package(ZLIB QUIET)
irs_require(ZLIB_FOUND zlib1g-dev zlib)
# The threads library makes FFTW's planner safe to call beside GNU Radio's.
find_library(FFTW_LIBRARY fftw3f)
find_library(FFTW_THREADS_LIBRARY fftw3f_threads)
irs_require(FFTW_THREADS_LIBRARY libfftw3-dev fftw)
find_library(MATIO_LIBRARY matio)
find_path(MATIO_INCLUDE_DIR matio.h)
irs_require(MATIO_LIBRARY libmatio-dev libmatio)

if(ENABLE_PYTHON)
    # GNU Radio brings the Python that it was built for.
    if(NOT ENABLE_GNURADIO)
        find_package(Python 3.9 QUIET COMPONENTS Interpreter Development.Module)
        irs_require(Python_FOUND python3-dev python)
        set(PYTHON_EXECUTABLE ${Python_EXECUTABLE})
    endif()
    if(ENABLE_GNURADIO OR Python_FOUND)
        find_package(pybind11 QUIET)
        irs_require(pybind11_FOUND pybind11-dev pybind11)
    endif()
endif()

if(missing_in_debian)
    message(FATAL_ERROR "gr-irs needs libraries that are missing or too old. Install them with\n"
                        "  sudo apt install${missing_in_debian}\n" "or\n"
                        "  conda install -c conda-forge${missing_in_conda}\n")
endif()
