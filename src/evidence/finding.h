#pragma once

#include <string>
#include <vector>

#include "base/diagnostic.h"

namespace ssar {

// One thing that ssar has noticed about a claim, for a program to act on. Notes tell the same to people.
struct Finding {
  const char* kind = "";  // a JSON value, such as "captured_routine"; docs/commands.md lists them
  std::string message;
  Span place;
  std::vector<Span> related;
  std::string repair;           // what to do about it, if anything is known
  std::vector<TextEdit> edits;  // that do it, where the text allows
  std::string action;           // the label that it is about, if it is about one
  std::string refined;          // the action of the substitution that it is about: one text may stand for many
};

// A claim that settles what a verdict leaves open.
struct SuggestedClaim {
  std::string name;
  std::string text;  // one line of source
  TextEdit edit;     // adds it under the claim that it belongs to
};

// Why a verdict is not to be taken at face value.
enum class Caveat { uninterrupted_runs, not_on_the_abstract_system };

}  // namespace ssar
