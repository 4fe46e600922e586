#include "evidence/note.h"

#include <fmt/core.h>

namespace ssar {
namespace {

Phrase linked(std::string words, Span place) {
  Phrase phrase(std::move(words));
  if (place.known()) phrase.links.push_back({0, phrase.text.size(), place});
  return phrase;
}

}  // namespace

Phrase& Phrase::operator+=(const Phrase& more) {
  for (const PlaceLink& one : more.links) links.push_back({text.size() + one.begin, text.size() + one.end, one.place});
  text += more.text;
  return *this;
}

Phrase operator+(Phrase first, const Phrase& second) {
  first += second;
  return first;
}

Phrase fill(std::string_view pattern, std::initializer_list<Phrase> parts) {
  Phrase whole;
  for (const Phrase& part : parts) {
    const std::size_t gap = pattern.find("{}");
    whole.text += pattern.substr(0, gap);
    whole += part;
    pattern = pattern.substr(gap).substr(2);
  }
  whole.text += pattern;
  return whole;
}

Phrase place_of(const Sources& sources, Span span) { return linked(sources.describe(span), span); }

Phrase at_line(const Sources& sources, Span span) {
  if (!span.known()) return {};
  const std::string opening = span.file == FileId{0} ? "line " : sources.path(span.file) + ":";
  return fill(" ({})", {linked(fmt::format("{}{}", opening, sources.start(span).line), span)});
}

void Note::add(Phrase line) {
  for (const PlaceLink& one : line.links) links.push_back({one.begin, one.end, one.place, lines.size()});
  lines.push_back(std::move(line.text));
}

}  // namespace ssar
