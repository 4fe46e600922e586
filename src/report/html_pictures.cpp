#include "report/html_pictures.h"

#include <fmt/core.h>

#include <charconv>
#include <ostream>
#include <set>

#include "base/phrases.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "replay/stepper.h"
#include "report/graphviz.h"
#include "report/html_text.h"

namespace ssar {
namespace {

constexpr std::size_t kMostDrawings = 60;
constexpr double kSecondsPerDrawing = 10;
constexpr std::size_t kMostDrawnStates = 30;
constexpr std::size_t kMostDrawnEdges = 80;
constexpr std::size_t kMostSpacesTried = 40;
constexpr std::size_t kLongestCaption = 60;
constexpr unsigned kPageWidthInPoints = 780;

unsigned width_in_points(std::string_view svg) {
  constexpr std::string_view kOpening = "<svg width=\"";
  unsigned width = 0;
  if (svg.starts_with(kOpening)) std::from_chars(svg.data() + kOpening.size(), svg.data() + svg.size(), width);
  return width;
}

class SpaceGallery {
 public:
  explicit SpaceGallery(Specification& specification) : specification_(specification) {}

  void add_claim(const ClaimResult& result) {
    const Claim& claim = *result.claim;
    if (claim.kind == ClaimKind::sequent || (claim.has_inner_refinement && result.verdict == Verdict::unknown)) return;
    const bool has_steps = !claim.steps.empty() || !claim.own_steps.empty();
    add(unrefined_process(claim), quote(claim.process_span) + (has_steps ? " before any step" : ""));
    if (claim.other_span.known()) add(claim.other, quote(claim.other_span));
    const std::size_t level = result.decided_at.value_or(0);
    if (level == 0 || tried_.size() >= kMostSpacesTried) return;
    if_room_allows([&] {
      Budget budget;
      add(refine_process(specification_.store, claim.process, std::span(claim.steps).first(level), budget),
          fmt::format("Level {} of {}", level, claim.name));
    });
  }

  std::vector<SpacePicture> finish() { return std::move(pictures_); }

 private:
  std::string quote(Span span) const {
    return "`" + clipped(one_line(specification_.sources.text(span)), kLongestCaption) + "`";
  }

  void add(ProcId process, const std::string& subject) {
    if (tried_.size() >= kMostSpacesTried || !tried_.insert(process).second) return;
    if_room_allows([&] {
      Budget budget({.max_states = kMostDrawnStates});
      const Graph graph = explore(*make_state_space(specification_.store, process, budget), budget);
      if (graph.edges.size() > kMostDrawnEdges) return;
      std::string dot = to_dot(graph, specification_.store.actions);
      if (!drawn_.insert(dot).second) return;
      pictures_.push_back({fmt::format("{}: {} and {}", subject, counted(graph.size(), "state"),
                                       counted(graph.edges.size(), "transition")),
                           std::move(dot)});
    });
  }

  Specification& specification_;
  std::set<ProcId> tried_;
  std::set<std::string> drawn_;
  std::vector<SpacePicture> pictures_;
};

}  // namespace

bool Easel::draw(std::ostream& out, const std::string& dot) {
  if (lasting_problem_.empty() && ++drawn_ > kMostDrawings) lasting_problem_ = "the page has many pictures already";
  const Drawing drawing =
      lasting_problem_.empty() ? draw_svg(dot, kSecondsPerDrawing) : Drawing{.problem = lasting_problem_};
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

std::vector<SpacePicture> small_state_spaces(const FileReport& file) {
  SpaceGallery gallery(*file.specification);
  for (const ClaimResult& result : file.results) gallery.add_claim(result);
  return gallery.finish();
}

}  // namespace ssar
