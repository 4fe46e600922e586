#include "report/terminal.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <vector>

#include "base/digits.h"

namespace ssar {
namespace {

constexpr std::size_t kExcerptWidth = 140;
constexpr std::size_t kExcerptLead = 50;

bool continues_a_code_point(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

// At most `count` code points, of which `lead` stand before the byte `place`. Costs no more than that.
std::string_view code_points_around(std::string_view text, std::size_t place, std::size_t lead, std::size_t count) {
  std::size_t begin = std::min(place, text.size());
  while (lead > 0 && begin > 0) lead -= continues_a_code_point(text[--begin]) ? 0 : 1;
  std::size_t end = begin;
  for (; count > 0 && end < text.size(); --count) {
    ++end;
    while (end < text.size() && continues_a_code_point(text[end])) ++end;
  }
  return text.substr(begin, end - begin);
}

void write_excerpt(std::ostream& out, const Sources& sources, Span span, Tone tone, Style style) {
  const Position start = sources.start(span);
  const Position end = sources.end(span);
  const std::string_view line = sources.line(span.file, start.line);
  const auto line_begin = static_cast<std::uint32_t>(line.data() - sources.text(span.file).data());
  const std::size_t length =
      sources.end({span.file, line_begin, static_cast<std::uint32_t>(line_begin + line.size())}).column - 1;
  const std::size_t column = start.column - 1;
  // A generated line can be megabytes long, so only a window around the place is shown.
  const std::size_t skipped = length > kExcerptWidth && column > kExcerptLead ? column - kExcerptLead : 0;
  std::string shown = (skipped > 0 ? "…" : "") +
                      printable(code_points_around(line, span.begin - line_begin, column - skipped, kExcerptWidth));
  if (length > skipped + kExcerptWidth) shown += "…";
  std::ranges::replace(shown, '\t', ' ');
  const std::size_t stop = std::min(end.line == start.line ? end.column - 1 : length, skipped + kExcerptWidth);
  const std::string number = std::to_string(start.line);
  const std::string margin(number.size(), ' ');
  out << margin << style.paint(Tone::place, "--> ") << printable(sources.describe(span)) << '\n'
      << style.paint(Tone::place, number + " | ") << shown << '\n'
      << style.paint(Tone::place, margin + " | ") << std::string(column - skipped + (skipped > 0 ? 1 : 0), ' ')
      << style.paint(tone, std::string(stop > column ? stop - column : 1, '^')) << '\n';
}

}  // namespace

std::string Style::paint(Tone tone, std::string_view text) const {
  return colour ? fmt::format("\x1b[1;{}m{}\x1b[0m", static_cast<int>(tone), text) : std::string(text);
}

std::string printable(std::string_view text) {
  std::string line = without_controls(text, "?");
  std::ranges::replace(line, '\n', ' ');
  return line;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(std::to_string(count)), noun, count == 1 ? "" : "s");
}

void write_diagnostic(std::ostream& out, const Sources& sources, const Diagnostic& diagnostic, Style style) {
  const bool is_error = diagnostic.severity == Severity::error;
  const Tone tone = is_error ? Tone::bad : Tone::doubtful;
  out << style.paint(tone, is_error ? "error" : "warning") << ": " << printable(diagnostic.message) << '\n';
  if (diagnostic.span.known()) write_excerpt(out, sources, diagnostic.span, tone, style);
  if (!diagnostic.help.empty()) out << "  help: " << without_controls(diagnostic.help, "?") << '\n';
}

}  // namespace ssar
