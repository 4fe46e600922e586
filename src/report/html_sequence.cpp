#include "report/html_sequence.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <set>

#include "base/phrases.h"
#include "report/html_text.h"

namespace ssar {
namespace {

constexpr std::size_t kMostLifelines = 12;
constexpr std::size_t kLongestDrawnLabel = 36;
// In pixels. The style sheet sets a 12-pixel font of fixed width, whose letters are 7.2 wide.
constexpr std::size_t kLetterWidth = 8;
constexpr std::size_t kRowHeight = 30;
constexpr std::size_t kBaseline = 19;
constexpr std::size_t kHeadHeight = 40;
constexpr std::size_t kNumberWidth = 48;
constexpr std::size_t kLabelOffset = 10;
constexpr std::size_t kNarrowestLane = 136;

std::size_t drawn_width(std::string_view text) {
  return kLetterWidth * std::min(count_code_points(text), kLongestDrawnLabel) + 2 * kLabelOffset;
}

class SequenceDiagram {
 public:
  SequenceDiagram(std::ostream& out, const ShownRun& run) : out_(out), run_(run) {
    for (const RunRow& row : run.rows) shown_.insert(row.components.begin(), row.components.end());
    for (const std::uint32_t component : shown_) lifelines_.push_back(run.components[component]);
    if (lifelines_.size() > kMostLifelines) {
      lifelines_[kMostLifelines - 1] = counted(lifelines_.size() - kMostLifelines + 1, "other");
      lifelines_.resize(kMostLifelines);
    }
    if (lifelines_.empty()) lifelines_.emplace_back("the system");
    for (std::string& name : lifelines_) {
      std::erase(name, '`');
      lane_ = std::max(lane_, drawn_width(name) + kLabelOffset);
    }
    gutter_ = kNumberWidth + (run.has_origins ? drawn_width("abstract") : 0);
    std::size_t widest_action = 0;
    for (const RunRow& row : run.rows) {
      if (!row.origin.empty()) gutter_ = std::max(gutter_, kNumberWidth + drawn_width(row.origin));
      widest_action = std::max(widest_action, drawn_width(row.action));
    }
    width_ = x_of(lifelines_.size() - 1) + std::max(lane_ / 2, widest_action) + kLabelOffset;
    height_ = top_of(run.rows.size()) + kLabelOffset;
  }

  void write() {
    out_ << fmt::format(
                R"(<svg class="run" role="img" aria-label="{2}" width="{0}" height="{1}" viewBox="0 0 {0} {1}">)",
                width_, height_, html_escape(run_.title))
         << '\n';
    write_bands();
    write_lifelines();
    for (std::size_t at = 0; at < run_.rows.size(); ++at) write_move(run_.rows[at], top_of(at));
    write_loop();
    out_ << "</svg>\n";
  }

 private:
  std::size_t x_of(std::size_t lifeline) const { return gutter_ + lane_ / 2 + lifeline * lane_; }
  static std::size_t top_of(std::size_t row) { return kHeadHeight + row * kRowHeight; }

  void write_text(const char* style, std::size_t x, std::size_t y, std::string_view text) {
    const std::string shown = clipped(text, kLongestDrawnLabel);
    out_ << fmt::format(R"(<text class="{}" x="{}" y="{}">{}{}</text>)", style, x, y, html_escape(shown),
                        shown == text ? "" : "<title>" + html_escape(text) + "</title>")
         << '\n';
  }

  void write_box(const char* style, std::size_t x, std::size_t y, std::size_t width, std::size_t height) {
    out_ << fmt::format(R"(<rect class="{}" x="{}" y="{}" width="{}" height="{}" rx="4"/>)", style, x, y, width, height)
         << '\n';
  }

  void write_line(const char* style, std::size_t x1, std::size_t y1, std::size_t x2, std::size_t y2) {
    out_ << fmt::format(R"(<line class="{}" x1="{}" y1="{}" x2="{}" y2="{}"/>)", style, x1, y1, x2, y2) << '\n';
  }

  void write_bands() {
    if (!run_.has_origins) return;
    write_text("faint", kNumberWidth + kLabelOffset, kHeadHeight / 2, "abstract");
    const std::vector<RunRow>& rows = run_.rows;
    for (std::size_t at = 0, end = 0; at < rows.size(); at = end) {
      const RunRow& first = rows[at];
      const bool is_refined = !first.origin.empty() && first.origin != first.action;
      const auto goes_on = [&](const RunRow& row) {
        return row.origin == first.origin && row.in_loop == first.in_loop;
      };
      for (end = at + 1; is_refined && end < rows.size() && goes_on(rows[end]);) ++end;
      if (is_refined)
        write_box("band", kNumberWidth, top_of(at) + 1, width_ - kNumberWidth - 4, (end - at) * kRowHeight - 2);
      write_text(is_refined ? "origin" : "faint", kNumberWidth + kLabelOffset, top_of(at) + kBaseline, first.origin);
    }
  }

  void write_lifelines() {
    for (std::size_t at = 0; at < lifelines_.size(); ++at) {
      write_line("life", x_of(at), kHeadHeight - kLabelOffset, x_of(at), height_);
      write_box("head", x_of(at) - lane_ / 2 + 4, 2, lane_ - 8, kHeadHeight - kLabelOffset - 2);
      write_text("name", x_of(at), kHeadHeight / 2, lifelines_[at]);
    }
  }

  void write_move(const RunRow& row, std::size_t top) {
    const std::size_t baseline = top + kBaseline;
    if (row.left_out > 0) {
      return write_text("faint", x_of(0) + kLabelOffset, baseline, "… " + counted(row.left_out, "move") + " left out");
    }
    write_text("number", kNumberWidth - 8, baseline, std::to_string(row.number));
    std::set<std::size_t> lifelines;
    for (const std::uint32_t component : row.components) {
      const auto position = static_cast<std::size_t>(std::distance(shown_.begin(), shown_.find(component)));
      lifelines.insert(std::min(position, kMostLifelines - 1));
    }
    if (run_.components.empty()) lifelines.insert(0);
    const std::size_t left = x_of(lifelines.empty() ? 0 : *lifelines.begin());
    // The label of a joint move stands over its line, and any other beside its dot.
    const std::size_t y = lifelines.size() > 1 ? baseline + 3 : baseline - 4;
    if (lifelines.size() > 1) write_line("joint", left, y, x_of(*lifelines.rbegin()), y);
    for (const std::size_t lifeline : lifelines)
      out_ << fmt::format(R"(<circle cx="{}" cy="{}" r="4"/>)", x_of(lifeline), y);
    write_text("action", left + kLabelOffset, lifelines.size() > 1 ? y - 7 : baseline, row.action);
  }

  void write_loop() {
    const auto first = std::ranges::find_if(run_.rows, &RunRow::in_loop);
    if (first == run_.rows.end()) return;
    const std::size_t top = top_of(static_cast<std::size_t>(first - run_.rows.begin()));
    write_box("loop", 1, top, width_ - 2, height_ - top - 4);
    write_text("again", width_ - kLabelOffset, top + 13, "for ever");
  }

  std::ostream& out_;
  const ShownRun& run_;
  std::set<std::uint32_t> shown_;
  std::vector<std::string> lifelines_;
  std::size_t lane_ = kNarrowestLane;
  std::size_t gutter_ = 0;
  std::size_t width_ = 0;
  std::size_t height_ = 0;
};

}  // namespace

void write_sequence_diagram(std::ostream& out, const ShownRun& run) { SequenceDiagram(out, run).write(); }

}  // namespace ssar
