#pragma once

#include <atomic>
#include <string>
#include <string_view>

#include "exchange/dot_writer.h"

namespace ssar {

struct Drawing {
  enum class Outcome { drawn, no_graphviz, too_slow, cancelled, failed };
  Outcome outcome = Outcome::failed;
  std::string svg;      // from `<svg` on, so that it is a file and can stand in a page as well
  std::string problem;  // unless drawn: lower case, no full stop
};

// Runs the `dot` on the PATH, without a shell, for at most `seconds`.
Drawing draw_svg(std::string_view graph, double seconds, const std::atomic<bool>* cancelled);

}  // namespace ssar
