#include "report/html_text.h"

#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <vector>

#include "base/id.h"
#include "base/phrases.h"

namespace ssar {
namespace {

constexpr std::size_t kListedLines = 3000;
constexpr std::size_t kLongestListedLine = 400;

// A comment is set back, and the word that starts a declaration stands out.
std::string highlighted(std::string_view line) {
  std::size_t comment = line.find("//");
  if (std::ranges::count(line.substr(0, comment), '"') % 2 != 0) comment = std::string_view::npos;
  const std::string_view code = line.substr(0, comment);
  std::string_view word = code.substr(0, code.find(' '));
  constexpr std::string_view kKeywords = " import const type act set proc formula step hole check refute require ";
  if (kKeywords.find(fmt::format(" {} ", word)) == std::string_view::npos) word = {};
  std::string text = (word.empty() ? "" : fmt::format("<b>{}</b>", word)) + html_escape(code.substr(word.size()));
  if (comment != std::string_view::npos) text += "<i>" + html_escape(line.substr(comment)) + "</i>";
  return text;
}

}  // namespace

std::string html_escape(std::string_view text) {
  return absl::StrReplaceAll(without_controls(text, "\uFFFD"),
                             {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string html_prose(std::string_view text) {
  const std::vector<std::string> pieces = absl::StrSplit(html_escape(text), '`');
  if (pieces.size() % 2 == 0) return html_escape(text);
  std::string result;
  for (std::size_t at = 0; at < pieces.size(); ++at)
    result += at % 2 == 0 ? pieces[at] : "<code>" + pieces[at] + "</code>";
  return result;
}

const char* class_of(Tone tone) {
  return tone == Tone::good ? "good" : tone == Tone::bad ? "bad" : tone == Tone::doubtful ? "doubtful" : "plain";
}

std::string SourceView::anchor(FileId file, std::size_t line) const {
  return fmt::format("{}-{}-{}", prefix_, index(file), line);
}

std::string SourceView::link_to(FileId file, std::size_t line, std::string_view text) const {
  if (line > kListedLines) return html_escape(text);
  return fmt::format("<a href=\"#{}\">{}</a>", anchor(file, line), html_escape(text));
}

std::string SourceView::link(Span span, Tone tone) {
  if (!span.known()) return {};
  const Position start = sources_.start(span);
  if (tone != Tone::place) marks_.emplace(std::pair(span.file, start.line), tone);
  const std::string& path = sources_.path(span.file);
  const std::string_view name = std::string_view(path).substr(path.find_last_of('/') + 1);
  return link_to(span.file, start.line, fmt::format("{}:{}:{}", name, start.line, start.column));
}

std::string SourceView::with_links(std::string_view text, std::span<const PlaceLink> links) const {
  std::string result;
  std::size_t written = 0;
  for (const PlaceLink& link : links) {
    result += html_escape(text.substr(written, link.begin - written));
    result += link_to(link.place.file, sources_.start(link.place).line, text.substr(link.begin, link.end - link.begin));
    written = link.end;
  }
  return result + html_escape(text.substr(written));
}

void SourceView::write_listing(std::ostream& out, FileId file) const {
  out << "<h3>" << html_escape(sources_.path(file)) << "</h3>\n<div class=\"source\">\n";
  std::string_view rest = sources_.text(file);
  for (std::size_t number = 1; !rest.empty() && number <= kListedLines; ++number) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    const auto mark = marks_.find({file, number});
    out << fmt::format("<div id=\"{}\"{}><span>{}</span>{}</div>\n", anchor(file, number),
                       mark == marks_.end() ? "" : fmt::format(" class=\"{}\"", class_of(mark->second)), number,
                       highlighted(clipped(line, kLongestListedLine)));
  }
  if (!rest.empty()) out << "<div><span>…</span><i>the rest is left out</i></div>\n";
  out << "</div>\n";
}

void SourceView::write_listings(std::ostream& out) const {
  for (std::size_t file = 0; file < sources_.size(); ++file) write_listing(out, id_at<FileId>(file));
}

}  // namespace ssar
