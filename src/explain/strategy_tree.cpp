#include "explain/strategy_tree.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/reachable.h"
#include "explain/blocked_branch.h"
#include "explain/formula_words.h"
#include "replay/play.h"

namespace ssar {
namespace {

constexpr std::size_t kMostTreeLines = 20;
// A strategy with more branches than lines shows only its top.
constexpr std::size_t kDeepestOfLargeTree = 2;
constexpr std::size_t kMostBranchesOfLargeTree = 3;
constexpr std::size_t kMostMovesInALine = 10;

// Each line is a stretch of play in which the loser has no choice. It ends where the loser has several, where the
// play is over, or where it joins an earlier line.
class TreeWriter {
 public:
  TreeWriter(const Goal& goal, StateSpace& space, const Strategy& strategy, bool follows_a_run)
      : goal_(goal),
        follows_a_run_(follows_a_run),
        space_(space),
        strategy_(strategy),
        formulas_(goal.store().formulas),
        verdict_(verdict_of(strategy.holds)),
        stepper_(goal.store(), goal.options.limits),
        words_(goal.specification, stepper_, goal.claim, goal.formula),
        branches_(goal.specification.sources, stepper_, goal.claim, strategy.holds ? 0 : goal.level, goal.formula) {
    std::size_t branches = 0;
    for (std::size_t node = 0; node < strategy.nodes.size(); ++node) {
      const std::size_t options = edges_of(strategy.nodes[node]).size();
      if (options > 1) branches += options;
      if (!strategy.truncated || !strategy.nodes[node].edges.empty()) rim_ = node + 1;
    }
    is_large_ = branches > kMostTreeLines;
  }

  std::vector<Note> write() {
    write_line({}, 0, "");
    const std::string title = title_at_level(fmt::format("Why it {}", name_of(verdict_)), goal_.claim, goal_.level);
    std::vector<Note> notes{{"strategy", title}};
    const std::size_t digits = std::to_string(lines_.size()).size();
    for (std::size_t at = 0; at < lines_.size(); ++at) {
      notes.front().add((lines_.size() == 1 ? "" : fmt::format("{:>{}}  ", at + 1, digits)) + lines_[at]);
    }
    if (auto note = branches_.note()) notes.push_back(std::move(*note));
    return notes;
  }

 private:
  struct Sighting {
    std::size_t line = 0;
    std::size_t moves = 0;  // the length of the run up to there
  };

  // The loser's modalities among the options of a node.
  std::vector<FormulaId> losers_moves(FormulaId formula) const {
    if (formulas_[formula].kind == FormulaKind::variable) formula = formulas_.equation(formula).body.value();
    std::vector<FormulaId> options = reachable(formula, [&](FormulaId id) {
      return formulas_[id].kind == losers_junction(verdict_) ? formulas_.children(id) : std::vector<FormulaId>{};
    });
    std::erase_if(options, [&](FormulaId id) { return formulas_[id].kind != losers_modality(verdict_); });
    return options;
  }

  // A constant among several options needs no line.
  std::vector<Strategy::Edge> edges_of(const Strategy::Node& node) const {
    std::vector<Strategy::Edge> edges = node.edges;
    std::erase_if(edges, [&](const Strategy::Edge& edge) {
      return !edge.move && strategy_.nodes[edge.node].formula <= FormulaId::falsity;
    });
    return edges;
  }

  std::string spell(std::size_t begin, std::size_t end) const {
    std::vector<std::string> labels;
    for (std::size_t at = begin; at < end; ++at) {
      if (end - begin > kMostMovesInALine && at == begin + kMostMovesInALine / 2) {
        labels.push_back(fmt::format("… {} more …", end - begin - kMostMovesInALine));
        at = end - kMostMovesInALine / 2;
      }
      labels.push_back(goal_.store().actions.label(run_[at]));
    }
    return absl::StrJoin(labels, ", ");
  }

  void write_line(Strategy::Edge edge, std::size_t depth, const std::string& fork_above) {
    const std::size_t line = lines_.size();
    const std::size_t start = run_.size();
    const auto lead = [&](std::size_t end) {
      const bool is_after_run = depth == 0 && follows_a_run_;
      if (end > start)
        return std::string(2 * depth, ' ') + (is_after_run ? "then after " : "after ") + spell(start, end) + ": ";
      return std::string(2 * depth, ' ') + (is_after_run ? "after the last move: "
                                            : depth == 0 ? "at the start: "
                                                         : "there: ");
    };
    std::optional<FormulaId> last_modality;
    std::vector<Strategy::Edge> edges{edge};
    while (edges.size() == 1) {
      edge = edges.front();
      if (edge.move) {
        run_.push_back(edge.move->action);
        modalities_.push_back(edge.modality);
        last_modality = edge.modality;
      }
      edges = edges_of(strategy_.nodes[edge.node]);
      if (edges.empty()) break;
      const auto [earlier, is_new] = sightings_.try_emplace(edge.node, Sighting{line, run_.size()});
      if (is_new) continue;
      lines_.emplace_back(earlier->second.line == line
                              ? lead(earlier->second.moves) + describe_loop(earlier->second)
                              : fmt::format("{}as in {}", lead(run_.size()), earlier->second.line + 1));
      return go_back(start);
    }
    const Strategy::Node& node = strategy_.nodes[edge.node];
    words_.follow(modalities_);
    const bool is_one_move_on = depth == 0 && follows_a_run_ && run_.size() == start + 1;
    if (is_one_move_on && last_modality && !strategy_.holds && node.formula == FormulaId::falsity) {
      lines_.emplace_back(lead(start) + words_.forbidden(*last_modality, {run_.back()}, {}));
    } else if (edges.empty()) {
      const bool is_cut = edge.node >= rim_ && node.formula > FormulaId::not_terminated;
      lines_.emplace_back(lead(run_.size()) + (is_cut ? "and so on" : describe_end(node, last_modality)));
    } else if (const std::optional<Phrase> fault = describe_offers(node, edges)) {
      lines_.emplace_back(lead(run_.size()) + *fault);
    } else {
      const std::string fork = describe_fork(node);
      const bool is_last = is_large_ && depth == kDeepestOfLargeTree;
      lines_.emplace_back(lead(run_.size()) + (fork == fork_above ? "likewise" : fork) +
                          (is_last ? ", and so on" : ""));
      if (!is_last) write_branches(edges, depth + 1, fork);
    }
    go_back(start);
  }

  void go_back(std::size_t moves) {
    run_.resize(moves);
    modalities_.resize(moves);
  }

  void write_branches(const std::vector<Strategy::Edge>& edges, std::size_t depth, const std::string& fork) {
    for (std::size_t at = 0; at < edges.size(); ++at) {
      if ((is_large_ && at == kMostBranchesOfLargeTree) || lines_.size() + depth >= kMostTreeLines) {
        lines_.emplace_back(fmt::format("{}… and {} more", std::string(2 * depth, ' '), edges.size() - at));
        return;
      }
      write_line(edges[at], depth, fork);
    }
  }

  std::string describe_loop(Sighting start) const {
    if (start.moves == run_.size()) return "the formula comes back to itself without a move";
    return spell(start.moves, run_.size()) + " for ever";
  }

  // For a failure that lies in what one state offers and lacks: each option ends at once, or with one forbidden move.
  std::optional<Phrase> describe_offers(const Strategy::Node& node, const std::vector<Strategy::Edge>& edges) {
    std::vector<ActionId> possible;
    for (const Strategy::Edge& edge : edges) {
      const std::vector<Strategy::Edge>& next = strategy_.nodes[edge.node].edges;
      if (strategy_.holds || edge.move || next.size() != 1 || !next.front().move ||
          strategy_.nodes[next.front().node].formula != FormulaId::falsity) {
        return std::nullopt;
      }
      possible.push_back(next.front().move->action);
    }
    const std::vector<FormulaId> missing = losers_moves(node.formula);
    blame(node, missing);
    return words_.forbidden(node.formula, possible, missing);
  }

  Phrase describe_end(const Strategy::Node& node, std::optional<FormulaId> last_modality) {
    std::vector<FormulaId> reasons = losers_moves(node.formula);
    blame(node, reasons);
    if (reasons.empty()) reasons.push_back(node.formula);
    std::string text = words_.settled_by(reasons, verdict_);
    if (!text.empty()) return text;
    if (last_modality) return words_.ended_by(*last_modality, run_.back(), verdict_);
    return strategy_.holds ? "the formula comes to `true`" : "the formula comes to `false`";
  }

  std::string describe_fork(const Strategy::Node& node) {
    std::vector<FormulaId> moving;
    std::vector<FormulaId> stuck;
    for (const FormulaId modality : losers_moves(node.formula)) {
      stepper_.spend(node.edges.size());
      const auto answers = [&](const Strategy::Edge& edge) { return edge.move && edge.modality == modality; };
      (std::ranges::any_of(node.edges, answers) ? moving : stuck).push_back(modality);
    }
    blame(node, stuck);
    // The line of such an option starts with a move too, and must not be taken for an answer to the moving ones.
    const auto starts_another_way = [&](const Strategy::Edge& edge) {
      return !edge.move && !strategy_.nodes[edge.node].edges.empty();
    };
    std::string text = strategy_.holds ? "every part holds" : "every alternative fails";
    if (!moving.empty()) {
      text = fmt::format("every move {} {}", strategy_.holds ? "keeps to" : "fails to meet", words_.quote_all(moving));
      if (std::ranges::any_of(node.edges, starts_another_way)) {
        text += strategy_.holds ? ", and each other part holds" : ", and each other alternative fails";
      }
    }
    std::erase_if(stuck, [&](FormulaId modality) { return formulas_[modality].labels.open; });
    return stuck.empty() || strategy_.holds ? text : fmt::format("{}, and {}", words_.impossible(stuck), text);
  }

  void blame(const Strategy::Node& node, const std::vector<FormulaId>& stuck) {
    if (!branches_.may_apply() || stuck.empty()) return;
    const std::vector<ActionId> offers = stepper_.offers(stepper_.rules().normal(space_.term(node.state)));
    for (const FormulaId diamond : stuck) branches_.blame(diamond, run_, offers);
  }

  const Goal& goal_;
  bool follows_a_run_;
  StateSpace& space_;
  const Strategy& strategy_;
  const Formulas& formulas_;
  Verdict verdict_;
  Stepper stepper_;
  FormulaWords words_;
  BlockedBranches branches_;
  std::size_t rim_ = 0;  // from here on, a node without edges may only be cut
  bool is_large_ = false;
  std::vector<ActionId> run_;
  std::vector<FormulaId> modalities_;  // that the moves of `run_` answer
  std::vector<Phrase> lines_;
  absl::flat_hash_map<std::uint32_t, Sighting> sightings_;
};

}  // namespace

void describe_strategy(const Goal& goal, Decision& decision) {
  std::ranges::move(
      TreeWriter(goal, *decision.space, decision.strategy.value(), decision.trace && !decision.trace->prefix.empty())
          .write(),
      std::back_inserter(decision.notes));
}

}  // namespace ssar
