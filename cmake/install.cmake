# SPDX-License-Identifier: GPL-3.0-or-later
include(CMakePackageConfigHelpers)
set(data ${CMAKE_INSTALL_DATADIR}/gnuradio)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-irs)

install(TARGETS gr_irs)
install(TARGETS gnuradio-irs EXPORT gnuradio-irs)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY grc/ DESTINATION ${data}/grc/blocks)
install(DIRECTORY examples/ DESTINATION ${data}/examples/irs USE_SOURCE_PERMISSIONS FILES_MATCHING
        PATTERN "*.grc" PATTERN "instruments/*" PATTERN "boards/*" PATTERN "links/*"
        PATTERN "research/*")
install(DIRECTORY surfaces scenes firmware matlab DESTINATION ${data}/irs)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md MANIFEST.md CITATION.cff LICENSE TYPE DOC)

install(EXPORT gnuradio-irs NAMESPACE gnuradio:: DESTINATION ${config}
        FILE gnuradio-irsTargets.cmake)
write_basic_package_version_file(gnuradio-irsConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-irsConfig.cmake ${PROJECT_BINARY_DIR}/gnuradio-irsConfigVersion.cmake
        DESTINATION ${config})

if(ENABLE_PYTHON)
    # The folder is chosen when installing, since `cmake --install --prefix` and CPack change the
    # prefix after configuring. Each choice is three deep, so one relative run path finds the library.
    set(given_folder "$CACHE{GR_PYTHON_DIR}")
    configure_file(cmake/python_folder.cmake.in python_folder.cmake @ONLY)
    install(SCRIPT ${PROJECT_BINARY_DIR}/python_folder.cmake)
    set(site "\${python_folder}")
    set(library "$ORIGIN/../../../../../../${CMAKE_INSTALL_LIBDIR}")
    if(given_folder)
        set(site ${given_folder})
        set(library ${CMAKE_INSTALL_FULL_LIBDIR})
    endif()
    set_target_properties(irs_python PROPERTIES INSTALL_RPATH ${library})
    file(GLOB modules CONFIGURE_DEPENDS python/irs/*.py python/irs/*.pyi python/irs/py.typed)
    install(FILES ${modules} DESTINATION ${site}/gnuradio/irs)
    install(FILES python/gr_irs.py DESTINATION ${site})
    include(cmake/plain_package.cmake)
    irs_install_plain_package(${site}/gnuradio/irs/gr_irs)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "gr-irs developers")
set(CPACK_PACKAGE_DESCRIPTION "A GNU Radio module and command-line program that probes a surface,
measures each probe with a radio, and applies the best configuration.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio (>= 3.10), python3-numpy, python3-matplotlib, python3-pyqt5")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuradio-dev, gir1.2-gtk-3.0, uhd-host, soapysdr-module-all")
include(CPack)
