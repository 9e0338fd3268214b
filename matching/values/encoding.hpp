// Turns text in another encoding into UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace jxtp {

struct FileEncoding {
    std::string_view mark;  // the bytes that announce it, which are not part of the text
    const char* name;
};

// From a file's first four bytes: UTF-16 or UTF-32 if they show it, and otherwise UTF-8.
[[nodiscard]] FileEncoding encoding_of(std::string_view bytes);

class Utf8Converter {
public:
    // `encoding` is a name that iconv knows.
    explicit Utf8Converter(const char* encoding);
    Utf8Converter(const Utf8Converter&) = delete;
    Utf8Converter& operator=(const Utf8Converter&) = delete;
    ~Utf8Converter();

    // Moves all whole characters from `bytes` to the end of `text`. Returns false at an invalid
    // one.
    bool convert(std::string& bytes, std::string& text);

private:
    [[nodiscard]] bool is_open() const;

    void* converter_;
};

// Returns whether all of the bytes were valid; `text` gets the part that was.
bool convert_to_utf8(std::string bytes, const char* encoding, std::string& text);

}  // namespace jxtp
