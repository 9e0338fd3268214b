# Every build compiles all of this, so that the suite runs the targets and clang-tidy sees them.
add_library(fuzz_targets STATIC decimal.cpp files.cpp fix_encodings.cpp fix_session.cpp jxtp.cpp)
jxtp_unite(fuzz_targets)
target_include_directories(fuzz_targets PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_targets PUBLIC jxtp_app PRIVATE fmt::fmt ZLIB::ZLIB)
add_library(fuzz_entry OBJECT entry.cpp)
target_link_libraries(fuzz_entry PUBLIC fuzz_targets)

if(JXTP_SANITIZE STREQUAL "address")
    add_executable(fuzzer)
    target_link_libraries(fuzzer PRIVATE fuzz_entry)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
    # The checks' own branches would only distract the fuzzer from the product's.
    target_compile_options(fuzz_targets PRIVATE -fno-sanitize=fuzzer-no-link)
else()
    target_compile_options(fuzz_targets PRIVATE -O0)
endif()

target_sources(unit_tests PRIVATE seeds_test.cpp)
target_link_libraries(unit_tests PRIVATE fuzz_targets)
set_source_files_properties(seeds_test.cpp TARGET_DIRECTORY unit_tests
    PROPERTIES COMPILE_DEFINITIONS JXTP_SEEDS_DIR="${CMAKE_CURRENT_SOURCE_DIR}/seeds")
add_test(NAME fuzz COMMAND unit_tests "[fuzz]")
