#include "report/graphviz.h"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

#include "base/plain_text.h"
#include "base/subprocess.h"

namespace ssar {

Drawing draw_svg(std::string_view graph, double seconds, const std::atomic<bool>* cancelled) {
  const SubprocessResult dot = run_subprocess({"dot", "-Tsvg"}, without_controls(graph, " "), seconds, cancelled);
  switch (dot.outcome) {
    case SubprocessResult::Outcome::not_started:
      if (dot.error == ENOENT) return {Drawing::Outcome::no_graphviz, {}, "Graphviz's `dot` is not on the PATH"};
      return {.problem = "Graphviz's `dot` could not be run: " + std::generic_category().message(dot.error)};
    case SubprocessResult::Outcome::too_slow:
      return {Drawing::Outcome::too_slow, {}, fmt::format("Graphviz's `dot` did not finish in {} s", seconds)};
    case SubprocessResult::Outcome::cancelled: return {Drawing::Outcome::cancelled, {}, "the drawing was interrupted"};
    case SubprocessResult::Outcome::exited: break;
  }
  const std::size_t start = dot.output.find("<svg");
  if (!dot.succeeded || start == std::string::npos || dot.output.find("</svg>", start) == std::string::npos) {
    return {.problem = "Graphviz's `dot` could not draw the graph"};
  }
  return {Drawing::Outcome::drawn, dot.output.substr(start)};
}

}  // namespace ssar
