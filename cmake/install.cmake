# The install rules. Every installed path is relative, so the prefix can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(staging "${PROJECT_BINARY_DIR}/staging")
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/nonsmooth")
set(fortran_folder "${CMAKE_INSTALL_DATADIR}/nonsmooth/fortran")
set(shared_folder "${CMAKE_INSTALL_LIBDIR}")
file(MAKE_DIRECTORY "${staging}")

if(WIN32)
    set(shared_folder "${CMAKE_INSTALL_BINDIR}")
    install(FILES "${built}/${import_name}" TYPE LIB)
elseif(NOT APPLE)
    file(CREATE_LINK ${shared_installed} "${staging}/${soname}" SYMBOLIC)
    file(CREATE_LINK ${soname} "${staging}/${shared_built}" SYMBOLIC)
    install(FILES "${staging}/${soname}" "${staging}/${shared_built}" TYPE LIB)
endif()
install(PROGRAMS "${built}/${shared_built}" DESTINATION "${shared_folder}" RENAME ${shared_installed})
install(FILES "${built}/${static_name}" TYPE LIB)
install(FILES include/nonsmooth.h include/nonsmooth.hpp TYPE INCLUDE)
install(DIRECTORY include/nonsmooth TYPE INCLUDE)
install(FILES ${nonsmooth_FORTRAN_SOURCES} DESTINATION "${fortran_folder}")
install(DIRECTORY bindings/fortran/parts DESTINATION "${fortran_folder}")

configure_package_config_file(cmake/nonsmoothConfig.cmake.in "${staging}/nonsmoothConfig.cmake"
    INSTALL_DESTINATION "${package_folder}"
    PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR shared_folder fortran_folder)
# The interface only ever grows.
write_basic_package_version_file("${staging}/nonsmoothConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(FILES "${staging}/nonsmoothConfig.cmake" "${staging}/nonsmoothConfigVersion.cmake"
        cmake/targets.cmake DESTINATION "${package_folder}")

file(RELATIVE_PATH pc_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" pc_to_prefix "${pc_to_prefix}")
file(RELATIVE_PATH prefix_to_libdir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH prefix_to_includedir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
file(RELATIVE_PATH prefix_to_datadir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_DATADIR}")
configure_file(cmake/nonsmooth.pc.in "${staging}/nonsmooth.pc" @ONLY)
install(FILES "${staging}/nonsmooth.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

add_custom_target(nonsmooth_notices ALL
    COMMAND "${CMAKE_COMMAND}" "-DCARGO=${NONSMOOTH_CARGO}" "-DNOTICES=${staging}/THIRD-PARTY.txt"
            -P cmake/notices.cmake
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" VERBATIM)
add_dependencies(nonsmooth_notices nonsmooth_cargo)
install(FILES LICENSE-APACHE LICENSE-MIT CITATION.cff "${staging}/THIRD-PARTY.txt" TYPE DOC)
