# The C tests that need nothing of Linux, against an installed package. `run` beside this builds them.
cmake_minimum_required(VERSION 3.21)
project(platforms C)
enable_testing()
find_package(nonsmooth REQUIRED)

cmake_path(SET root NORMALIZE "${PROJECT_SOURCE_DIR}/../..")
file(GLOB sources "${root}/problems/*.c" "${root}/examples-c/support/*.c")
add_library(problems STATIC ${sources})
target_include_directories(problems PUBLIC "${root}" "${root}/examples-c" "${root}/tests/c")
target_compile_definitions(problems PUBLIC NIST_DIRECTORY="${root}/problems/nist")
target_link_libraries(problems PUBLIC nonsmooth::nonsmooth m)

# An emulated processor is a hundred times slower on dense algebra, and gets only these.
set(programs
    examples-c/first examples-c/lagrangian_dual examples-c/outliers examples-c/prox
    tests/c/interface/bad_input tests/c/interface/driving tests/c/pitfalls/interface
    tests/c/direct_search/statements tests/c/robustness/traps tests/c/subgradient/pairings)
if(WIN32)
    list(REMOVE_ITEM programs tests/c/robustness/traps)
    list(APPEND programs
        tests/platforms/traps examples-c/designs examples-c/obstacle examples-c/quantiles examples-c/wang
        tests/c/complementarity/awkward tests/c/complementarity/central_path
        tests/c/complementarity/targets tests/c/direct_search/minimax tests/c/direct_search/nist
        tests/c/direct_search/planted tests/c/interface/derivative_check
        tests/c/least_squares/searching tests/c/least_squares/statistics tests/c/least_squares/targets
        tests/c/pitfalls/bounds tests/c/pitfalls/endings tests/c/pitfalls/starts
        tests/c/subgradient/endings tests/c/subgradient/invariance tests/c/subgradient/prox)
    add_library(bcryptprimitives SHARED random.c)
    set_target_properties(bcryptprimitives PROPERTIES PREFIX "")
    file(COPY "${CMAKE_PREFIX_PATH}/bin/nonsmooth.dll" DESTINATION "${PROJECT_BINARY_DIR}")
endif()

foreach(path IN LISTS programs)
    string(MAKE_C_IDENTIFIER "${path}" name)
    add_executable(${name} "${root}/${path}.c")
    target_link_libraries(${name} problems)
    add_test(NAME ${path} COMMAND ${name})
endforeach()

add_executable(linked_statically "${root}/examples-c/first.c")
target_link_libraries(linked_statically nonsmooth::nonsmooth_static)
add_test(NAME linked_statically COMMAND linked_statically)

# The second run must be answered from the first one's journal, with no call.
add_executable(journal "${root}/tests/c/journal/sample.c")
target_link_libraries(journal problems)
foreach(name journal_written journal_replayed)
    add_test(NAME ${name} COMMAND journal journal.csv 200)
    set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION " 0\\.11111111")
endforeach()
set_tests_properties(journal_replayed PROPERTIES
    DEPENDS journal_written PASS_REGULAR_EXPRESSION "^0 [1-9][0-9]* 0\\.11111111")
