#pragma once

#include <string>
#include <string_view>

#include "base/diagnostic.h"
#include "base/limits.h"

namespace ssar {

// The bytes of a file, or of standard input for "-". Throws InputError, at `place`, if they cannot be read.
std::string read_bytes(const std::string& path, Budget& budget, Span place = {});
InputError unreadable(const std::string& path, std::string_view reason, Span place);

// A file as people save it, as UTF-8 with '\n' line ends. It may have a byte-order mark, be UTF-16 or UTF-32, and end
// its lines in CRLF or CR. Unusual spaces become plain ones and typographic apostrophes `'`. Each byte that is not
// UTF-8 becomes U+FFFD, which a comment may hold and nothing else.
std::string decode_text(std::string bytes, Budget& budget);

// Takes one character off the front, or one byte if that starts none.
char32_t take_utf8(std::string_view& bytes);

inline constexpr std::string_view kReplacementCharacter = "\xEF\xBF\xBD";

bool starts_with_capital(std::string_view name);

// For a message: "the character `§` (U+00A7)".
std::string describe_character(std::string_view character);

// For a message: the text's first line, cut to a readable length.
std::string abbreviate(std::string_view text);

}  // namespace ssar
