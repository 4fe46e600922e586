#include <algorithm>

#include "engine/proof/sequent/calculus.h"

namespace ssar::sequent {
namespace {

// Up to this many, all sets of diamonds are tried. A larger one is tried when a box has a move that needs it.
constexpr std::size_t kMostDiamondsAtOnce = 3;
constexpr std::size_t kMostCombinations = 200;

// A move for each of some diamonds.
using Choice = std::vector<std::pair<const Fact*, OpenMove>>;

// What follows from a choice.
struct Branch {
  std::vector<Fact> news;
  std::set<Transition> transitions;
  std::set<ProcId> ended;
  std::set<ProcId> moved_terms;
  std::set<Fact> spent;
  std::set<std::pair<ProcId, ProcId>> followed;  // source and target of each diamond's move
};

class Stepper {
 public:
  Stepper(Calculus& calculus, const Sequent& sequent) : calculus_(calculus), store_(calculus.store), sequent_(sequent) {
    for (std::size_t at = 0; at < sequent.facts.size(); ++at) {
      const FormulaKind kind = calculus.kind(sequent.facts[at]);
      if (kind == FormulaKind::diamond) diamonds_.push_back(at);
      if (kind == FormulaKind::box) boxes_.push_back(&sequent.facts[at]);
      if (kind == FormulaKind::terminated) ended_.insert(sequent.facts[at].term);
    }
  }

  std::vector<Attempt> attempts() {
    for (const std::size_t diamond : diamonds_) expand({diamond});
    follow_closed_moves();
    std::vector<std::size_t> chosen;
    for (std::size_t size = 2; size <= kMostDiamondsAtOnce; ++size) combine(chosen, size, 0);
    for (const std::vector<std::size_t>& meeting : large_meetings()) expand(meeting);
    split_on_termination();
    // An attempt that closes at once beats all others.
    std::stable_partition(attempts_.begin(), attempts_.end(), [&](const Attempt& attempt) {
      return std::ranges::all_of(attempt.subgoals, [&](const Subgoal& subgoal) {
        return std::ranges::any_of(subgoal.sequent.facts,
                                   [&](const Fact& fact) { return calculus_.kind(fact) == FormulaKind::falsity; });
      });
    });
    return std::move(attempts_);
  }

 private:
  bool matches(const Fact& modality, const OpenMove& move) const {
    return store_.actions.contains(store_.formulas[modality.formula].labels, move.action);
  }

  Fact after(const Fact& modality, const OpenMove& move) const {
    return with_formula(with_term(modality, move.target), store_.formulas[modality.formula].operand());
  }

  Branch branch_of(const Choice& choice) const {
    Branch branch{.ended = ended_};
    for (const auto& [diamond, move] : choice) {
      branch.news.push_back(after(*diamond, move));
      branch.transitions.insert(move.needs.begin(), move.needs.end());
      branch.ended.insert(move.ended.begin(), move.ended.end());
      branch.moved_terms.insert(diamond->term);
      if (calculus_.shape(diamond->term).spawns) branch.spent.insert(*diamond);
      branch.followed.emplace(diamond->term, move.target);
    }
    return branch;
  }

  std::vector<Choice> choices(const std::vector<std::size_t>& diamonds) {
    std::size_t next_variable = calculus_.first_unused_variable(sequent_);
    std::vector<Choice> all(1);
    for (const std::size_t position : diamonds) {
      const Fact& diamond = sequent_.facts[position];
      std::vector<Choice> longer;
      for (const OpenMove& move :
           possible_moves(store_, diamond.term, calculus_.variables, next_variable, calculus_.budget)) {
        for (std::size_t at = 0; matches(diamond, move) && at < all.size(); ++at) {
          calculus_.work(1);
          longer.emplace_back(all[at]).emplace_back(&diamond, move);
        }
      }
      all = std::move(longer);
    }
    return all;
  }

  // A box follows a diamond's own move, and a move that uses all the transitions that its holes have just made. Any
  // other would keep old and new variables side by side, and the sequents would grow for ever. Returns whether a box
  // used several transitions at once.
  bool push_boxes(Branch& branch) {
    bool joint = false;
    for (const Fact* box : boxes_) {
      calculus_.work(calculus_.shape(box->term).width);
      const auto& holes = calculus_.shape(box->term).holes;
      const auto own = static_cast<std::size_t>(std::ranges::count_if(
          branch.transitions, [&](const Transition& one) { return std::ranges::count(holes, one.source) > 0; }));
      for (const OpenMove& move : implied_moves(store_, box->term, branch.transitions, calculus_.budget)) {
        if (!matches(*box, move) || !std::ranges::includes(branch.ended, move.ended)) continue;
        const Fact next = after(*box, move);
        if (calculus_.is_hole(box->term) || branch.followed.contains({box->term, move.target}) ||
            (own > 0 && move.needs.size() == own) || calculus_.kind(next) == FormulaKind::falsity) {
          branch.news.push_back(next);
          branch.moved_terms.insert(box->term);
          joint = joint || move.needs.size() > 1;
        }
      }
    }
    return joint;
  }

  Subgoal subgoal_of(Branch branch) {
    Sequent known = sequent_;
    // A diamond that has moved is used up, although a recursion may bring its term back as a part.
    std::erase_if(known.facts, [&](const Fact& fact) { return branch.spent.contains(fact); });
    for (const ProcId hole : branch.ended) known.facts.push_back({hole, FormulaId::terminated});
    for (const Fact& fact : sequent_.facts) {
      const FormulaKind kind = calculus_.kind(fact);
      if (branch.ended.contains(fact.term) && (kind == FormulaKind::not_terminated || kind == FormulaKind::diamond)) {
        return {{{fact, {fact.term, FormulaId::terminated}}, sequent_.ordinals}};
      }
    }
    return {calculus_.focus(known, std::move(branch.news), branch.moved_terms), {}, std::move(branch.transitions)};
  }

  bool moves_a_context(const Branch& branch) const {
    return std::ranges::any_of(branch.moved_terms, [&](ProcId term) { return !calculus_.is_hole(term); });
  }

  // Where the holes cannot make their moves together, one that can goes ahead, and the others keep their diamonds.
  std::optional<Branch> one_goes_ahead(const Choice& choice) {
    for (const auto& one : choice) {
      Branch branch = branch_of({one});
      push_boxes(branch);
      if (moves_a_context(branch)) return branch;
    }
    return std::nullopt;
  }

  void expand(const std::vector<std::size_t>& diamonds) {
    std::vector<std::pair<Choice, Branch>> cases;
    bool useful = diamonds.size() == 1;
    for (Choice& choice : choices(diamonds)) {
      Branch branch = branch_of(choice);
      const auto has_ended = [&](const Transition& one) { return branch.ended.contains(one.source); };
      if (std::ranges::any_of(branch.transitions, has_ended)) continue;
      useful = push_boxes(branch) || useful;
      cases.emplace_back(std::move(choice), std::move(branch));
    }
    if (!useful) return;
    Attempt& attempt = attempts_.emplace_back(Attempt{{Rule::step, diamonds}});
    for (auto& [choice, branch] : cases) {
      if (choice.size() > 1 && !moves_a_context(branch)) branch = one_goes_ahead(choice).value_or(branch);
      attempt.subgoals.push_back(subgoal_of(std::move(branch)));
    }
  }

  // For each move of a box that needs many holes, a diamond on each of them that may give its share.
  std::set<std::vector<std::size_t>> large_meetings() {
    std::set<std::vector<std::size_t>> meetings;
    if (diamonds_.size() <= kMostDiamondsAtOnce) return meetings;
    for (const Fact* box : boxes_) {
      for (const OpenMove& move : open_moves(*box)) {
        std::set<std::size_t> meeting;
        const bool is_offered = std::ranges::all_of(move.needs, [&](const Transition& share) {
          const auto giver = std::ranges::find_if(diamonds_, [&](std::size_t position) {
            return sequent_.facts[position].term == share.source && matches(sequent_.facts[position], {share.action});
          });
          if (giver != diamonds_.end()) meeting.insert(*giver);
          return giver != diamonds_.end();
        });
        if (is_offered && meeting.size() > kMostDiamondsAtOnce) meetings.emplace(meeting.begin(), meeting.end());
      }
    }
    return meetings;
  }

  std::vector<OpenMove> open_moves(const Fact& modality) {
    std::size_t next_variable = calculus_.first_unused_variable(sequent_);
    std::vector<OpenMove> moves =
        possible_moves(store_, modality.term, calculus_.variables, next_variable, calculus_.budget);
    std::erase_if(moves, [&](const OpenMove& move) { return !matches(modality, move); });
    return moves;
  }

  void combine(std::vector<std::size_t>& chosen, std::size_t size, std::size_t from) {
    if (chosen.size() == size) return ++combinations_, expand(chosen);
    for (std::size_t at = from; at < diamonds_.size() && combinations_ < kMostCombinations; ++at) {
      chosen.push_back(diamonds_[at]);
      combine(chosen, size, at + 1);
      chosen.pop_back();
    }
  }

  // A move that asks nothing of the holes is there for certain, and the boxes may follow it.
  void follow_closed_moves() {
    std::set<std::pair<ProcId, ProcId>> tried;
    for (const Fact* box : boxes_) {
      for (const OpenMove& move : implied_moves(store_, box->term, {}, calculus_.budget)) {
        if (!matches(*box, move) || !std::ranges::includes(ended_, move.ended)) continue;
        if (!tried.emplace(box->term, move.target).second) continue;
        Branch branch{.ended = ended_, .followed = {{box->term, move.target}}};
        push_boxes(branch);
        attempts_.push_back({{Rule::step}, {subgoal_of(std::move(branch))}});
      }
    }
  }

  // Whether `X; P` moves as P is a case distinction.
  void split_on_termination() {
    std::set<ProcId> undecided;
    for (const Fact* box : boxes_) {
      for (const OpenMove& move : open_moves(*box)) undecided.insert(move.ended.begin(), move.ended.end());
    }
    for (const Fact& fact : sequent_.facts) {
      if (fact.formula == FormulaId::terminated) undecided.erase(fact.term);
    }
    for (const ProcId hole : undecided) {
      const Fact cut{hole, FormulaId::terminated};
      Attempt attempt{{.rule = Rule::cut, .cuts = {cut}}, {{sequent_}, {sequent_}}};
      attempt.subgoals[0].sequent.facts.push_back(negation_of(cut));
      attempt.subgoals[1].sequent.facts.push_back(cut);
      attempts_.push_back(std::move(attempt));
    }
  }

  Calculus& calculus_;
  Store& store_;
  const Sequent& sequent_;
  std::vector<std::size_t> diamonds_;
  std::vector<const Fact*> boxes_;
  std::set<ProcId> ended_;
  std::size_t combinations_ = 0;
  std::vector<Attempt> attempts_;
};

}  // namespace

std::vector<Attempt> step_attempts(Calculus& calculus, const Sequent& sequent) {
  return Stepper(calculus, sequent).attempts();
}

}  // namespace ssar::sequent
