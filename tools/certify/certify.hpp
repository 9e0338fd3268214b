// `jxtp certify`: tries a trading client against each case of a catalogue, or against random ones.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "tools/common/exit_status.hpp"

namespace jxtp {

struct CertifyOptions {
    std::vector<std::string> command;
    std::string protocol;  // empty: FIX if a flag is about it, or else JXTP
    std::string fix_version;
    std::string dialect;
    std::string config;
    std::vector<std::string> patterns;
    std::vector<std::string> cases;  // files or folders, instead of the catalogue
    std::vector<std::string> additions;
    std::size_t explorations = 0;
    std::uint64_t seed = 1;
    std::string save;
    std::chrono::milliseconds settle{5000};
    std::size_t jobs = 0;  // 0: by the number of cores
    std::string junit;
    std::string html;
    bool json = false;
    bool fails_fast = false;
    bool lists = false;
    bool prints = false;
};

ExitStatus run_certify(const CertifyOptions& options);

}  // namespace jxtp
