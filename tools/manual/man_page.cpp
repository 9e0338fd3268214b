#include <fmt/format.h>

#include "tools/manual/commands.hpp"

namespace jxtp {
namespace {

constexpr std::string_view beginning = R"roff(.TH JXTP 1 "" "jxtp {}" "User Commands"
.nh
.ad l
.SH NAME
jxtp \- an exchange to test trading systems against
.SH SYNOPSIS
.B jxtp
.I COMMAND
.RI [ FLAG ...]
.SH DESCRIPTION
.B jxtp
speaks JXTP, a small JSON trading protocol, and FIX.
It matches orders in real books against a simulated or replayed market, keeps everything in SQLite,
and misbehaves on request, the same way every time.
.PP
Without settings,
.B jxtp serve
runs a demo on loopback: JXTP on port 7700, FIX on 9878, and the console and control API on 7780.
Defaults are shown in brackets.
.SH EXAMPLES
.nf
jxtp serve &
jxtp client \-c \(aqbuy 100000 EUR/USD; portfolio\(aq
.fi
.SH COMMANDS
)roff";

constexpr std::string_view ending = R"roff(.SH EXIT STATUS
0 for success, 1 for a failed check or run, and 2 for bad usage or settings.
.SH FILES
.TP
.I jxtp.db
The server\(aqs data, in the working folder.
.TP
.I share/jxtp
The full manual, examples and .proto files, under the installation\(aqs prefix.
)roff";

std::string roff_text(std::string_view text) {
    std::string roff = "\\&";  // so that a dot at the front is no request
    for (const char letter : text) {
        switch (letter) {
            case '\\': roff += "\\e"; break;
            case '-': roff += "\\-"; break;
            case '\'': roff += "\\(aq"; break;
            case '\n': roff += "\n\\&"; break;
            default: roff += letter;
        }
    }
    return roff;
}

std::string entry_for(const FlagHelp& flag) {
    const std::string names = fmt::format("{}", fmt::join(flag.names, ", "));
    return fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}{}\n", roff_text(names),
                       names.empty() || flag.value.empty() ? "" : " ", roff_text(flag.value),
                       roff_text(flag.help), flag.variable.empty() ? "" : "; or " + flag.variable);
}

}  // namespace

std::string man_page(std::span<const CommandHelp> commands, std::string_view version) {
    std::string page = fmt::format(beginning, version);
    for (const CommandHelp& command : commands) {
        page += fmt::format(".SS jxtp {}\n{}.\n", command.name, roff_text(command.help));
        for (const FlagHelp& flag : command.flags) {
            page += entry_for(flag);
        }
        if (!command.footer.empty()) {
            const bool is_table = command.footer.find("  ") != std::string::npos;
            page +=
                fmt::format(".PP\n{}{}\n.fi\n", is_table ? ".nf\n" : "", roff_text(command.footer));
        }
    }
    return page += ending;
}

}  // namespace jxtp
