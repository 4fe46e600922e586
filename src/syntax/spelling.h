#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/diagnostic.h"

namespace ssar {

// Finds the name that a misspelt one was meant to be. The order of the offers does not matter.
class Suggestion {
 public:
  explicit Suggestion(std::string_view written);

  void offer(std::string_view candidate);
  bool found() const { return !best_.empty(); }
  // "did you mean `x`?", or else `otherwise`.
  std::string help(std::string otherwise = {}) const;
  // What puts that name at this place; nothing if none was found.
  std::vector<TextEdit> edits(Span place) const;

 private:
  std::string written_;
  std::string best_;
  std::size_t best_distance_;
  bool has_accented_twin_ = false;
};

}  // namespace ssar
