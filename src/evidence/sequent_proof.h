#pragma once

#include <array>
#include <map>
#include <set>
#include <vector>

#include "kernel/open_rules.h"

// Cyclic proofs in the calculus of Dam and Gurov, "Compositional Verification of CCS Processes". docs/sequents.md
// states the rules.
namespace ssar::sequent {

// An ordinal variable. Those of one sequent are numbered from 0.
using Ordinal = std::size_t;

// A property assertion. A negated one stands to the right of the turnstile.
struct Fact {
  ProcId term = ProcId::done;
  FormulaId formula = FormulaId::truth;
  bool negated = false;
  std::map<FormulaId, Ordinal> indices;  // the fixed points that stand for their approximants

  auto operator<=>(const Fact&) const = default;
};

// Valid when no processes and ordinals make all of it true.
struct Sequent {
  std::vector<Fact> facts;
  std::size_t ordinals = 0;
  std::set<std::pair<Ordinal, Ordinal>> less;

  auto operator<=>(const Sequent&) const = default;
};

// The premise that a rule leaves follows from this node, by substitution and weakening.
struct Link {
  std::size_t node = 0;
  Replacements terms;             // from the node's variables
  std::vector<Ordinal> ordinals;  // for each of the node's ordinals
  std::set<Transition> moves;     // for the reader only: what the premise assumes of the holes
};

enum class Rule {
  axiom,   // two facts that contradict each other
  logic,   // one fact: a constant, a junction, a fixed point or `terminated`
  step,    // any number of diamonds: a premise for each choice of their moves, with the boxes pushed along
  cut,     // on each of `cuts` in turn; with none, a plain weakening
  unfold,  // replaces `call` by its body
};

// As a certificate spells the values of Rule.
inline constexpr std::array<std::string_view, 5> kRuleNames = {"axiom", "logic", "step", "cut", "unfold"};

// As it spells the values of FormulaKind, in a formula that the search has guessed.
inline constexpr std::array<std::string_view, 9> kFormulaKindNames = {
    "true", "false", "terminated", "!terminated", "and", "or", "diamond", "box", "fixpoint"};

struct Inference {
  Rule rule = Rule::cut;
  std::vector<std::size_t> principal;  // positions among the facts
  Ordinal smaller = 0;                 // at which an approximant of a greatest fixed point is unfolded
  std::vector<Fact> cuts;
  ProcId call = ProcId::done;
};

struct Node {
  Sequent sequent;
  Inference inference;
  std::vector<Link> premises;
};

struct Proof {
  ProcessVariables variables;
  std::vector<Node> nodes;
  Link root;  // from the claim
};

// A finite process for a hole. State 0 is the initial one.
struct Instance {
  struct State {
    std::vector<std::pair<ActionId, std::size_t>> moves;
    bool terminated = false;  // counts only without moves

    auto operator<=>(const State&) const = default;
  };
  std::vector<State> states;

  auto operator<=>(const Instance&) const = default;
};

// The instance as a term whose definitions are called `name`, `name`_1, …
ProcId as_process(Store& store, const Instance& instance, const std::string& name);

}  // namespace ssar::sequent
