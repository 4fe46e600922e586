#include "exchange/mcrl2_terms.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include "base/assertion.h"
#include "kernel/alphabet.h"
#include "kernel/csp_operators.h"
#include "kernel/synchronisation.h"

namespace ssar {
namespace {

// A relabelling is an operator whose right operand is Done. The action 1 is `idle`.
constexpr const char* kTransitionRules =
    R"(% Recursion through an operator or the left of a sequence: such a component's state is a term.
sort Term = struct Done | Stop | Do(Nat) | Call(Nat) | Alt(Term, Term) | Seq(Term, Term) | Op(Nat, Term, Term);
     Rule = struct Way(Nat, Nat, Nat);
map Body: Nat -> Term;
    Ways: Nat -> List(Rule);
    Absorbs: Nat -> Bool;
    Ended: Term -> Bool;
    IsOp: Nat # Term -> Bool;
    After, Side: Nat # Term -> List(Term);
    Then: List(Term) # Term -> List(Term);
    Apply: Nat # List(Rule) # Nat # Term # Term -> List(Term);
    Pairs: Nat # List(Term) # List(Term) -> List(Term);
var A, B, C, D, O: Nat;
    L, R: Term;
    Ls, Rs: List(Term);
    Ws: List(Rule);
eqn Ended(Done) = true;
    Ended(Stop) = false;
    Ended(Do(A)) = false;
    Ended(Call(A)) = Ended(Body(A));
    Ended(Alt(L, R)) = if(Ended(L), Ended(R), false);
    Ended(Seq(L, R)) = if(Ended(L), Ended(R), false);
    Ended(Op(O, L, R)) = if(Ended(L), Ended(R), false);
    After(A, Done) = [];
    After(A, Stop) = [];
    After(A, Do(B)) = if(A == B, [Done], []);
    After(A, Call(B)) = After(A, Body(B));
    After(A, Alt(L, R)) = After(A, L) ++ After(A, R);
    After(A, Seq(L, R)) = if(Ended(L), After(A, R), Then(After(A, L), R));
    After(A, Op(O, L, R)) = Apply(A, Ways(O), O, L, R);
    Then([], R) = [];
    Then(L |> Ls, R) = if(Ended(L), R, Seq(L, R)) |> Then(Ls, R);
    Side(A, L) = if(A == 1, [L], After(A, L));
    Apply(A, [], O, L, R) = [];
    Apply(A, Way(B, C, D) |> Ws, O, L, R) = if(A == D, Pairs(O, Side(B, L), Side(C, R)), []) ++ Apply(A, Ws, O, L, R);
    Pairs(O, [], Rs) = [];
    Pairs(O, Ls, []) = [];
    Pairs(O, L |> Ls, R |> Rs) =
      (if(Absorbs(O) && IsOp(O, L), L, Op(O, L, R)) |> Pairs(O, [L], Rs)) ++ Pairs(O, Ls, R |> Rs);
    IsOp(O, Done) = false;
    IsOp(O, Stop) = false;
    IsOp(O, Do(A)) = false;
    IsOp(O, Call(A)) = false;
    IsOp(O, Alt(L, R)) = false;
    IsOp(O, Seq(L, R)) = false;
    IsOp(O, Op(A, L, R)) = O == A;
)";
static_assert(index(ActionId::idle) == 1);

}  // namespace

std::string TermInterpreter::term(ProcId process) {
  if (process <= ProcId::stop) return process == ProcId::done ? "Done" : "Stop";
  const Proc node = store_.processes[process];
  if (node.kind == ProcKind::action) return fmt::format("Do({})", index(node.action()));
  const auto [entry, is_new] = numbers_.try_emplace(process, named_.size());
  if (is_new) named_.push_back(process);
  return fmt::format("Call({})", entry->second);
}

std::string TermInterpreter::alternatives(std::span<const ProcId> branches) {
  if (branches.size() == 1) return term(branches.front());
  const std::string first = alternatives(branches.first(branches.size() / 2));
  return fmt::format("Alt({}, {})", first, alternatives(branches.subspan(branches.size() / 2)));
}

std::string TermInterpreter::unfolded(ProcId process) {
  const Proc node = store_.processes[process];
  switch (node.form()) {
    case ProcForm::call: return term(store_.processes.body(process));
    case ProcForm::choice: return alternatives(store_.processes.branches(process));
    case ProcForm::inert:
    case ProcForm::action:
    case ProcForm::hole: SSAR_FAIL("a term without operands was given a name");
    case ProcForm::contest:
    case ProcForm::priority: refuse_csp_operator("the export", node);
    case ProcForm::sequence:
    case ProcForm::composition:
    case ProcForm::relabelling: break;
  }
  const std::string left = term(node.left);
  if (node.kind == ProcKind::sequence) return fmt::format("Seq({}, {})", left, term(node.right));
  OperatorUse& entry = operators_.try_emplace({node.kind, node.detail}, OperatorUse{operators_.size()}).first->second;
  entry.left.push_back(node.left);
  entry.right.push_back(node.right);
  return fmt::format("Op({}, {}, {})", entry.number, left, term(node.right));
}

// Hiding or blocking one set twice is doing it once, which keeps recursion through such an operator finite.
std::string TermInterpreter::operator_equations(Proc node, const OperatorUse& entry) {
  const auto actions_of = [&](const std::vector<ProcId>& operands) {
    return store_.actions.members(alphabet(store_, store_.processes.choice(operands)));
  };
  std::vector<std::string> ways;
  for (const JointMove& move : joint_moves(store_, node, actions_of(entry.left), actions_of(entry.right))) {
    ways.push_back(fmt::format("Way({}, {}, {})", index(move.left), index(move.right), index(move.shown)));
  }
  return fmt::format("    Ways({0}) = [{1}];\n    Absorbs({0}) = {2};\n", entry.number, absl::StrJoin(ways, ", "),
                     node.op().is(Operator::idempotent));
}

std::string TermInterpreter::declarations(Budget& budget) {
  if (named_.empty()) return {};
  std::string text = kTransitionRules;
  for (std::size_t number = 0; number < named_.size(); ++number) {
    budget.tick();
    text += fmt::format("    Body({}) = {};\n", number, unfolded(named_[number]));
  }
  for (const auto& [key, entry] : operators_)
    text += operator_equations({.kind = key.first, .detail = key.second}, entry);
  return text + '\n';
}

}  // namespace ssar
