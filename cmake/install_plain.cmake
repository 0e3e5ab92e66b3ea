# SPDX-License-Identifier: GPL-3.0-or-later
# What a build without GNU Radio installs: for pip, the contents of a wheel; else the program.
if(NOT SKBUILD)
    install(TARGETS gr_irs)
    return()
endif()

include(cmake/plain_package.cmake)
irs_install_plain_package(gr_irs)
install(TARGETS gr_irs DESTINATION gr_irs/bin)
install(FILES python/_gr_irs_command.py DESTINATION .)
install(DIRECTORY surfaces scenes firmware matlab examples/boards examples/instruments examples/links
        examples/research DESTINATION ${SKBUILD_DATA_DIR}/share/gr-irs USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
# Libraries outside the system's folders, such as those of a conda environment, stay where they are.
set_target_properties(gr_irs irs_python PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
