# Drives cargo, and offers the targets nonsmooth::nonsmooth and nonsmooth::nonsmooth_static.
# docs/install.md describes each route.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(nonsmooth VERSION ${version} LANGUAGES C
        DESCRIPTION "Solvers for least squares, complementarity and minimisation with kinks")

option(NONSMOOTH_INSTALL "Add the rules that install and package nonsmooth" ${PROJECT_IS_TOP_LEVEL})

find_program(NONSMOOTH_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT NONSMOOTH_CARGO)
    message(FATAL_ERROR "Building nonsmooth needs Rust's cargo. Install Rust 1.89 or later, "
                        "set NONSMOOTH_CARGO to its path, or use a binary package.")
endif()

include(cmake/platform.cmake)

# Cargo knows best what is stale, so it runs every time. It always optimises: an unoptimised solver
# is a hundred times slower, and helps nobody to debug their own program.
cmake_path(SET built NORMALIZE "${PROJECT_BINARY_DIR}/cargo/${NONSMOOTH_RUST_TARGET}/release")
set(products ${shared_built} ${static_name} ${import_name})
list(TRANSFORM products PREPEND "${built}/")
add_custom_target(nonsmooth_cargo ALL
    COMMAND "${NONSMOOTH_CARGO}" build --release --locked --target-dir "${PROJECT_BINARY_DIR}/cargo"
            ${target_flags} ${linker_flags}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    BYPRODUCTS ${products}
    USES_TERMINAL VERBATIM)

include(cmake/targets.cmake)
nonsmooth_add_targets(GLOBAL
    INCLUDE "${PROJECT_SOURCE_DIR}/include"
    SHARED "${built}/${shared_built}"
    SONAME "${soname}"
    IMPORT "${built}/${import_name}"
    STATIC "${built}/${static_name}"
    NATIVE ${native_libraries}
    FORTRAN "${PROJECT_SOURCE_DIR}/bindings/fortran")
add_dependencies(nonsmooth::nonsmooth nonsmooth_cargo)
add_dependencies(nonsmooth::nonsmooth_static nonsmooth_cargo)

if(NONSMOOTH_INSTALL)
    include(cmake/install.cmake)
    if(PROJECT_IS_TOP_LEVEL)
        include(cmake/package.cmake)
    endif()
endif()
