#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <string>

#include "base/diagnostic.h"
#include "kernel/csp_operators.h"
#include "kernel/on_demand.h"
#include "kernel/refine/body.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

// The actions that a step may not touch. No legal step adds to them or takes from them, so one look at the unrefined
// process serves a whole row of substitutions.
class Obstacles {
 public:
  Obstacles(Store& store, ProcId process) : store_(store) {
    std::vector<ProcId> product_operands;
    for (const ProcId id : subterms(store.processes, process)) {
      const Proc node = store.processes[id];
      note(node);
      if (node.kind == ProcKind::product) product_operands.insert(product_operands.end(), {node.left, node.right});
    }
    has_product_ = !product_operands.empty();
    note_product_operands(std::move(product_operands));
  }

  void require_legal(const Step& step, Budget& budget) const {
    const std::string& name = store_.actions.label(step.action);
    const Span action_place = place_of_action(step);
    if (step.action == ActionId::tau) {
      throw InputError(action_place, "tau cannot be refined", "give the action a name, refine that, and hide it");
    }
    if (const auto reason = objection(step.action)) {
      throw InputError(action_place, fmt::format("{} cannot be refined: {}", name, reason->cause), reason->help);
    }
    if (in_product_.contains(step.action)) {
      throw InputError(action_place, fmt::format("{} cannot be refined: it is in an operand of a product", name),
                       "refine the operand itself, as in P[a ~> Q] >< R");
    }
    for (const ActionId action : body_actions(store_.processes, step.body, budget)) {
      if (action == ActionId::tau) {
        throw InputError(place_in_body(store_, step, action), "tau cannot occur in the body of a refinement",
                         "give the action a name, and hide it around the refined process");
      }
      if (const auto reason = objection(action)) {
        throw InputError(
            place_in_body(store_, step, action),
            fmt::format("{} cannot occur in the body of {}: {}", store_.actions.label(action), name, reason->cause),
            "use another action in the body");
      }
    }
  }

 private:
  struct Objection {
    std::string cause;
    const char* help;
  };

  void note(Proc node) {
    const Processes& processes = store_.processes;
    switch (node.kind) {
      case ProcKind::action: return note_mention(node.action());
      case ProcKind::rename:
        for (const auto& [from, to] : processes[node.renaming()]) {
          named_by_.try_emplace(plain(from), "rename");
          named_by_.try_emplace(plain(to), "rename");
        }
        return;
      case ProcKind::hole:
        for (const ActionId action : store_.actions.members(processes[node.hole()].alphabet)) {
          note_mention(action);
          holes_.try_emplace(action, node.hole());
        }
        return;
      case ProcKind::parallel:
      case ProcKind::hide:
      case ProcKind::restrict:
      case ProcKind::only: return note_set(node);
      case ProcKind::done:
      case ProcKind::stop:
      case ProcKind::call:
      case ProcKind::choice:
      case ProcKind::sequence:
      case ProcKind::ccs:
      case ProcKind::product:
      // No step at all is legal on a process with one of these.
      case ProcKind::external:
      case ProcKind::interrupt:
      case ProcKind::timeout:
      case ProcKind::exception:
      case ProcKind::prioritise:
      case ProcKind::chase: return;
    }
  }

  void note_set(Proc node) {
    if (!sets_.insert({node.kind, node.set()}).second) return;
    for (const ActionId action : store_.actions.members(node.set())) {
      if (has_refinable_set(node)) {
        note_mention(action);
      } else {
        named_by_.try_emplace(plain(action), node.op().spelling);
      }
    }
  }

  void note_mention(ActionId action) {
    if (store_.actions[action].is_co) with_co_action_.insert(plain(action));
  }

  void note_product_operands(std::vector<ProcId> pending) {
    absl::flat_hash_set<ProcId> seen;
    while (!pending.empty()) {
      const ProcId id = pending.back();
      pending.pop_back();
      if (!seen.insert(id).second) continue;
      const Proc node = store_.processes[id];
      if (node.kind == ProcKind::action) in_product_.insert(node.action());
      if (has_refinable_set(node)) {
        for (const ActionId action : store_.actions.members(node.set())) in_product_.insert(action);
      }
      for (const ProcId child : store_.processes.children(id)) pending.push_back(child);
    }
  }

  ActionId plain(ActionId action) { return store_.actions[action].is_co ? store_.actions.co(action) : action; }

  std::optional<Objection> objection(ActionId action) const {
    constexpr const char* kUseSets = "synchronise with ||{…}, whose set is refined with the action";
    const Action& about = store_.actions[action];
    if (about.is_co) return Objection{"it is a co-action", kUseSets};
    if (about.pair || (has_product_ && about.label.starts_with('('))) {
      return Objection{"it is an action of a product", "refine an operand of the product"};
    }
    if (with_co_action_.contains(action)) {
      return Objection{fmt::format("its co-action '{} is in the process", about.label), kUseSets};
    }
    if (const auto hole = holes_.find(action); hole != holes_.end()) {
      return Objection{fmt::format("it is in the set of the hole {}", store_.processes[hole->second].name),
                       "list the actions of the body in the hole's set, and leave the step out"};
    }
    if (const auto named = named_by_.find(action); named != named_by_.end()) {
      return Objection{fmt::format("it is named by `{}` in the process", named->second),
                       "refine the operand of that operator, and name the actions of the body there. CSPM's "
                       "alphabetised and linked parallels stand for `only` and `rename`"};
    }
    return std::nullopt;
  }

  Store& store_;
  bool has_product_ = false;
  absl::flat_hash_set<std::pair<ProcKind, SetId>> sets_;
  absl::flat_hash_set<ActionId> with_co_action_;
  absl::flat_hash_set<ActionId> in_product_;
  absl::flat_hash_map<ActionId, HoleId> holes_;
  absl::flat_hash_map<ActionId, std::string_view> named_by_;
};

}  // namespace

void require_legal_steps(Store& store, ProcId process, std::span<const Step> steps) {
  Budget budget;
  for (const auto row : rows_of_one_kind(steps)) {
    if (const auto term = find_csp_operator(store, process)) {
      throw InputError(
          row.front().span,
          fmt::format("a step cannot refine a process with CSP's operator `{}`", store.processes[*term].op().spelling),
          "no rule says what a step means under that operator; make the change in the script, and compare the two "
          "processes");
    }
    if (!row.front().replaces()) {
      const Obstacles obstacles(store, outline(store, process));
      for (const Step& step : row) obstacles.require_legal(step, budget);
    }
    if (&row.back() != &steps.back()) process = refine_process(store, process, row, budget);
  }
}

}  // namespace ssar
