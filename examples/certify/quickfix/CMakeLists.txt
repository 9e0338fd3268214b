# A FIX client with its adapter. It needs libquickfix-dev and libboost-json1.81-dev.
cmake_minimum_required(VERSION 3.22)
project(quickfix_trader LANGUAGES CXX)

find_package(Boost 1.81 REQUIRED CONFIG COMPONENTS json)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(quickfix REQUIRED IMPORTED_TARGET quickfix)

add_executable(quickfix_trader adapter.cpp trader.cpp)
# QuickFIX's headers do not compile as C++17 or later.
set_target_properties(quickfix_trader PROPERTIES CXX_STANDARD 14)
target_link_libraries(quickfix_trader PRIVATE Boost::json PkgConfig::quickfix Threads::Threads)
