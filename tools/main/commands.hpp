// Each adds a command whose flags fill in the options, and returns it.
#pragma once

#include <CLI/CLI.hpp>

#include "server/app/options.hpp"
#include "tools/bench/bench.hpp"
#include "tools/certify/certify.hpp"
#include "tools/check/check.hpp"
#include "tools/client/shell.hpp"
#include "tools/convert/convert.hpp"
#include "tools/decode/decode.hpp"
#include "tools/export/export.hpp"
#include "tools/play/play.hpp"
#include "tools/proxy/proxy.hpp"
#include "tools/report/report.hpp"
#include "tools/ticks/ticks.hpp"

namespace jxtp {

// server_commands.cpp
CLI::App* add_serve(CLI::App& app, TextByName& flags);
CLI::App* add_proxy(CLI::App& app, ProxyOptions& options);
CLI::App* add_play(CLI::App& app, PlayOptions& options);

// client_commands.cpp
CLI::App* add_client(CLI::App& app, ShellOptions& options);
CLI::App* add_check(CLI::App& app, CheckOptions& options);
CLI::App* add_bench(CLI::App& app, BenchOptions& options);

// certify_command.cpp
CLI::App* add_certify(CLI::App& app, CertifyOptions& options);

// file_commands.cpp
CLI::App* add_ticks(CLI::App& app, TicksOptions& options);
CLI::App* add_export(CLI::App& app, ExportOptions& options);
CLI::App* add_report(CLI::App& app, ReportOptions& options);
CLI::App* add_decode(CLI::App& app, DecodeOptions& options);
CLI::App* add_convert(CLI::App& app, ConvertOptions& options);
CLI::App* add_proto(CLI::App& app, std::string& folder);
CLI::App* add_completion(CLI::App& app, std::string& shell);

}  // namespace jxtp
