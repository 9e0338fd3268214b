// Catch2 v2 comes without a main().
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
