#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "support/random.h"

// Random specifications, as trees of their own and as text. Nothing here uses the front end.
namespace ssar::twin {

// `form` names the construct; random_text.cpp and random_values.cpp show the parts of each.
struct Text {
  std::string form;
  std::vector<Text> parts;
  std::string name;

  const Text& operator[](std::size_t position) const { return parts.at(position); }
};

struct Declared {
  std::string keyword;
  std::string name;
  std::vector<Text> parameters;
  Text body;
};

// A declaration uses only those before it, but that two processes may call each other. The last is the one claim.
struct Document {
  std::vector<Declared> declarations;
  std::map<std::string, std::string> constants;  // for --set
};

Document random_document(Random& random);

// By path. Each has only the brackets that docs/language.md asks for, and a few more. "main.ssar" has the claim.
std::map<std::string, std::string> write_files(const Document& document, Random& random);

}  // namespace ssar::twin
