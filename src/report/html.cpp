#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <set>

#include "base/phrases.h"
#include "report/account.h"
#include "report/html_pictures.h"
#include "report/html_sequence.h"
#include "report/html_style.h"
#include "report/html_text.h"
#include "report/hypotheses.h"
#include "report/report.h"
#include "report/step_table.h"
#include "ssar/version.h"

namespace ssar {
namespace {

constexpr std::size_t kMovesInPage = 120;
constexpr std::size_t kStepsInPage = 40;
constexpr std::size_t kStepColumnsInPage = 16;
constexpr std::size_t kNoteLinesInPage = 1000;
constexpr std::size_t kStateSpacesInPage = 40;
constexpr std::size_t kLinesBesideAPicture = 12;
constexpr std::size_t kLongestStatement = 600;

std::string badge(Tone tone, std::string_view text) {
  return fmt::format("<span class=\"badge {}\">{}</span>", class_of(tone), html_prose(text));
}

// The part of the page for one specification.
class FilePage {
 public:
  FilePage(std::ostream& out, const FileReport& file, std::size_t number, bool is_review, Easel& easel)
      : out_(out),
        file_(file),
        specification_(*file.specification),
        is_review_(is_review),
        prefix_(fmt::format("f{}", number)),
        view_(specification_.sources, prefix_),
        easel_(easel) {}

  void write() {
    for (const Diagnostic& diagnostic : specification_.diagnostics) write_diagnostic(diagnostic);
    if (!file_.results.empty()) {
      write_overview();
      out_ << "<h2>Claims</h2>\n";
    }
    for (std::size_t at = 0; at < file_.results.size(); ++at) write_claim(file_.results[at], at);
    if (!is_review_) write_state_spaces();
    out_ << "<h2>Source</h2>\n";
    view_.write_listings(out_);
  }

 private:
  std::string claim_link(std::size_t position) const {
    return fmt::format("<a href=\"#{}-claim-{}\">{}</a>", prefix_, position,
                       html_escape(file_.results[position].claim->name));
  }

  void write_diagnostic(const Diagnostic& diagnostic) {
    const bool is_error = diagnostic.severity == Severity::error;
    const Tone tone = is_error ? Tone::bad : Tone::doubtful;
    out_ << fmt::format("<div class=\"banner {}\"><b>{}:</b> {} <span class=\"aside\">{}</span>", class_of(tone),
                        is_error ? "Error" : "Warning", html_prose(diagnostic.message),
                        view_.link(diagnostic.span, tone));
    if (!diagnostic.help.empty()) out_ << "<pre>" << html_escape(diagnostic.help) << "</pre>";
    out_ << "</div>\n";
  }

  void write_overview() {
    const StepTable table = step_table(file_, is_review_, kStepColumnsInPage);
    out_ << "<h2>Overview</h2>\n<div class=\"wide\"><table class=\"overview\">\n<thead><tr>";
    for (const std::string& head : table.heads) out_ << "<th>" << html_escape(head) << "</th>";
    out_ << "<th>scope</th></tr></thead>\n<tbody>\n";
    for (std::size_t at = 0; at < table.rows.size(); ++at) {
      out_ << "<tr><th>" << claim_link(at) << "</th>";
      for (const StepTable::Cell& cell : std::span(table.rows[at]).subspan(1)) {
        out_ << "<td>" << (cell.tone ? badge(*cell.tone, cell.text) : html_escape(cell.text)) << "</td>";
      }
      const ClaimResult& result = file_.results[at];
      out_ << "<td class=\"aside\">" << (result.analysis.uninterrupted ? "uninterrupted runs" : scope_of(result))
           << "</td></tr>\n";
    }
    out_ << "</tbody></table></div>\n";
    if (table.has_named_step) {
      out_ << "<p class=\"aside\">Under a step stands the theorem or rule that carries the verdict through it. "
              "A step that refines the process alone either adds states to the check or, with its bodies cut down, "
              "none.</p>\n";
    }
    for (std::size_t at = 0; at < file_.results.size(); ++at) {
      for (const VerdictChange& change : file_.results[at].changes) {
        out_ << "<p>" << claim_link(at) << ' '
             << html_escape(describe_change(specification_.store.actions, *file_.results[at].claim, change))
             << ".</p>\n";
      }
    }
  }

  void write_claim(const ClaimResult& result, std::size_t position) {
    const Claim& claim = *result.claim;
    const Tone tone = tone_of(result, is_review_);
    out_ << fmt::format("<section class=\"claim {}\" id=\"{}-claim-{}\">\n", class_of(tone), prefix_, position)
         << fmt::format("<h3>{} {} <span class=\"aside\">{}</span></h3>\n", html_escape(claim.name),
                        badge(tone, headline_of(result, is_review_)), view_.link(claim.name_span, tone))
         << "<pre class=\"statement\">"
         << html_escape(clipped(specification_.sources.text(claim.span), kLongestStatement)) << "</pre>\n";
    for (const Diagnostic& warning : result.warnings) write_diagnostic(warning);
    const std::size_t leading = notes_that_lead(result);
    for (const Note& note : std::span(result.notes).first(leading)) write_note(note, false);
    is_review_ ? write_conditions(result) : write_ladder(result);
    if (result.trace) write_run(show_run(specification_.store.actions, result, kMovesInPage));
    for (const Note& note : std::span(result.notes).subspan(leading)) write_note(note, is_background(result, note));
    if (!is_review_ && !(claim.steps.empty() && claim.own_steps.empty())) {
      out_ << "<details><summary>The conditions of each step</summary>\n";
      write_conditions(result);
      out_ << "</details>\n";
    }
    out_ << "</section>\n";
  }

  // With both sides of the clash.
  std::string witness_html(const Witness& witness, Tone tone) {
    const bool has_two = witness.other_place != witness.place;
    return fmt::format("{} <span class=\"aside\">{} {}</span>", html_prose(witness.message),
                       view_.link(witness.place, tone), has_two ? view_.link(witness.other_place, tone) : "");
  }

  void write_ladder(const ClaimResult& result) {
    out_ << "<table><tbody>\n";
    for (const Rung& rung : ladder_of(result)) {
      out_ << "<tr><th>" << html_escape(rung.label) << "</th><td>" << html_prose(rung.text);
      if (rung.obstacle != nullptr) out_ << ":<br>" << witness_html(rung.obstacle->witness.value(), Tone::doubtful);
      out_ << "</td></tr>\n";
    }
    out_ << "</tbody></table>\n";
  }

  void write_hypotheses(const StepReview& step) {
    std::vector<std::string> met;
    out_ << "<table><tbody>\n";
    for (const Hypothesis& hypothesis : step.hypotheses) {
      if (hypothesis.unmet == 0) {
        met.push_back(spoken_name(*hypothesis.example));
        continue;
      }
      const bool stands_out = is_review_ && hypothesis.blocks();
      out_ << fmt::format("<tr><th>{}</th><td><b>{}</b>: {}</td><td class=\"aside remark\">{}</td></tr>\n",
                          badge(hypothesis.blocks() ? Tone::doubtful : Tone::place, "not met"),
                          spoken_name(*hypothesis.example),
                          witness_html(hypothesis.example->witness.value(), stands_out ? Tone::doubtful : Tone::place),
                          html_prose(step.remark(hypothesis)));
    }
    if (!met.empty()) {
      out_ << "<tr><th>" << badge(Tone::good, "met") << "</th><td colspan=\"2\">" << absl::StrJoin(met, ", ")
           << "</td></tr>\n";
    }
    out_ << "</tbody></table>\n";
  }

  void write_conditions(const ClaimResult& result) {
    const StepReviews steps = review_named_steps(result, kStepsInPage);
    for (const StepReview& step : steps.shown) {
      out_ << fmt::format("<h4>{} {} <span class=\"aside\">{}</span></h4>\n", html_escape(step.title()),
                          html_prose(step.outcome()), view_.link(step.first->span));
      write_hypotheses(step);
    }
    if (steps.left_out > 0) out_ << "<p class=\"aside\">… and " << counted(steps.left_out, "more step") << "</p>\n";
  }

  void write_run(const ShownRun& run) {
    out_ << "<h4>" << run.title << "</h4>\n";
    if (run.rows.empty()) {
      out_ << "<p>The first state shows it.</p>\n";
      return;
    }
    out_ << "<div class=\"wide\">";
    write_sequence_diagram(out_, run);
    out_ << "</div>\n";
    if (run.truncated) out_ << "<p class=\"aside\">The run goes on, and is cut here.</p>\n";
  }

  void write_note(const Note& note, bool is_folded) {
    if (note.lines.empty() && note.dot.empty()) return;
    out_ << (is_folded ? "<details><summary>" : "<h4>") << html_prose(note.title)
         << (is_folded ? "</summary>\n" : "</h4>\n");
    const bool is_drawn = !note.dot.empty() && easel_.draw(out_, note.dot);
    const bool folds_lines = is_drawn && note.lines.size() > kLinesBesideAPicture;
    if (folds_lines) out_ << "<details><summary>The same as text</summary>\n";
    if (!note.lines.empty()) write_lines(note);
    if (folds_lines) out_ << "</details>\n";
    if (is_folded) out_ << "</details>\n";
  }

  // Each line is a block, so that a long one wraps under its own indent.
  void write_lines(const Note& note) {
    const std::vector<std::string>& lines = note.lines;
    const std::size_t shown = std::min(lines.size(), kNoteLinesInPage);
    out_ << "<div class=\"lines\">\n";
    for (std::size_t at = 0; at < shown; ++at) {
      const auto links = std::ranges::lower_bound(note.links, at, {}, &PlaceLink::line);
      out_ << "<div>"
           << view_.with_links(lines[at], {links, std::ranges::upper_bound(note.links, at, {}, &PlaceLink::line)})
           << "</div>\n";
    }
    if (shown < lines.size()) out_ << "<div>… and " << counted(lines.size() - shown, "more line") << "</div>\n";
    out_ << "</div>\n";
  }

  void write_state_spaces() {
    std::set<std::string_view> drawn;
    for (const ClaimResult& result : file_.results) {
      for (const SpacePicture& picture : result.pictures) {
        if (drawn.size() == kStateSpacesInPage || !drawn.insert(picture.dot).second) continue;
        if (drawn.size() == 1) out_ << "<h2>Small state spaces</h2>\n";
        out_ << fmt::format("<figure><figcaption>{}: {} and {}</figcaption>\n", html_prose(picture.subject),
                            counted(picture.states, "state"), counted(picture.transitions, "transition"));
        easel_.draw(out_, picture.dot);
        out_ << "</figure>\n";
      }
    }
  }

  std::ostream& out_;
  const FileReport& file_;
  const Specification& specification_;
  bool is_review_;
  std::string prefix_;
  SourceView view_;
  Easel& easel_;
};

Tone overall_tone(const Report& report) {
  Tone overall = Tone::good;
  for (const FileReport& file : report.files) {
    if (has_error(file.specification->diagnostics)) return Tone::bad;
    for (const ClaimResult& result : file.results) {
      const Tone tone = tone_of(result, report.is_review);
      if (tone == Tone::bad) return tone;
      if (tone == Tone::doubtful) overall = tone;
    }
  }
  return overall;
}

}  // namespace

void write_html(std::ostream& out, const Report& report) {
  std::vector<std::string> paths;
  for (const FileReport& file : report.files) paths.push_back(file.specification->sources.path(FileId{0}));
  const std::string title = html_escape((report.is_review ? "Review of " : "Check of ") + listed(paths, "and", 3));
  // The policy keeps the page from loading or running anything, whatever a picture holds.
  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      << "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      << "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      << "<title>" << title << "</title>\n<style>" << kStyleSheet << "</style>\n</head>\n<body>\n"
      << "<h1>" << title << "</h1>\n"
      << "<p class=\"banner " << class_of(overall_tone(report)) << "\">" << html_escape(summary_of(report)) << "</p>\n";
  Easel easel(report.limits);
  for (std::size_t at = 0; at < report.files.size(); ++at) {
    if (paths.size() > 1) out << "<h1 style=\"margin-top: 48px\">" << html_escape(paths[at]) << "</h1>\n";
    FilePage(out, report.files[at], at, report.is_review, easel).write();
  }
  out << "<footer>Written by ssar " << kVersion << ".</footer>\n</body>\n</html>\n";
}

}  // namespace ssar
