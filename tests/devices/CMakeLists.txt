# SPDX-License-Identifier: GPL-3.0-or-later
# The devices are not under test, and simavr frees nothing, so they are built without sanitizers.
set_directory_properties(PROPERTIES COMPILE_OPTIONS "" LINK_OPTIONS "")
add_compile_options(-Wall -Wextra)

add_library(virtual_gpiochip MODULE virtual_gpiochip.cc)
target_compile_options(virtual_gpiochip PRIVATE -O1)
target_link_libraries(virtual_gpiochip PRIVATE ${CMAKE_DL_LIBS})

# UHD loads every file in UHD_MODULE_PATH, so this one has a folder to itself.
add_library(virtual_usrp MODULE virtual_usrp.cc)
target_compile_options(virtual_usrp PRIVATE -O2)
target_link_libraries(virtual_usrp PRIVATE gnuradio::gnuradio-uhd)
set_target_properties(virtual_usrp PROPERTIES LIBRARY_OUTPUT_DIRECTORY uhd)

add_library(virtual_soapy MODULE virtual_soapy.cc)
target_compile_options(virtual_soapy PRIVATE -O2)
target_link_libraries(virtual_soapy PRIVATE SoapySDR gnuradio::gnuradio-uhd)
set_target_properties(virtual_soapy PROPERTIES LIBRARY_OUTPUT_DIRECTORY soapy)

# Preloaded under the system's SoapySDR modules.
add_library(usb_radios MODULE usb_radios.cc)
target_compile_options(usb_radios PRIVATE -O2)
target_link_libraries(usb_radios PRIVATE Threads::Threads)
set_target_properties(usb_radios PROPERTIES CXX_VISIBILITY_PRESET default)

find_library(SIMAVR_LIBRARY simavr REQUIRED)
add_executable(virtual_arduino virtual_arduino.cc)
target_link_libraries(virtual_arduino PRIVATE ${SIMAVR_LIBRARY})

# The sketch for an Uno, with the Arduino IDE's settings and the parts of its core that it uses.
find_program(AVR_GCC avr-gcc REQUIRED)
find_path(ARDUINO_AVR cores/arduino/Arduino.h PATHS /usr/share/arduino/hardware/arduino/avr REQUIRED)
set(core ${ARDUINO_AVR}/cores/arduino)
set(sketch ${PROJECT_SOURCE_DIR}/firmware/shift_surface/shift_surface.ino)
set(uno -mmcu=atmega328p -DF_CPU=16000000L -Os -ffunction-sections -fdata-sections
        -I${core} -I${ARDUINO_AVR}/variants/standard)
set(cxx -std=gnu++11 -fno-exceptions -fno-threadsafe-statics)
set(c_parts hooks wiring wiring_digital wiring_shift)
set(cxx_parts abi main HardwareSerial HardwareSerial0 Print)
set(objects ${c_parts} ${cxx_parts})
list(TRANSFORM objects APPEND .o)
list(TRANSFORM c_parts REPLACE ".+" "${core}/\\0.c")
list(TRANSFORM cxx_parts REPLACE ".+" "${core}/\\0.cpp")
add_custom_command(OUTPUT shift_surface.elf DEPENDS ${sketch} VERBATIM
    COMMAND ${AVR_GCC} ${uno} -w -c ${c_parts}
    COMMAND ${AVR_GCC} ${uno} ${cxx} -w -c ${cxx_parts}
    COMMAND ${AVR_GCC} ${uno} ${cxx} -Wall -Wextra -Werror -include Arduino.h
            -x c++ -c ${sketch} -o sketch.o
    COMMAND ${AVR_GCC} ${uno} -Wl,--gc-sections sketch.o ${objects} -o shift_surface.elf)
add_custom_target(firmware ALL DEPENDS shift_surface.elf)
