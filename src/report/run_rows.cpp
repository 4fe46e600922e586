#include "report/run_rows.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"

namespace ssar {
namespace {

std::string run_title(const ClaimResult& result) {
  if (result.verdict == Verdict::holds) return "Witness";
  return result.claim->kind == ClaimKind::deadlock_free ? "Run to a deadlock" : "Counterexample";
}

std::string move_text(const Actions& actions, const Move& move) {
  if (move.action == ActionId::idle) return "(idle)";
  if (move.action == move.unhidden || move.unhidden == ActionId::tau) return actions.label(move.action);
  return fmt::format("{} (hides {})", actions.label(move.action), actions.label(move.unhidden));
}

}  // namespace

std::string ShownRun::performers(const RunRow& row) const {
  std::vector<std::string> names;
  for (const std::uint32_t component : row.components) names.push_back(components[component]);
  return listed(names, "and", 4);
}

ShownRun show_run(const Actions& actions, const ClaimResult& result, std::size_t most) {
  const Trace& trace = result.trace.value();
  const std::vector<MoveStory>& stories = result.story.moves;
  ShownRun run{.title = run_title(result), .components = result.story.components, .truncated = trace.truncated};
  const auto add = [&](const std::vector<Move>& moves, std::size_t offset, bool in_loop) {
    for (std::size_t at = 0; at < moves.size(); ++at) {
      RunRow& row = run.rows.emplace_back(RunRow{.number = offset + at + 1, .in_loop = in_loop});
      if (moves.size() > most && at == most / 2) {
        row.left_out = moves.size() - most;
        at += row.left_out - 1;
        continue;
      }
      row.action = move_text(actions, moves[at]);
      if (offset + at >= stories.size()) continue;
      row.origin = stories[offset + at].origin;
      row.components = stories[offset + at].components;
    }
  };
  add(trace.prefix, 0, false);
  add(trace.loop, trace.prefix.size(), true);
  run.has_origins = std::ranges::any_of(run.rows, [](const RunRow& row) { return !row.origin.empty(); });
  return run;
}

}  // namespace ssar
