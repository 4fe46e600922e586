#pragma once

#include <cstddef>
#include <iosfwd>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "base/source.h"
#include "evidence/note.h"
#include "report/terminal.h"

namespace ssar {

// Text for an element or an attribute, in HTML or SVG. What is not UTF-8, or is a control character, becomes U+FFFD.
std::string html_escape(std::string_view text);

// The same, with what stands in backquotes as code.
std::string html_prose(std::string_view text);

// The style sheet's class for a tone.
const char* class_of(Tone tone);

// The sources of one specification in a page: links into them, and their listing, in which linked lines stand out.
class SourceView {
 public:
  // `prefix` keeps the anchors of several specifications apart.
  SourceView(const Sources& sources, std::string prefix) : sources_(sources), prefix_(std::move(prefix)) {}

  // Empty for nowhere. A tone marks the line in the listing.
  std::string link(Span span, Tone tone = Tone::place);
  // Escapes a line of a note, and makes links of the places that it names.
  std::string with_links(std::string_view text, std::span<const PlaceLink> links) const;
  void write_listings(std::ostream& out) const;

 private:
  std::string anchor(FileId file, std::size_t line) const;
  std::string link_to(FileId file, std::size_t line, std::string_view text) const;
  void write_listing(std::ostream& out, FileId file) const;

  const Sources& sources_;
  std::string prefix_;
  std::map<std::pair<FileId, std::size_t>, Tone> marks_;
};

}  // namespace ssar
