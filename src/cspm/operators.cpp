// CSP's operators as the kernel's. docs/cspm.md has the table.
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/stack.h"
#include "cspm/translator.h"

namespace ssar::cspm {
namespace {

[[noreturn]] void refuse_empty(const Expr& expr, const char* what) {
  throw InputError(expr.span, fmt::format("this {} ranges over nothing", what), "test for the empty case with `if`");
}

}  // namespace

Translator::Term Translator::translate(const Expr& expr, const Env* env) {
  guard_stack();
  evaluator_.budget().tick();
  place_ = expr.span;
  if (expr.is_timed) throw TooLarge(expr.span, "Timed sections are not supported");
  if (expr.op == Op::let) return translate(expr[0], evaluator_.enter(expr, env));
  if (expr.op == Op::conditional) return translate(expr[evaluator_.holds(expr[0], env) ? 1 : 2], env);
  if (!is_process_operator(expr.op)) return now(evaluator_.expect(Form::process, expr, env));
  if (expr.is_replicated()) return replicated(expr, env);
  if (expr.op == Op::prefix) return prefix(expr, env);
  if (expr.op == Op::guard) return evaluator_.holds(expr[0], env) ? translate(expr[1], env) : Term{};
  if (expr.op == Op::internal) return internal({later(expr[0], env), later(expr[1], env)});
  Terms operands;
  if (expr.op == Op::external && expr.parts.size() == 2) {
    gather(expr, env, operands);
    return external(operands, SetId::empty);
  }
  const Term left = operands.emplace_back(translate(expr[0], env));
  const auto set_at = [&](std::size_t at) {
    return at < expr.parts.size() ? event_set(expr[at], env, operands) : SetId::empty;
  };
  switch (expr.op) {
    case Op::hide: return hidden(left, set_at(1));
    case Op::project: {
      Value* others = evaluator_.difference(evaluator_.events(), evaluator_.expect(Form::set, expr[1], env), expr.span);
      return hidden(left, event_set(others, operands, expr.span));
    }
    case Op::rename:
      return {processes_.rename(relation(expr[1], env, operands), left.id), left.is_silent, left.may_tick};
    case Op::sequence: return sequence(left, later(expr[1], env));
    case Op::exception: return contest(ProcKind::exception, left, {later(expr[1], env)}, set_at(2));
    case Op::timeout: {
      const ProcId then = prefixed(ActionId::tau, later(expr[1], env));
      const ProcId id =
          left.is_silent ? processes_.make({ProcKind::timeout, left.id, then}) : processes_.choice({left.id, then});
      return {id, true, left.may_tick};
    }
    default: break;
  }
  const Term right = operands.emplace_back(translate(expr[1], env));
  sign_ = expr.sign;
  switch (expr.op) {
    case Op::external: return external(operands, set_at(2));
    case Op::interrupt: return contest(ProcKind::interrupt, left, right, set_at(2));
    case Op::alphabetised: return alphabetised(operands, std::array{set_at(2), set_at(3)}).first;
    case Op::linked: return linked(left, right, expr[2], env);
    default: return parallel(operands, with(set_at(2), {tick_}));
  }
}

Translator::Term Translator::replicated(const Expr& expr, const Env* env) {
  std::vector<const Env*> rounds;
  evaluator_.for_each(expr.statements, expr.op == Op::sequence || expr.op == Op::linked ? Form::nil : Form::set, env,
                      [&](const Env* inner) { rounds.push_back(inner); });
  if (rounds.empty()) {
    if (expr.op == Op::internal) refuse_empty(expr, "internal choice");
    if (expr.op == Op::linked) refuse_empty(expr, "linked parallel");
    return expr.op == Op::external ? Term{} : Term{processes_.action(tick_), false, true};
  }
  if (expr.op == Op::internal || expr.op == Op::sequence) {
    if (expr.op == Op::sequence && rounds.size() == 1) return translate(expr[0], rounds.front());
    std::vector<ProcId> parts;
    parts.reserve(rounds.size());
    for (const Env* inner : rounds) parts.push_back(later(expr[0], inner));
    if (expr.op == Op::internal) return internal(parts);
    for (std::size_t at = parts.size() - 1; at > 1; --at) parts[at - 1] = sequence({parts[at - 1]}, parts[at]).id;
    return sequence(translate(expr[0], rounds.front()), parts[1]);
  }
  Terms operands;
  for (const Env* inner : rounds) operands.push_back(translate(expr[0], inner));
  sign_ = expr.sign;
  if (expr.op == Op::linked) {
    Term chain = operands.back();
    for (std::size_t at = operands.size() - 1; at-- > 0;) chain = linked(operands[at], chain, expr[1], rounds[at]);
    return chain;
  }
  if (expr.op == Op::alphabetised) {
    std::vector<SetId> alphabets;
    alphabets.reserve(rounds.size());
    for (const Env* inner : rounds) alphabets.push_back(event_set(expr[1], inner, operands));
    return alphabetised(operands, alphabets).first;
  }
  const SetId shared = expr.parts.size() > 1 ? event_set(expr[1], env, operands) : SetId::empty;
  return expr.op == Op::external ? external(operands, shared) : parallel(operands, with(shared, {tick_}));
}

void Translator::gather(const Expr& expr, const Env* env, Terms& branches) {
  guard_stack();
  if (expr.op != Op::external || expr.is_replicated() || expr.parts.size() > 2) {
    return branches.push_back(translate(expr, env));
  }
  gather(expr[0], env, branches);
  gather(expr[1], env, branches);
}

// Among branches that cannot start with tau, `[]` is the kernel's `+`.
Translator::Term Translator::external(const Terms& branches, SetId shared) {
  Term result;
  std::vector<ProcId> stable;
  Terms others;
  for (const Term& branch : branches) {
    result.may_tick = result.may_tick || branch.may_tick;
    if (branch.is_silent || shared != SetId::empty) {
      others.push_back(branch);
    } else if (branch.id != ProcId::stop) {
      stable.push_back(branch.id);
    }
  }
  if (!stable.empty() || others.empty())
    others.push_back({processes_.choice(std::move(stable)), false, result.may_tick});
  result = others.front();
  for (const Term& other : std::span(others).subspan(1)) result = contest(ProcKind::external, result, other, shared);
  return result;
}

Translator::Term Translator::contest(ProcKind kind, Term left, Term right, SetId set) {
  return {processes_.make({kind, left.id, right.id, index(set)}), left.is_silent || right.is_silent,
          left.may_tick || right.may_tick};
}

Translator::Term Translator::internal(const std::vector<ProcId>& branches) {
  std::vector<ProcId> moves;
  moves.reserve(branches.size());
  for (const ProcId branch : branches) moves.push_back(prefixed(ActionId::tau, branch));
  return {processes_.choice(std::move(moves)), true};
}

Translator::Term Translator::sequence(Term first, ProcId then) {
  if (first.id == processes_.action(tick_)) return {prefixed(ActionId::tau, then), true};
  return {processes_.sequence(processes_.hide(store_.actions.set({tick_}), first.id), then),
          first.is_silent || first.may_tick};
}

Translator::Term Translator::hidden(Term inner, SetId set) {
  return set == SetId::empty ? inner : Term{processes_.hide(set, inner.id), true, inner.may_tick};
}

// As a balanced tree, so that a move rebuilds few operators.
Translator::Term Translator::parallel(std::span<const Term> operands, SetId shared) {
  if (operands.size() == 1) return operands.front();
  const Term left = parallel(operands.first((operands.size() + 1) / 2), shared);
  const Term right = parallel(operands.last(operands.size() / 2), shared);
  const ProcId both = processes_.parallel(left.id, shared, right.id);
  store_.process_places.note(both, sign_);
  return {both, left.is_silent || right.is_silent, left.may_tick && right.may_tick};
}

// With the union of the alphabets.
std::pair<Translator::Term, SetId> Translator::alphabetised(std::span<const Term> operands,
                                                            std::span<const SetId> alphabets) {
  if (operands.size() == 1) {
    Term confined = operands.front();
    confined.id = processes_.only(with(alphabets.front(), {ActionId::tau, tick_}), confined.id);
    store_.process_places.note(confined.id, sign_);
    return {confined, alphabets.front()};
  }
  const std::size_t half = (operands.size() + 1) / 2;
  const auto [left, of_left] = alphabetised(operands.first(half), alphabets.first(half));
  const auto [right, of_right] = alphabetised(operands.subspan(half), alphabets.subspan(half));
  return {parallel(std::array{left, right}, with(store_.actions.intersect(of_left, of_right), {tick_})),
          store_.actions.unite(of_left, of_right)};
}

// Each link is an action that no script can name.
Translator::Term Translator::linked(Term left, Term right, const Expr& links, const Env* env) {
  Renaming of_left;
  Renaming of_right;
  std::vector<ActionId> joints;
  std::array<absl::flat_hash_set<ActionId>, 2> used;
  Actions& actions = store_.actions;
  for (const auto& [one, other] : relation(links, env, {})) {
    if (!used[0].insert(one).second || !used[1].insert(other).second) {
      throw InputError(
          links.span, fmt::format("`{} <-> {}` links an event a second time", actions.label(one), actions.label(other)),
          "link each event of a side once");
    }
    joints.push_back(actions.make(actions.label(one) + "<->" + actions.label(other)));
    of_left.emplace_back(one, joints.back());
    of_right.emplace_back(other, joints.back());
  }
  left.id = processes_.rename(std::move(of_left), left.id);
  right.id = processes_.rename(std::move(of_right), right.id);
  const SetId shared = actions.set(std::move(joints));
  return hidden(parallel(std::array{left, right}, with(shared, {tick_})), shared);
}

// A pair of channels stands for the pairs of their events with equal fields.
Renaming Translator::relation(const Expr& pairs, const Env* env, std::span<const Term> operand) {
  Renaming result;
  evaluator_.for_each(pairs.statements, Form::set, env, [&](const Env* inner) {
    for (std::size_t at = 0; at < pairs.parts.size(); at += 2) {
      Value* from = evaluator_.ground(pairs[at], inner);
      Value* to = evaluator_.ground(pairs[at + 1], inner);
      for (Value* const& whole : events_in(evaluator_.completions(from, pairs[at].span), operand, pairs[at].span)) {
        evaluator_.budget().tick();
        const ActionId source = event(whole, pairs[at].span);
        Value* image = evaluator_.dot(atoms_of(to), atoms_of(whole).subspan(atoms_of(from).size()), pairs[at + 1].span);
        result.emplace_back(source, event(image, pairs[at + 1].span));
      }
    }
  });
  std::ranges::sort(result);
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return result;
}

}  // namespace ssar::cspm
