#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/specification.h"
#include "syntax/syntax.h"

namespace ssar {

// Without comments and layout.
std::string bare_text(std::string_view source);

// The first line of the span that the earlier text lacks, or else its first line. GitHub shows a finding in a pull
// request only if all its lines are in the diff.
Span changed_line(const Sources& sources, Span span, std::string_view earlier);

// Which declarations differ between two states of a specification.
class TextChanges {
 public:
  TextChanges(const Specification& before, const Specification& after);

  // A changed line for each changed declaration that the claim rests on, the claim's own last. `earlier` is the same
  // claim before; its name does not count.
  std::vector<Span> behind(const Claim& claim, const Claim& earlier) const;
  // Whether text that is the same may stand for something else, as when a declaration that hid a built-in is gone.
  bool may_mean_otherwise(const Claim& claim, const Claim& earlier) const;

 private:
  const Specification& before_;
  const Specification& after_;
  std::map<const Declaration*, Span> changed_;
};

// The text of a claim after its name.
std::string_view statement_of(const Sources& sources, const Claim& claim);

}  // namespace ssar
