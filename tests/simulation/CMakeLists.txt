file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(simulator ${sources})
jxtp_unite(simulator)
target_include_directories(simulator PRIVATE ..)
target_link_libraries(simulator PRIVATE jxtp_app fmt::fmt SQLite::SQLite3)
target_compile_options(simulator PRIVATE -O1)
target_compile_definitions(simulator
    PRIVATE JXTP_SIMULATED_MARKET="${CMAKE_CURRENT_SOURCE_DIR}/market.toml")
set_target_properties(simulator PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_test(NAME simulation COMMAND simulator $<IF:$<BOOL:${JXTP_SANITIZE}>,24,240>)
set_tests_properties(simulation PROPERTIES TIMEOUT 600)
