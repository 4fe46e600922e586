#include "engine/proof/sequent/search.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <random>
#include <utility>

#include "base/stack.h"
#include "engine/proof/sequent/calculus.h"
#include "engine/proof/sequent/descent.h"

namespace ssar::sequent {

// The sequents form an and-or graph. Each has one current attempt, and is taken as proved until that attempt meets a
// dead sequent or lies on a cycle without descent; then the next is tried. Choices only advance within a round, which
// keeps it polynomial and may miss a proof, so later rounds shuffle them.
class ProofSearch::Graph {
 public:
  Graph(Store& store, const Claim& claim, const std::vector<const Claim*>& lemmas, Budget& budget)
      : calculus_(store, budget), claim_(sequent_of(claim)), lemmas_(lemmas) {
    for (const Fact& fact : claim_.facts) {
      root_width_ = std::max(root_width_, calculus_.shape(fact.term).width);
      entry_formulas_.insert(fact.formula);
    }
    root_ = link_to({claim_});
  }

  std::optional<Proof> run(unsigned round, std::uint64_t effort) {
    round_ = round;
    random_.seed(round);
    for (Entry& entry : entries_) entry.order.reset();
    // A round that ran out of effort before it ran out of choices earns the next ones more.
    calculus_.effort = Budget({.max_states = effort << std::min(exhausted_rounds_, 2U)});
    try {
      return search();
    } catch (const LimitReached& limit) {
      calculus_.budget.poll();
      if (!out_of_effort(limit)) throw;
      ++exhausted_rounds_;
      return std::nullopt;
    }
  }

  OpenGoal open_goal() const {
    if (dead_end_) return *dead_end_;
    return {*entries_[visited_.empty() ? root_.node : visited_.back()].sequent, "the search ran out of effort there"};
  }

 private:
  struct Option {
    Inference inference;
    std::vector<Subgoal> subgoals;  // until the option is first tried
    std::vector<Link> links;
    std::vector<Descent> descents;
    bool uses_lemma = false;

    bool closes() const { return subgoals.empty() && links.empty(); }
  };
  struct Entry {
    const Sequent* sequent = nullptr;
    std::optional<std::vector<Option>> options;
    std::optional<std::vector<std::size_t>> order;  // the options left in this round, the current one last
    bool has_met_lemmas = false;
    std::size_t pass = 0;
    std::optional<std::size_t> blocker;  // the sequent that ended its last attempt
    const char* why = "";
  };

  bool out_of_effort(const LimitReached& limit) const {
    return limit.limit() == Limit::states && calculus_.effort.states() == calculus_.effort.limits().max_states;
  }

  Link link_to(const Subgoal& subgoal) {
    auto [sequent, link] = calculus_.canonical(subgoal);
    const auto [known, is_new] = numbers_.try_emplace(std::move(sequent), entries_.size());
    if (is_new) entries_.push_back({&known->first});
    link.node = known->second;
    return link;
  }

  std::optional<Proof> search() {
    while (true) {
      ++pass_;
      changed_ = false;
      visited_.clear();
      if (!visit(root_.node)) {
        if (!dead_end_) dead_end_ = find_dead_end();
        return std::nullopt;
      }
      if (changed_) continue;
      std::map<std::size_t, std::size_t> positions;
      for (const std::size_t number : visited_) positions.emplace(number, positions.size());
      std::vector<std::vector<Descent>> descents;
      for (const std::size_t number : visited_) {
        for (Descent& descent : descents.emplace_back(current(number).descents))
          descent.target = positions.at(descent.target);
      }
      calculus_.budget.poll();
      const std::vector<std::size_t> cycle = find_bad_cycle(descents, calculus_.effort);
      if (cycle.empty()) return proof(positions);
      break_cycle(cycle);
    }
  }

  Option& current(std::size_t number) { return (*entries_[number].options)[entries_[number].order->back()]; }

  bool visit(std::size_t number) {
    guard_stack();
    Entry& entry = entries_[number];
    if (!entry.order) plan(entry);
    if (entry.order->empty()) return false;
    if (std::exchange(entry.pass, pass_) == pass_) return true;
    calculus_.work(1);
    calculus_.budget.tick();
    visited_.push_back(number);
    for (; !entry.order->empty(); entry.order->pop_back(), changed_ = true) {
      Option& option = current(number);
      connect(*entry.sequent, option);
      const auto dead = std::ranges::find_if(option.links, [&](const Link& link) { return !visit(link.node); });
      if (dead == option.links.end()) return true;
      // A cut that failed was only a guess, and says nothing about why the goal is hard.
      const bool telling = option.inference.cuts.empty() && !entries_[dead->node].sequent->facts.empty();
      if (!entry.blocker && telling) entry.blocker = dead->node;
    }
    return false;
  }

  std::size_t slack() const { return 1 + round_ / 2; }

  std::size_t spawning_width(const Sequent& sequent) {
    std::size_t width = 0;
    for (const Fact& fact : sequent.facts) {
      if (calculus_.shape(fact.term).spawns) width = std::max(width, calculus_.shape(fact.term).width);
    }
    return width;
  }

  bool has_fixpoint(const Sequent& sequent) const {
    const Formulas& formulas = calculus_.store.formulas;
    const auto is_variable = [&](FormulaId part) { return formulas[part].kind == FormulaKind::variable; };
    return std::ranges::any_of(sequent.facts, [&](const Fact& fact) {
      return std::ranges::any_of(subformulas(formulas, fact.formula), is_variable);
    });
  }

  bool too_large(const Sequent& sequent) {
    if (sequent.ordinals >= Descent::kMostOrdinals) return true;
    std::set<ProcId> holes;
    std::set<ProcId> spawning;
    for (const Fact& fact : sequent.facts) {
      const Calculus::Shape& shape = calculus_.shape(fact.term);
      holes.insert(shape.holes.begin(), shape.holes.end());
      if (shape.spawns) spawning.insert(fact.term);
    }
    return spawning.size() > claim_.facts.size() + slack() ||
           holes.size() > root_.terms.size() + root_width_ + 1 + slack();
  }

  void plan(Entry& entry) {
    entry.order.emplace();
    entry.blocker.reset();
    entry.why = "its terms keep growing, and no cut that was tried stops them";
    if (too_large(*entry.sequent)) return;
    // A term that has grown too wide may still be cut, but makes no more moves, unless its formulas bound them.
    const bool may_move = spawning_width(*entry.sequent) <= root_width_ + slack() || !has_fixpoint(*entry.sequent);
    if (may_move) entry.why = "no rule leads on from it";
    if (!entry.options) entry.options = options_of(attempts_for(*entry.sequent), false);
    // Every other round does without lemmas, which may lead the search astray.
    const bool with_lemmas = round_ % 2 == 1;
    if (with_lemmas && !entry.has_met_lemmas && (entry.options->empty() || !entry.options->front().closes())) {
      const std::vector<Option> more = options_of(lemma_attempts(*entry.sequent), true);
      entry.options->insert(entry.options->begin(), more.begin(), more.end());
      entry.has_met_lemmas = true;
    }
    for (std::size_t at = entry.options->size(); at-- > 0;) {
      const Option& option = (*entry.options)[at];
      if (option.uses_lemma && !with_lemmas) continue;
      if (may_move || option.closes() || option.inference.rule != Rule::step) entry.order->push_back(at);
    }
    constexpr unsigned kOrderlyRounds = 4;
    if (round_ >= kOrderlyRounds && !entry.order->empty() && !(*entry.options)[entry.order->back()].closes()) {
      // Not std::shuffle, whose result differs between libraries.
      for (std::size_t at = 1; at < entry.order->size(); ++at)
        std::swap((*entry.order)[at], (*entry.order)[random_() % (at + 1)]);
    }
  }

  std::vector<Option> options_of(std::vector<Attempt> attempts, bool uses_lemma) {
    std::vector<Option> options;
    for (Attempt& attempt : attempts) {
      for (const Subgoal& subgoal : attempt.subgoals) calculus_.work(subgoal.sequent.facts.size());
      options.push_back({std::move(attempt.inference), std::move(attempt.subgoals), {}, {}, uses_lemma});
    }
    return options;
  }

  std::vector<Attempt> attempts_for(const Sequent& sequent) {
    calculus_.budget.add_states(1);
    std::vector<Attempt> plain = logical_attempts(calculus_, sequent);
    if (plain.empty()) plain = step_attempts(calculus_, sequent);
    if (!plain.empty() && plain.front().subgoals.empty()) return plain;
    // Without an ordinal, the goal is likely to want one path, which plain moves find sooner than a cut does.
    const std::vector<Attempt> cuts = growth_cuts(calculus_, sequent);
    const auto has_ordinal = [](const Attempt& cut) { return !cut.inference.cuts.front().indices.empty(); };
    const bool cuts_first = spawning_width(sequent) > root_width_ && std::ranges::any_of(cuts, has_ordinal);
    plain.insert(cuts_first ? plain.begin() : plain.end(), cuts.begin(), cuts.end());
    return plain;
  }

  std::vector<Attempt> lemma_attempts(const Sequent& sequent) {
    std::vector<Attempt> attempts;
    const auto untouched = [&](const Fact& fact) { return entry_formulas_.contains(fact.formula); };
    if (sequent.ordinals > 0 || std::ranges::none_of(sequent.facts, untouched)) return attempts;
    for (const Claim* claim : lemmas_) {
      const Sequent lemma = sequent_of(*claim);
      if (calculus_.canonical({lemma}).first == sequent) continue;
      std::ranges::move(lemma_cuts(calculus_, sequent, lemma), std::back_inserter(attempts));
    }
    return attempts;
  }

  void connect(const Sequent& sequent, Option& option) {
    for (const Subgoal& subgoal : std::exchange(option.subgoals, {})) {
      const Link& link = option.links.emplace_back(link_to(subgoal));
      Descent descent{link.node, std::vector<Descent::Row>(sequent.ordinals)};
      for (Ordinal from = 0; from < sequent.ordinals; ++from) {
        for (std::size_t to = 0; to < std::min(link.ordinals.size(), Descent::kMostOrdinals); ++to) {
          const bool less = subgoal.sequent.less.contains({link.ordinals[to], from});
          if (less) descent.rows[from].less |= 1U << to;
          if (less || link.ordinals[to] == from) descent.rows[from].at_most |= 1U << to;
        }
      }
      option.descents.push_back(std::move(descent));
    }
  }

  // The latest sequent on the cycle that has another option takes it. If none has, the cycle's first one is dead.
  void break_cycle(std::vector<std::size_t> cycle) {
    std::ranges::sort(cycle, std::greater());
    const auto has_choice = [&](std::size_t position) { return entries_[visited_[position]].order->size() > 1; };
    const auto flexible = std::ranges::find_if(cycle, has_choice);
    Entry& entry = entries_[visited_[flexible == cycle.end() ? cycle.back() : *flexible]];
    entry.order->pop_back();
    entry.why = "it comes back on a cycle where no ordinal decreases";
  }

  OpenGoal find_dead_end() const {
    const Entry* entry = &entries_[root_.node];
    while (entry->blocker) entry = &entries_[*entry->blocker];
    return {*entry->sequent, entry->why};
  }

  Proof proof(const std::map<std::size_t, std::size_t>& positions) {
    Proof result{calculus_.variables, {}, root_};
    result.root.node = 0;
    for (const std::size_t number : visited_) {
      result.nodes.push_back({*entries_[number].sequent, current(number).inference, current(number).links});
      for (Link& link : result.nodes.back().premises) link.node = positions.at(link.node);
    }
    return result;
  }

  Calculus calculus_;
  Sequent claim_;
  std::vector<const Claim*> lemmas_;
  std::set<FormulaId> entry_formulas_;
  std::size_t root_width_ = 1;
  std::map<Sequent, std::size_t> numbers_;
  std::deque<Entry> entries_;
  Link root_;
  std::optional<OpenGoal> dead_end_;

  unsigned round_ = 0;
  unsigned exhausted_rounds_ = 0;
  std::mt19937 random_;
  std::size_t pass_ = 0;
  bool changed_ = false;
  std::vector<std::size_t> visited_;
};

ProofSearch::ProofSearch(Store& store, const Claim& claim, const std::vector<const Claim*>& lemmas, Budget& budget)
    : graph_(std::make_unique<Graph>(store, claim, lemmas, budget)) {}

ProofSearch::~ProofSearch() = default;

std::optional<Proof> ProofSearch::run(unsigned round, std::uint64_t effort) { return graph_->run(round, effort); }

OpenGoal ProofSearch::open_goal() const { return graph_->open_goal(); }

}  // namespace ssar::sequent
