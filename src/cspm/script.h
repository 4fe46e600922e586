#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/limits.h"
#include "kernel/specification.h"

namespace ssar::cspm {

// A CSPM file with those that it includes. It adds its texts, terms and diagnostics to the specification.
// An error of evaluation is an InputError, and what is too large or not supported is LimitReached.
class Script {
 public:
  // The bytes of an included file. Throws InputError at the place.
  using ReadFile = std::function<std::string(const std::string& path, Span place)>;
  struct Options {
    ReadFile read_file;
    std::map<std::string, FileId> constants;  // the texts that replace the definitions of these names
    ssar::Program* outline = nullptr;         // gets the names, for editors and reports
  };
  struct Name {
    std::string text;
    Span span;
    std::size_t parameters = 0;  // or fields
  };

  // Unless this adds an error to the diagnostics, the other methods may be called.
  Script(Specification& specification, FileId file, const Options& options, Budget& budget);
  Script(const Script&) = delete;
  Script& operator=(const Script&) = delete;
  ~Script();

  // Of each assertion: its name, spans, kind and expected verdict.
  const std::vector<Claim>& headings() const;
  Claim claim(std::size_t assertion, Budget& budget);
  // The process that the text stands for.
  ProcId term(FileId text, Budget& budget);

  std::vector<Name> processes() const;
  std::vector<Name> channels() const;
  std::vector<Name> constructors() const;
  // For an .ssar file, in which it terminates where it would tick. Each argument is a number or a name. It shares no
  // term with earlier calls, so the store may be rolled back between them. `has_steps` is of that file.
  ProcId instance(const std::string& name, std::span<const std::string> arguments, bool has_steps, Span place,
                  Budget& budget);
  // To be called when the store is rolled back.
  void forget_terms();

 private:
  class Parts;
  std::shared_ptr<Parts> parts_;  // the bodies on demand need them too
};

}  // namespace ssar::cspm
