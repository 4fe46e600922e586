#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "engine/certify.h"
#include "engine/proof/sequent/guess.h"
#include "engine/proof/sequent/notes.h"
#include "engine/proof/sequent/refute.h"
#include "engine/proof/sequent/search.h"
#include "engine/proof/sequent/show.h"
#include "engine/proof/sequent/write.h"
#include "engine/registry.h"
#include "evidence/json_text.h"
#include "kernel/sequent_parts.h"
#include "verify/checkers.h"

namespace ssar {
namespace {

std::vector<const Claim*> lemmas_for(const Goal& goal) {
  std::vector<const Claim*> lemmas;
  for (const Claim& other : goal.specification.claims) {
    if (other.kind == ClaimKind::sequent && other.expected == Verdict::holds && &other != &goal.claim)
      lemmas.push_back(&other);
  }
  return lemmas;
}

// The checker reads the very text that a certificate would hold, and throws Rejected.
std::string accepted_text(const Goal& goal, const std::vector<const Claim*>& lemmas, const sequent::Proof& proof) {
  std::string text = sequent::write_proof(goal.store(), goal.claim, lemmas, proof);
  verify::check_sequent(
      {.store = goal.store(), .claim = goal.claim, .claims = goal.specification.claims, .budget = goal.budget},
      nlohmann::json::parse(text));
  return text;
}

// The assertions of the claim, with instances in their holes.
struct Counterexample {
  std::vector<sequent::Instance> instances;
  std::vector<Assertion> filled;

  Counterexample(const Goal& goal, std::vector<sequent::Instance> chosen)
      : instances(std::move(chosen)), filled(sequent::assertions_of(goal.claim)) {
    Replacements filling;
    for (const ProcId hole : sequent::holes_of(goal.store(), goal.claim)) {
      const ProcId instance = sequent::as_process(goal.store(), instances[filling.size()], "Instance");
      filling[hole] = instance;
    }
    for (Assertion& assertion : filled) assertion.process = fill_holes(goal.store(), assertion.process, filling);
  }
};

Certificate certify_counterexample(const Goal& goal, const Counterexample& found) {
  const Claim plain{.name = goal.claim.name};
  std::vector<std::string> games;
  for (const Assertion& assertion : found.filled) {
    const Goal closed{goal.specification, plain, goal.options, goal.budget, 0, assertion.process, assertion.formula};
    Certificate game = certify_locally(closed, verdict_of(games.size() < goal.claim.assumptions.size()));
    if (game.kind == kNoEvidence) return game;
    games.push_back(std::move(game.json));
  }
  return {"sequent", sequent::write_counterexample(goal.store(), found.instances, games)};
}

// Takes turns at a proof and at a counterexample.
class SequentDecider {
 public:
  explicit SequentDecider(const Goal& goal)
      : goal_(goal),
        lemmas_(lemmas_for(goal)),
        search_(goal.store(), goal.claim, lemmas_, goal.budget),
        refuter_(goal.store(), goal.claim, goal.budget) {}

  Decision decide() {
    try {
      for (unsigned round = 0; round < sequent::ProofSearch::kRounds; ++round) {
        if (const auto proof = is_false_ ? std::nullopt : search_.run(round)) return proved(*proof);
        if (auto instances = refuter_.run(round)) return refuted({goal_, std::move(*instances)});
        if (round > 0) continue;
        is_false_ = proves_opposite();
        if (const auto proof = is_false_ ? std::nullopt : prove_with_guesses()) return proved(*proof);
      }
    } catch (const verify::Rejected& rejection) {
      return undecided(fmt::format("the proof checker refused the proof that was found: {}", rejection.what()));
    } catch (const LimitReached& limit) {
      return left_open(limit.what());
    }
    return left_open("no proof was found, and no small processes refute it; a lemma may help");
  }

 private:
  // Only one assertion without holes has an opposite that is a sequent.
  bool proves_opposite() const {
    const Claim& claim = goal_.claim;
    if (sequent::assertions_of(claim).size() != 1 || !sequent::holes_of(goal_.store(), claim).empty()) return false;
    const Claim opposite{
        .kind = ClaimKind::sequent, .assumptions = claim.conclusions, .conclusions = claim.assumptions};
    const auto proof =
        sequent::ProofSearch(goal_.store(), opposite, {}, goal_.budget).run(0, sequent::ProofSearch::kEffortOnAGuess);
    if (proof) accepted_text({goal_.specification, opposite, goal_.options, goal_.budget}, {}, *proof);
    return proof.has_value();
  }

  std::optional<sequent::Proof> prove_with_guesses() const {
    const std::vector<Claim> guesses = sequent::guess_lemmas(goal_.store(), goal_.claim, goal_.budget);
    if (guesses.empty()) return std::nullopt;
    std::vector<const Claim*> lemmas;
    lemmas.reserve(guesses.size());
    for (const Claim& guess : guesses) lemmas.push_back(&guess);
    return sequent::ProofSearch(goal_.store(), goal_.claim, lemmas, goal_.budget)
        .run(sequent::ProofSearch::kFirstRoundWithLemmas);
  }

  Decision proved(const sequent::Proof& proof) const {
    Certificate certificate{"sequent", accepted_text(goal_, lemmas_, proof)};
    Decision decision{.verdict = Verdict::holds, .notes = {proof_note(goal_.store(), proof, goal_.options.pictures)}};
    if (goal_.options.certify) decision.certificate = std::move(certificate);
    return decision;
  }

  Decision refuted(const Counterexample& found) const {
    Decision decision{.verdict = Verdict::fails,
                      .notes = {instances_note(goal_.store(), goal_.claim, found.instances)}};
    if (goal_.options.certify) decision.certificate = certify_counterexample(goal_, found);
    return decision;
  }

  Decision left_open(std::string reason) const {
    if (is_false_) {
      reason =
          "its opposite is proved, but `fails` needs the model checker, which could not confirm that; "
          "move the assertion to the other side of `|-`, and `check` that";
    }
    Decision decision = undecided(std::move(reason));
    const sequent::OpenGoal open = search_.open_goal();
    decision.notes.push_back({"open_goal", fmt::format("The goal that stayed open, as {}", open.why),
                              sequent::show_goal(goal_.store(), open.sequent)});
    return decision;
  }

  const Goal& goal_;
  std::vector<const Claim*> lemmas_;
  sequent::ProofSearch search_;
  sequent::Refuter refuter_;
  bool is_false_ = false;
};

Decision decide_sequent(const Goal& goal) {
  for (const Assertion& assertion : sequent::assertions_of(goal.claim)) {
    if (has_path_formula(goal.store().formulas, assertion.formula)) {
      return undecided("the sequent calculus has no rules for `allruns` and `someruns`");
    }
  }
  return SequentDecider(goal).decide();
}

}  // namespace

const Engine kSequentEngine{"sequent", [](const Goal& goal) { return goal.claim.kind == ClaimKind::sequent; },
                            decide_sequent};

}  // namespace ssar
