#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

#include "base/diagnostic.h"
#include "base/plain_text.h"

namespace ssar {

enum class Tone { strong = 1, bad = 31, good = 32, doubtful = 33, place = 34 };

struct Style {
  bool colour = false;
  bool verbose = false;  // every note in full

  std::string paint(Tone tone, std::string_view text) const;
};

// One line without controls, so that a label or a path can neither steer the terminal nor forge a line of the report.
std::string printable(std::string_view text);

// "1 state", "6,561 states".
std::string counted(std::uint64_t count, std::string_view noun);

// The message, the source line with a caret, and the help.
void write_diagnostic(std::ostream& out, const Sources& sources, const Diagnostic& diagnostic, Style style);

}  // namespace ssar
