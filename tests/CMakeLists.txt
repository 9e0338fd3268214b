find_package(Catch2 REQUIRED)
find_program(PYTEST NAMES pytest-3 pytest REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS
    matching/*.cpp protocol/*.cpp server/*.cpp storage/*.cpp tools/*.cpp)
add_executable(unit_tests ${unit_sources}
    support/event_text.cpp support/floor.cpp support/random_commands.cpp support/random_fix.cpp)
jxtp_unite(unit_tests)
target_include_directories(unit_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(unit_tests PRIVATE jxtp_tools jxtp::matching Boost::headers fmt::fmt)
# Tests spend far longer compiling than running.
target_compile_options(unit_tests PRIVATE -O0)
target_compile_definitions(unit_tests PRIVATE JXTP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(Catch2_VERSION VERSION_LESS 3)
    target_sources(unit_tests PRIVATE support/catch_main.cpp)
    target_link_libraries(unit_tests PRIVATE Catch2::Catch2)
else()
    target_link_libraries(unit_tests PRIVATE Catch2::Catch2WithMain)
endif()

# QuickFIX's headers do not compile as C++17 or later.
pkg_check_modules(quickfix REQUIRED IMPORTED_TARGET quickfix)
add_executable(quickfix_peer peers/quickfix_peer.cpp)
set_target_properties(quickfix_peer PROPERTIES CXX_STANDARD 14)
target_compile_options(quickfix_peer PRIVATE -O0)
target_link_libraries(quickfix_peer PRIVATE PkgConfig::quickfix Threads::Threads)
if(JXTP_SANITIZE) # QuickFIX's own faults are not under test
    foreach(target quickfix_peer quickfix_trader)
        target_compile_options(${target} PRIVATE -fno-sanitize=all)
        target_link_options(${target} PRIVATE -fno-sanitize=all)
    endforeach()
endif()

add_library(faulty_vfs MODULE support/faulty_vfs.cpp)
target_link_libraries(faulty_vfs PRIVATE SQLite::SQLite3)

add_library(quickfix_parsing STATIC bench/quickfix_parsing.cpp)
set_target_properties(quickfix_parsing PROPERTIES CXX_STANDARD 14)
target_link_libraries(quickfix_parsing PRIVATE PkgConfig::quickfix)
foreach(name book floor parsing)
    add_executable(${name}_bench bench/${name}.cpp)
    target_include_directories(${name}_bench PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(${name}_bench PRIVATE jxtp_protocol jxtp_storage fmt::fmt)
endforeach()
target_link_libraries(parsing_bench PRIVATE quickfix_parsing)
add_custom_target(benchmarks DEPENDS jxtp book_bench floor_bench parsing_bench quickfix_trader)

foreach(layer matching protocol storage server tools)
    add_test(NAME ${layer} COMMAND unit_tests "[${layer}]")
endforeach()

file(GLOB end_to_end_files CONFIGURE_DEPENDS e2e/test_*.py)
foreach(file ${end_to_end_files})
    cmake_path(GET file STEM name)
    string(REPLACE "test_" "e2e." name ${name})
    add_test(NAME ${name} COMMAND ${PYTEST} -q -p no:cacheprovider ${file})
    set(environment JXTP_TEST_BINARY=$<TARGET_FILE:jxtp> JXTP_TEST_VFS=$<TARGET_FILE:faulty_vfs>
        JXTP_TEST_QUICKFIX=$<TARGET_FILE:quickfix_peer>
        JXTP_TEST_QUICKFIX_TRADER=$<TARGET_FILE:quickfix_trader> PYTHONDONTWRITEBYTECODE=1)
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "${environment}")
endforeach()

add_subdirectory(console)
add_subdirectory(fuzz)
add_subdirectory(simulation)
