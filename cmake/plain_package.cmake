# SPDX-License-Identifier: GPL-3.0-or-later
# Installs the package gr_irs into `folder`, with a digest of the source that it was built from.
# gr_irs/_twin.py compares those.
function(irs_install_plain_package folder)
    install(TARGETS irs_python DESTINATION ${folder})
    set(package ${PROJECT_SOURCE_DIR}/python/irs/gr_irs)
    file(GLOB modules CONFIGURE_DEPENDS ${package}/*.py ${package}/*.pyi ${package}/py.typed)
    install(FILES ${modules} DESTINATION ${folder})

    string(CONFIGURE [[
        set(root "@PROJECT_SOURCE_DIR@")
        file(GLOB_RECURSE sources "${root}/include/*.h" "${root}/lib/*.h" "${root}/lib/*.cc"
             "${root}/python/*.h" "${root}/python/*.cc" "${root}/python/*.py"
             "${root}/scenes/*.yaml" "${root}/surfaces/*.yaml")
        set(digest "@PROJECT_VERSION@")
        foreach(source IN LISTS sources)
            file(SHA256 "${source}" one)
            string(SHA256 digest "${digest}${one}")
        endforeach()
        # `sudo cmake --install` must leave no file of root's that the next install cannot replace.
        file(REMOVE "@PROJECT_BINARY_DIR@/source.sha256")
        file(WRITE "@PROJECT_BINARY_DIR@/source.sha256" "${digest}\n")
    ]] write_digest @ONLY)
    install(CODE "${write_digest}")
    install(FILES ${PROJECT_BINARY_DIR}/source.sha256 DESTINATION ${folder})
endfunction()
