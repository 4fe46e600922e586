#pragma once

#include <string>
#include <vector>

#include "ssar/model.h"

namespace ssar::api {

// One thing that the text gives a name. Actions need no declaration, and all those of one name are one thing.
struct Name {
  enum class Kind { action, process, hole, step, formula, claim, constant, value, type, set, variable, function };

  Kind kind = Kind::action;
  std::string text;
  Place place;        // of the name where it is declared; for an action without that, where it is first performed
  Place declaration;  // the whole of it, if there is one; for a variable, the one that it stands in
  // Each mention, `place` too, in the order of the text. One in a quoted label or an .aut file covers that label.
  std::vector<Place> mentions;
  // Its declaration on one line, cut if it is long. For an action without types, the values that it is used with.
  std::string signature;
  std::vector<std::string> performers;  // of an action: the processes and steps whose text performs it
  std::vector<Place> substitutions;     // of an action: those that refine it
};

// Of a model with errors too, as far as its text could be read.
std::vector<Name> names_in(Model& model);

}  // namespace ssar::api
