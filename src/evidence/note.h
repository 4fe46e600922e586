#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "base/source.h"

namespace ssar {

// The bytes [begin, end) of a text that name a place in the source.
struct PlaceLink {
  std::size_t begin = 0;
  std::size_t end = 0;
  Span place;
  std::size_t line = 0;  // of a note
};

// Plain text that knows which of its words are places, so that a report can link them.
struct Phrase {
  Phrase(std::string words = {}) : text(std::move(words)) {}
  Phrase(const char* words) : text(words) {}
  Phrase& operator+=(const Phrase& more);

  std::string text;
  std::vector<PlaceLink> links;
};

Phrase operator+(Phrase first, const Phrase& second);
// Puts the parts, in order, in the place of each `{}`.
Phrase fill(std::string_view pattern, std::initializer_list<Phrase> parts);
// "path:12:5". Empty for nowhere.
Phrase place_of(const Sources& sources, Span span);
// " (line 12)", or " (lib/x.ssar:12)" outside the file that was checked. Empty for nowhere.
Phrase at_line(const Sources& sources, Span span);

// A piece of explanation that every report format can show without knowing the engine that wrote it. All of it is
// plain text, which the reports escape.
struct Note {
  std::string key;    // for scripts: the JSON key under "notes", such as "distinguishing_formula"
  std::string title;  // for people: "A formula that tells them apart"
  std::vector<std::string> lines;
  std::string dot;  // a picture in Graphviz's language, for HTML; may be empty
  std::vector<PlaceLink> links;
  // For a note that says only how a verdict was reached: the line that stands for it, unless the reader asks for all.
  std::string summary;

  void add(Phrase line);
};

// A small state space, in Graphviz's language.
struct SpacePicture {
  std::string subject;
  std::size_t states = 0;
  std::size_t transitions = 0;
  std::string dot;
};

// One engine's part of a certificate, which the checker for `kind` in verify/ reads.
struct Certificate {
  std::string kind;
  std::string json;
};

}  // namespace ssar
