#include "report/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "base/phrases.h"
#include "report/account.h"
#include "report/hypotheses.h"
#include "report/run_rows.h"
#include "report/step_table.h"
#include "report/text_layout.h"

namespace ssar {
namespace {

constexpr std::size_t kMovesInText = 40;
constexpr std::size_t kStepsInText = 20;
constexpr std::size_t kStepColumnsInText = 6;
constexpr std::size_t kNoteLinesInText = 60;
constexpr std::size_t kListWidth = 96;

void write_headline(std::ostream& out, const ClaimResult& result, bool is_review, Style style) {
  out << printable(result.claim->name) << ": "
      << style.paint(tone_of(result, is_review), printable(headline_of(result, is_review))) << '\n';
}

// Under the second column: where the two sides of a clash stand.
void add_places(Columns& columns, const Sources& sources, const Witness& witness, std::string remark = {}) {
  std::string places = sources.describe(witness.place);
  if (witness.other_place.known() && witness.other_place != witness.place)
    places += (places.empty() ? "" : " and ") + sources.describe(witness.other_place);
  if (!places.empty()) remark += (remark.empty() ? "at " : "; at ") + places;
  if (!remark.empty()) columns.add({{}, {"  " + remark}});
}

void write_ladder(std::ostream& out, const Sources& sources, const ClaimResult& result, Style style) {
  Columns columns;
  for (const Rung& rung : ladder_of(result)) {
    columns.add({{rung.label}, {rung.text + (rung.obstacle != nullptr ? ":" : "")}});
    if (rung.obstacle == nullptr) continue;
    const Witness& witness = rung.obstacle->witness.value();
    columns.add({{}, {"  " + witness.message}});
    add_places(columns, sources, witness);
  }
  columns.write(out, 2, style);
}

void write_run(std::ostream& out, const ShownRun& run, Style style) {
  out << "  " << style.paint(Tone::strong, run.title) << ':';
  out << (run.rows.empty() ? " the first state shows it\n" : "\n");
  const bool has_components = !run.components.empty();
  Columns columns;
  const auto add = [&](std::string number, std::string origin, std::string action, std::string performers) {
    std::vector<Columns::Cell> line{{std::move(number)}};
    if (run.has_origins) line.push_back({std::move(origin)});
    line.push_back({std::move(action)});
    if (has_components) line.push_back({std::move(performers)});
    columns.add(std::move(line));
  };
  if (run.rows.empty()) return;
  if (run.has_origins || has_components) add("", "abstract", run.has_origins ? "refined" : "action", "by");
  const std::size_t digits = std::to_string(run.rows.back().number).size();
  bool in_loop = false;
  for (const RunRow& row : run.rows) {
    if (row.in_loop && !in_loop) columns.add({{row.number == 1 ? "for ever:" : "then, for ever:"}});
    in_loop = row.in_loop;
    if (row.left_out > 0) {
      columns.add({{fmt::format("… {} left out; --verbose has the whole run", counted(row.left_out, "move"))}});
    } else {
      add(fmt::format("{:>{}}", row.number, digits), row.origin, row.action, run.performers(row));
    }
  }
  if (run.truncated) columns.add({{"… and more: the run is cut here"}});
  columns.write(out, 4, style);
}

// A review's notes grow with the number of steps. An engine's may be a formula or a proof, which must be whole.
void write_notes(std::ostream& out, const ClaimResult& result, std::span<const Note> notes, Style style) {
  const std::size_t most = result.levels.empty() && !style.verbose ? kNoteLinesInText : SIZE_MAX;
  for (const Note& note : notes) {
    if (note.lines.empty()) continue;
    out << "  " << style.paint(Tone::strong, printable(note.title));
    if (is_background(result, note) && !style.verbose) {
      out << ": " << printable(note.summary) << '\n';
      continue;
    }
    out << ":\n";
    std::size_t shown = std::min(note.lines.size(), most);
    while (shown < note.lines.size() && note.lines[shown].starts_with(' ')) ++shown;
    for (std::size_t at = 0; at < shown; ++at) out << "    " << printable(note.lines[at]) << '\n';
    if (shown == note.lines.size()) continue;
    out << "    … " << counted(note.lines.size() - shown, "more line") << "; --verbose has them all\n";
  }
}

void write_hypotheses(std::ostream& out, const Sources& sources, const StepReview& step, Style style) {
  Columns columns;
  std::vector<std::string> met;
  for (const Hypothesis& hypothesis : step.hypotheses) {
    std::string name = spoken_name(*hypothesis.example);
    if (hypothesis.unmet == 0) {
      met.push_back(std::move(name));
      continue;
    }
    const Witness& witness = hypothesis.example->witness.value();
    columns.add({{"not met", hypothesis.blocks() ? std::optional(Tone::doubtful) : std::nullopt},
                 {name + ": " + witness.message}});
    add_places(columns, sources, witness, step.remark(hypothesis));
  }
  const std::vector<std::string> lines = wrap_list(met, kListWidth);
  for (const std::string& line : lines) columns.add({{&line == lines.data() ? "met" : ""}, {line}});
  columns.write(out, 4, style);
}

void write_step_table(std::ostream& out, const StepTable& table, Style style) {
  Columns columns;
  std::vector<Columns::Cell> heads;
  for (const std::string& head : table.heads) heads.push_back({head, Tone::strong});
  columns.add(std::move(heads));
  for (const std::vector<StepTable::Cell>& row : table.rows) {
    const auto between = std::span(row).subspan(1, row.size() - 2);
    if (std::ranges::all_of(between, [](const StepTable::Cell& cell) { return cell.text.empty(); })) continue;
    std::vector<Columns::Cell> line;
    line.reserve(row.size());
    for (const StepTable::Cell& cell : row) line.push_back({cell.text.empty() ? "-" : cell.text, cell.tone});
    columns.add(std::move(line));
  }
  columns.write(out, 0, style);
  out << '\n';
}

void write_changes(std::ostream& out, const FileReport& file) {
  bool any = false;
  for (const ClaimResult& result : file.results) {
    for (const VerdictChange& change : result.changes) {
      out << printable(result.claim->name + " " +
                       describe_change(file.specification->store.actions, *result.claim, change))
          << '\n';
      any = true;
    }
  }
  if (any) out << '\n';
}

}  // namespace

void write_verdict(std::ostream& out, const Specification& specification, const ClaimResult& result, Style style) {
  write_headline(out, result, false, style);
  const std::vector<Note> notes = notes_of(result);
  const std::size_t leading = notes_that_lead(result);
  write_notes(out, result, std::span(notes).first(leading), style);
  write_ladder(out, specification.sources, result, style);
  if (result.trace) {
    write_run(out, show_run(specification.store.actions, result, style.verbose ? SIZE_MAX : kMovesInText), style);
  }
  write_notes(out, result, std::span(notes).subspan(leading), style);
  out << '\n';
}

void write_review(std::ostream& out, const Specification& specification, const ClaimResult& result, Style style) {
  write_headline(out, result, true, style);
  const StepReviews steps = review_named_steps(result, style.verbose ? SIZE_MAX : kStepsInText);
  for (const StepReview& step : steps.shown) {
    out << "  " << style.paint(Tone::strong, printable(step.title())) << ' ' << step.outcome() << '\n';
    write_hypotheses(out, specification.sources, step, style);
  }
  if (steps.left_out > 0) out << "  … " << counted(steps.left_out, "more step") << "; --verbose has them all\n";
  write_notes(out, result, result.notes, style);
  out << '\n';
}

void write_summary(std::ostream& out, const Report& report, Style style) {
  for (const FileReport& file : report.files) {
    const StepTable table = step_table(file, report.is_review, kStepColumnsInText);
    const bool has_change = std::ranges::any_of(file.results, [](const auto& one) { return !one.changes.empty(); });
    if (report.files.size() > 1 && (table.has_named_step || has_change)) {
      out << style.paint(Tone::strong, "== the steps of " + printable(file.specification->sources.path(FileId{0})))
          << "\n\n";
    }
    if (table.has_named_step) write_step_table(out, table, style);
    write_changes(out, file);
  }
  out << printable(summary_of(report)) << '\n';
}

}  // namespace ssar
