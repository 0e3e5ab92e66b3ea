# SPDX-License-Identifier: GPL-3.0-or-later
# Builds surfaces/*.yaml and scenes/*.yaml into `target`, so that their names resolve wherever it
# is installed.
function(irs_embed_surfaces target)
    set(folder ${PROJECT_BINARY_DIR}/generated)
    foreach(kind surfaces scenes)
        file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${kind}/*.yaml)
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
        set(rows "")
        foreach(file ${files})
            get_filename_component(name ${file} NAME_WLE)
            file(READ ${file} text)
            string(APPEND rows "{ \"${name}\", R\"surface(${text})surface\" },\n")
        endforeach()
        file(CONFIGURE OUTPUT ${folder}/shipped_${kind}.inc CONTENT "@rows@" @ONLY)
    endforeach()
    target_include_directories(${target} PRIVATE ${folder})
endfunction()
