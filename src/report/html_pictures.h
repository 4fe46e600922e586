#pragma once

#include <iosfwd>
#include <string>

#include "base/limits.h"

namespace ssar {

// Draws the pictures of one page. Where Graphviz cannot, or the page has had its share, it shows their text.
class Easel {
 public:
  explicit Easel(const Limits& limits) : budget_(limits) {}

  // Returns whether there is a picture.
  bool draw(std::ostream& out, const std::string& dot);

 private:
  Budget budget_;  // its time is for all the pictures
  std::size_t drawn_ = 0;
  std::string lasting_problem_;
};

}  // namespace ssar
