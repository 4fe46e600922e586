#include <gmock/gmock.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "carry/regions/cut_system.h"
#include "carry/regions/exits.h"
#include "carry/regions/search.h"
#include "kernel/print.h"
#include "loop_formulas.h"
#include "support/naive.h"

namespace ssar {
namespace {

using regions::Place;

// A claim about two or three random components under any static operators. Each has actions that the others lack.
class FlatSample {
 public:
  explicit FlatSample(unsigned seed) : sample_(seed), random_(sample_.random) {
    Claim& claim = sample_.claim;
    claim.steps.clear();
    claim.process = claim.base = network(2 + random_.below(2));
    claim.kind = random_.one_in(3) ? ClaimKind::deadlock_free : ClaimKind::satisfies;
    if (claim.kind == ClaimKind::satisfies) claim.formula = LoopFormulas(sample_).any(2);
    Random::show([&] { return sample_.describe(); });
  }

  Sample& sample() { return sample_; }
  std::optional<Verdict> verdict_on(ProcId process) {
    const bool has_formula = sample_.claim.kind == ClaimKind::satisfies;
    return naive_verdict(sample_.store, process, has_formula ? std::optional(sample_.claim.formula) : std::nullopt);
  }

 private:
  ProcId component() {
    Processes& processes = sample_.store.processes;
    const std::string own = std::to_string(components_++);
    const std::vector<ActionId> actions{sample_.named("u" + own), sample_.named("v" + own), sample_.named("w" + own)};
    std::vector<ProcId> places(2 + random_.below(4));
    for (ProcId& place : places) place = processes.call(processes.declare("P" + std::to_string(processes.size())));
    for (const ProcId place : places) {
      std::vector<ProcId> branches(random_.one_in(8) ? 0 : 1 + random_.below(2));
      for (ProcId& branch : branches) {
        ActionId action = random_.one_in(3) ? random_.action() : actions[random_.below(actions.size())];
        if (random_.one_in(15)) action = random_.one_in(2) ? ActionId::tau : sample_.store.actions.co(action);
        branch = processes.sequence(processes.action(action), places[random_.below(places.size())]);
      }
      processes.define(processes[place].definition(),
                       branches.empty() && random_.one_in(2) ? ProcId::done : processes.choice(std::move(branches)));
    }
    return places.front();
  }

  ProcId network(std::size_t size) {
    Processes& processes = sample_.store.processes;
    ProcId term = component();
    if (size > 1) {
      const ProcId rest = network(size - 1);
      const std::size_t form = random_.below(12);
      term = form == 0  ? processes.product(term, rest)
             : form < 3 ? processes.ccs(term, rest)
                        : processes.parallel(term, random_.set(), rest);
    }
    const SetId some = sample_.store.actions.unite(random_.set(), sample_.store.actions.set({sample_.named("u0")}));
    switch (random_.below(16)) {
      case 0: return processes.restrict(some, term);
      case 1: return processes.rename({{sample_.named("v0"), random_.action()}}, term);
      case 2:
      case 3: return processes.hide(some, term);
      default: return term;
    }
  }

  Sample sample_;
  RandomTerms& random_;
  std::size_t components_ = 0;
};

TEST(Regions, KeepTheVerdictAndGiveARealRunAndEvidence) {
  int cuts = 0;
  int runs = 0;
  for_each_seed(6000, [&](unsigned seed) {
    FlatSample flat(seed);
    Sample& sample = flat.sample();
    const CheckOptions options;
    const Claim& claim = sample.claim;
    const Goal goal{sample.specification, claim, options, sample.budget, 0, claim.process, claim.formula};
    regions::RegionSearch search(goal);
    if (search.advance(kBoundlessWork) != Search::succeeded) return;
    ++cuts;
    const regions::CutSystem cut(goal.store(), search.operands(), search.found());
    const Claim smaller = verify::flat_claim(claim, cut.process());
    const Decision decision =
        decide({sample.specification, smaller, options, sample.budget, 0, cut.process(), claim.formula});
    const Trace run = decision.trace ? cut.lift(goal, *decision.trace, decision.verdict) : Trace();
    const nlohmann::json evidence = nlohmann::json::parse(cut.certify({"game", "{}"}).json);
    const ProcId checked = verify::abstracted_process(
        {goal.store(), claim, {}, claim.process, claim.formula, decision.verdict, sample.budget},
        evidence.at("components"));
    EXPECT_EQ(decision.verdict, flat.verdict_on(claim.process));
    EXPECT_EQ(decision.verdict, flat.verdict_on(checked));
    EXPECT_TRUE(can_perform(plain_graph(sample.store, claim.process).value(), run));
    runs += run.prefix.empty() ? 0 : 1;
  });
  EXPECT_GT(cuts, 500);
  EXPECT_GT(runs, 100);
}

// Any exits at all, as a certificate may give them.
verify::Regions random_proposal(Sample& sample, const verify::Obligation& obligation, ProcId term) {
  verify::Regions regions{0, std::make_shared<verify::PlainSystem>(obligation)};
  regions.table->add(term);
  std::vector<Place> staying;
  for (Place place = 0; place < regions.table->explore(); ++place) {
    regions.exits.push_back(place);
    if (sample.random.one_in(2)) staying.push_back(place);
  }
  for (Place& exit : regions.exits) {
    if (!staying.empty() && std::ranges::count(staying, exit) == 0) exit = staying[sample.random.below(staying.size())];
  }
  return regions;
}

TEST(Regions, TheCheckerTakesNoWrongProposalAndNeedsEachCondition) {
  std::set<std::string_view> needed;
  for_each_seed(12'000, [&](unsigned seed) {
    FlatSample flat(seed);
    Sample& sample = flat.sample();
    const Claim& claim = sample.claim;
    const verify::Obligation obligation{sample.store,  claim,          {},           claim.process,
                                        claim.formula, Verdict::holds, sample.budget};
    verify::Operands operands(sample.store, claim.process, sample.budget);
    const std::vector proposals{random_proposal(sample, obligation, operands.terms().front())};
    const std::set<std::string_view> unmet = verify::unmet_conditions(obligation, operands, proposals);
    if (unmet.size() > 1 || (!unmet.empty() && needed.contains(*unmet.begin()))) return;
    const bool is_kept = flat.verdict_on(regions::CutSystem(sample.store, operands, proposals).process()) ==
                         flat.verdict_on(claim.process);
    EXPECT_TRUE(is_kept || !unmet.empty());
    if (!is_kept) needed.insert(unmet.begin(), unmet.end());
  });
  EXPECT_THAT(needed,
              testing::UnorderedElementsAre("private", "one_way_out", "finishes", "moves_ignored", "loop_ignored"));
}

// The slow twin of find_exits: whether, without passing `barrier`, some way leads from `from` to a place that stays.
bool gets_round(verify::PlainSystem& table, const std::vector<bool>& is_pinned, Place from, Place barrier) {
  std::vector<Place> found{from};
  for (std::size_t at = 0; at < found.size(); ++at) {
    if (found[at] == barrier) continue;
    if (is_pinned[found[at]]) return true;
    for (const auto& edge : table.edges(found[at])) {
      if (std::ranges::count(found, edge.second) == 0) found.push_back(edge.second);
    }
  }
  return false;
}

TEST(Regions, APlaceStaysOnlyIfNoOtherLiesOnEveryWayOut) {
  int inside = 0;
  for_each_seed(3000, [&](unsigned seed) {
    FlatSample flat(seed);
    Sample& sample = flat.sample();
    verify::PlainSystem table({sample.store, sample.claim, {}, {}, {}, Verdict::holds, sample.budget});
    table.add(verify::Operands(sample.store, sample.claim.process, sample.budget).terms().front());
    const auto is_inert = [&](ActionId action) { return sample.store.actions.label(action).size() > 1; };
    std::vector<bool> is_pinned;
    for (Place place = 0; place < table.explore(); ++place) {
      const auto is_free = [&](const auto& edge) { return is_inert(edge.first); };
      is_pinned.push_back(table.edges(place).empty() || !std::ranges::all_of(table.edges(place), is_free));
    }
    const auto size = static_cast<Place>(is_pinned.size());
    for (Place place = 0; place < size; ++place) {
      if (!gets_round(table, is_pinned, place, size)) return;  // the search then pins a place of its own choice
    }
    const std::vector<Place> exits = regions::find_exits(table, is_inert, true, sample.budget);
    for (Place place = 0; place < size; ++place) {
      std::set<Place> unavoidable;
      for (Place other = 0; other < size; ++other) {
        if (other != place && !gets_round(table, is_pinned, place, other)) unavoidable.insert(other);
      }
      EXPECT_EQ(exits[exits[place]], exits[place]);
      EXPECT_TRUE(unavoidable.empty() ? exits[place] == place : unavoidable.contains(exits[place]));
      inside += unavoidable.empty() ? 0 : 1;
    }
  });
  EXPECT_GT(inside, 500);
}

}  // namespace
}  // namespace ssar
