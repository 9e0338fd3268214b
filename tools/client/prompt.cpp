#include "tools/client/prompt.hpp"

#include <fmt/core.h>
#include <histedit.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <clocale>
#include <cwchar>
#include <exception>
#include <filesystem>
#include <utility>

#include "matching/values/text.hpp"
#include "tools/common/files.hpp"
#include "tools/common/table.hpp"

namespace jxtp {
namespace {

constexpr int history_lines = 1000;

// Empty if there is no home to keep it in.
std::filesystem::path history_file() {
    const char* state = std::getenv("XDG_STATE_HOME");
    const char* home = std::getenv("HOME");
    if (state != nullptr && *state != '\0') {
        return std::filesystem::path(state) / "jxtp/history";
    }
    return home != nullptr ? std::filesystem::path(home) / ".local/state/jxtp/history" : "";
}

std::string common_start(const std::vector<std::string>& words) {
    std::string start = words.front();
    for (const std::string& word : words) {
        start.erase(std::ranges::mismatch(start, word).in1, start.end());
    }
    return start;
}

}  // namespace

struct Prompt::Editor {
    PromptHooks hooks;
    std::unique_ptr<History, decltype(&history_end)> lines{history_init(), history_end};
    std::unique_ptr<EditLine, decltype(&el_end)> line{nullptr, el_end};
    std::filesystem::path file = history_file();
    std::string label;
    std::exception_ptr error;  // must not unwind through libedit, which is C
    bool is_editing = false;
    bool is_dropped = false;

    static Editor& of(EditLine* line) {
        void* data = nullptr;
        el_get(line, EL_CLIENTDATA, &data);
        return *static_cast<Editor*>(data);
    }

    static char* get_label(EditLine* line) { return of(line).label.data(); }

    static int get_character(EditLine* line, wchar_t* character) {
        Editor& editor = of(line);
        try {
            std::mbstate_t state{};
            while (const std::optional<char> byte = editor.hooks.read_byte()) {
                const std::size_t length = std::mbrtowc(character, &*byte, 1, &state);
                if (length <= 1) {
                    return 1;
                }
                if (length == static_cast<std::size_t>(-1)) {
                    state = {};
                }
            }
        } catch (...) {
            editor.error = std::current_exception();
        }
        return 0;
    }

    // Ctrl-C drops what was typed or, if nothing was, quits.
    static unsigned char interrupt(EditLine* line, int /*key*/) {
        const LineInfo* typed = el_line(line);
        if (typed->buffer == typed->lastchar) {
            return CC_EOF;
        }
        of(line).is_dropped = true;
        print("^C\n");
        return CC_NEWLINE;
    }

    static unsigned char complete(EditLine* line, int /*key*/) {
        const LineInfo* info = el_line(line);
        const std::string_view typed(info->buffer, info->cursor);
        const std::string_view word = typed.substr(typed.find_last_of(" ,;") + 1);
        std::vector<std::string> matches =
            of(line).hooks.completions(typed.substr(0, typed.size() - word.size()));
        std::erase_if(matches, [&](std::string_view match) {
            return !equal_ignoring_case(match.substr(0, word.size()), word);
        });
        if (matches.empty()) {
            return CC_ERROR;
        }
        const std::string longer = matches.size() == 1 ? matches[0] + " " : common_start(matches);
        if (longer.size() > word.size()) {
            el_deletestr(line, static_cast<int>(character_count(word)));
            el_insertstr(line, longer.c_str());
            return CC_REFRESH;
        }
        std::string list = "\n";
        for (const std::string& match : matches) {
            list += printable(match) + "  ";
        }
        print(list + "\n");
        return CC_REDISPLAY;
    }
};

Prompt::Prompt(PromptHooks hooks) : editor_(std::make_unique<Editor>()) {
    if (std::setlocale(LC_CTYPE, "") == nullptr || MB_CUR_MAX == 1) {
        static_cast<void>(std::setlocale(LC_CTYPE, "C.UTF-8"));  // the wire is UTF-8
    }
    editor_->hooks = std::move(hooks);
    HistEvent event{};
    history(editor_->lines.get(), &event, H_SETSIZE, history_lines);
    history(editor_->lines.get(), &event, H_SETUNIQUE, 1);
    history(editor_->lines.get(), &event, H_LOAD, editor_->file.c_str());

    editor_->line.reset(el_init("jxtp", stdin, stdout, stderr));
    EditLine* line = editor_->line.get();
    el_set(line, EL_CLIENTDATA, editor_.get());
    el_set(line, EL_EDITOR, "emacs");
    el_set(line, EL_SIGNAL, 1);
    el_set(line, EL_PROMPT, Editor::get_label);
    el_set(line, EL_GETCFN, Editor::get_character);
    el_set(line, EL_HIST, history, editor_->lines.get());
    el_set(line, EL_ADDFN, "complete", "Complete a word", Editor::complete);
    el_set(line, EL_BIND, "^I", "complete", nullptr);
    el_set(line, EL_ADDFN, "interrupt", "Drop the line", Editor::interrupt);
    el_set(line, EL_SETTY, "-d", "-intr", nullptr);
    el_set(line, EL_BIND, "^C", "interrupt", nullptr);
    el_set(line, EL_BIND, "^R", "em-inc-search-prev", nullptr);
    el_set(line, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    el_set(line, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
}

Prompt::~Prompt() = default;

std::optional<std::string> Prompt::read_line() {
    editor_->label = editor_->hooks.label();
    editor_->is_editing = true;
    // libedit would do this only after showing the prompt, and lose a Ctrl-D typed in between.
    el_set(editor_->line.get(), EL_PREP_TERM, 1);
    int length = 0;
    const char* text = el_gets(editor_->line.get(), &length);
    editor_->is_editing = false;
    if (text == nullptr || editor_->error) {
        print("\n");
    }
    if (editor_->error) {
        std::rethrow_exception(std::exchange(editor_->error, nullptr));
    }
    if (std::exchange(editor_->is_dropped, false)) {
        return "";
    }
    return text == nullptr ? std::nullopt : std::optional<std::string>(trimmed(text));
}

// A history that cannot be saved is no reason to stop trading.
void Prompt::remember(const std::string& line) {
    HistEvent event{};
    history(editor_->lines.get(), &event, H_ENTER, line.c_str());
    std::error_code ignored;
    std::filesystem::create_directories(editor_->file.parent_path(), ignored);
    history(editor_->lines.get(), &event, H_SAVE, editor_->file.c_str());
}

void Prompt::print_above(std::string_view lines) {
    if (!editor_->is_editing) {
        print(lines);
        return;
    }
    // What was being typed may have wrapped, so go up to its first row before erasing it.
    const LineInfo* typed = el_line(editor_->line.get());
    winsize terminal{};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &terminal);
    const std::size_t cursor =
        display_width(editor_->label + std::string(typed->buffer, typed->cursor));
    const std::size_t rows_up = terminal.ws_col == 0 ? 0 : cursor / terminal.ws_col;
    print((rows_up == 0 ? "" : fmt::format("\x1b[{}A", rows_up)) + "\r\x1b[J" + std::string(lines));
    el_set(editor_->line.get(), EL_REFRESH);
}

}  // namespace jxtp
