#include "report/html_pictures.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <ostream>

#include "report/graphviz.h"
#include "report/html_text.h"

namespace ssar {
namespace {

constexpr std::size_t kMostDrawings = 60;
constexpr double kSecondsPerDrawing = 10;
constexpr unsigned kPageWidthInPoints = 780;

unsigned width_in_points(std::string_view svg) {
  constexpr std::string_view kOpening = "<svg width=\"";
  unsigned width = 0;
  if (svg.starts_with(kOpening)) std::from_chars(svg.data() + kOpening.size(), svg.data() + svg.size(), width);
  return width;
}

}  // namespace

bool Easel::draw(std::ostream& out, const std::string& dot) {
  if (lasting_problem_.empty() && ++drawn_ > kMostDrawings) lasting_problem_ = "the page has many pictures already";
  const Limits& limits = budget_.limits();
  const double seconds = std::min(kSecondsPerDrawing, limits.timeout.value_or(kSecondsPerDrawing));
  if (lasting_problem_.empty() && limits.timeout && budget_.seconds() > *limits.timeout) {
    lasting_problem_ = "the time limit was reached (--timeout)";
  }
  const Drawing drawing =
      lasting_problem_.empty() ? draw_svg(dot, seconds, limits.cancelled) : Drawing{.problem = lasting_problem_};
  if (drawing.outcome == Drawing::Outcome::drawn) {
    out << "<div class=\"picture\">";
    if (width_in_points(drawing.svg) > kPageWidthInPoints) {
      out << fmt::format(R"(<input type="checkbox" id="zoom-{0}"><label for="zoom-{0}">full size</label>)", drawn_);
    }
    out << "<div class=\"wide\">" << drawing.svg << "</div></div>\n";
    return true;
  }
  if (drawing.outcome != Drawing::Outcome::failed) lasting_problem_ = drawing.problem;
  out << "<details><summary>Not drawn, as " << html_prose(drawing.problem) << ". Its text for Graphviz</summary><pre>"
      << html_escape(dot) << "</pre></details>\n";
  return false;
}

}  // namespace ssar
