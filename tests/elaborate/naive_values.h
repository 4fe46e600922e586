#pragma once

#include <set>
#include <stdexcept>

#include "elaborate/random_text.h"

// The slow twin of the interpreter, written from docs/data.md. A value is its text, as a label prints it.
namespace ssar::twin {

// The text has no meaning.
struct Refused : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Process;
using ValueTexts = std::vector<std::string>;

struct Environment {
  std::map<std::string, std::string> values;
  std::map<std::string, const Process*> processes;
  std::map<std::string, std::size_t> formulas;  // by the text of an instance
};

// What the test of coverage tells apart.
std::string construct_of(const Text& text);

// `name(a,b)`, or the name alone.
std::string applied(const std::string& name, const ValueTexts& arguments);
ValueTexts items_of(const std::string& value);
bool comes_before(const std::string& value, const std::string& other);

class NaiveValues {
 public:
  // Adds each construct that it meets to `forms`.
  NaiveValues(const Document& document, std::set<std::string>& forms) : document_(document), forms_(forms) {}

  const std::string& form_of(const Text& text);
  const Declared& declared(const std::string& name) const;
  std::string value(const Text& text, const Environment& names);
  ValueTexts values(const std::vector<Text>& texts, const Environment& names);
  ValueTexts domain(const Text& text, const Environment& names);
  std::vector<Environment> bind(const Text& binders, const Environment& names);
  // The body of the declaration that a use names, and the values of its parameters.
  std::pair<const Text*, Environment> unfold(const Text& use, const Environment& names);
  // Adds what the patterns bind to `names`.
  bool matches(const std::vector<Text>& patterns, const ValueTexts& given, Environment& names);
  // The same for the arm that a `match` or `let` takes.
  std::pair<const Text*, Environment> arm(const Text& text, const Environment& names);
  // Each row of values of these types.
  std::vector<ValueTexts> rows(const std::vector<Text>& types, const Environment& names);

 private:
  std::string binary_value(const Text& text, const Environment& names);
  std::string gathered(const Text& text, const Environment& names);
  std::string updated(const Text& text, const Environment& names);

  const Document& document_;
  std::set<std::string>& forms_;
};

}  // namespace ssar::twin
