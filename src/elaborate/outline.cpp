#include "elaborate/outline.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/stack.h"
#include "elaborate/guesses.h"
#include "elaborate/processes.h"
#include "elaborate/scripts.h"
#include "kernel/breadth_first.h"
#include "kernel/refine/body.h"
#include "kernel/refine/replacement.h"

namespace ssar {
namespace {

// An unknown argument, in the name of a definition. The copies that a step makes keep it.
constexpr std::string_view kUnknownArgument = "…";
// A group with at most so many instances keeps all its arguments, and so has an exact outline.
constexpr std::size_t kFewInstances = 1000;

}  // namespace

class Outlines::Walk {
 public:
  Walk(Outlines& outlines, Loading& loading)
      : outlines_(outlines),
        loading_(loading),
        processes_(loading.store().processes),
        values_(outlines.workshop_.values),
        possible_(outlines.possible_),
        patterns_(loading, values_) {}

  ProcId run(const Instance& instance) {
    const ProcId result = define(instance);
    settle();
    return result;
  }

 private:
  // An operator whose set depends on alphabets, which grow while the definitions under it are being made.
  struct Unsettled {
    DefinitionId definition;
    const Node* node;
    Frame frame;
    std::vector<ProcId> operands;
  };

  ProcId define(Instance instance) {
    const Declaration& declaration = *instance.first;
    Frame& frame = instance.second;
    const bool keeps_all = outlines_.workshop_.census.bound(declaration) <= kFewInstances;
    const std::vector<bool>& is_fixed = outlines_.workshop_.graph[declaration].is_fixed;
    for (std::size_t at = 0; at < frame.size(); ++at) {
      if (PossibleValues::is_unknown(frame[at]) || !(keeps_all || is_fixed[at]))
        frame[at] = possible_.unknown(&(*declaration.parameters[at])[0]);
    }
    if (const auto known = outlines_.known_.find(instance); known != outlines_.known_.end()) return known->second;
    std::string name = declaration.name;
    for (std::size_t at = 0; at < frame.size(); ++at)
      name.append(at == 0 ? "(" : ",")
          .append(PossibleValues::is_unknown(frame[at]) ? kUnknownArgument : values_.print(frame[at]));
    const DefinitionId definition = processes_.declare(frame.empty() ? name : name + ")", declaration.span);
    outlines_.known_.emplace(instance, processes_.call(definition));
    open_.push_back(&declaration);
    processes_.define(definition, process(*declaration.body, frame));
    open_.pop_back();
    return processes_.call(definition);
  }

  // No run gets past a bad value, so what lies behind it has no leaves. An instance loses those beside it too.
  ProcId process(const Node& node, Frame& frame) {
    guard_stack();
    loading_.budget.tick();
    const std::size_t size = frame.size();
    ProcId result = ProcId::stop;
    try {
      result = translate(node, frame);
    } catch (const data::ValueError&) {
      result = guess(node, {});
    }
    frame.resize(size);
    return result;
  }

  ProcId translate(const Node& node, Frame& frame) {
    std::vector<ProcId> parts;
    switch (node.kind) {
      case NodeKind::done: return ProcId::done;
      case NodeKind::stop: return ProcId::stop;
      case NodeKind::file:
        if (node.number < 0) refuse_script_on_demand(node);
        return id_at<ProcId>(static_cast<std::size_t>(node.number));
      case NodeKind::action:
      case NodeKind::label:
      case NodeKind::co: return leaves(node, frame);
      case NodeKind::use: return call(node, frame);
      case NodeKind::local:
        return id_at<ProcId>(static_cast<std::size_t>(frame[static_cast<std::size_t>(node.number)].as_small()));
      case NodeKind::fix: {
        const DefinitionId definition = processes_.declare(node.text, node.span);
        frame.push_back(Value::small(index(processes_.call(definition))));
        processes_.define(definition, process(node[0], frame));
        return processes_.call(definition);
      }
      case NodeKind::condition:
      case NodeKind::match: return branches(node, frame);
      case NodeKind::sum:
        if (bind(node[0].children, frame, [&] { parts.push_back(process(node[1], frame)); })) break;
        return guess(node, std::move(parts));
      case NodeKind::sequence:
      case NodeKind::choice:
        for (const Node* part : node.children) parts.push_back(process(*part, frame));
        break;
      case NodeKind::refine: return refinement(node, frame);
      default: return operation(node, frame);
    }
    if (node.kind == NodeKind::sequence) return join_in_sequence(processes_, parts);
    // A call in a choice is no component, even if it is the only branch that can move.
    const bool has_several = parts.size() > 1;
    const ProcId result = any_of(std::move(parts));
    const bool looks_like_component = processes_[result].kind == ProcKind::call || holds_components(processes_[result]);
    return has_several && looks_like_component ? processes_.choice({result, ProcId::stop}) : result;
  }

  // What each instance has only some of. The call marks it for the operators around it, which see no other sign.
  ProcId guess(const Node& node, std::vector<ProcId> branches) {
    const DefinitionId mark =
        processes_.declare(fmt::format("{}({})", open_.back()->name, kUnknownArgument), node.span);
    processes_.define(mark, any_of(std::move(branches)));
    return processes_.call(mark);
  }

  ProcId any_of(std::vector<ProcId> branches) {
    absl::flat_hash_set<ProcId> seen{ProcId::stop};
    std::erase_if(branches, [&](ProcId branch) { return !seen.insert(branch).second; });
    return processes_.choice(std::move(branches));
  }

  ProcId call(const Node& use, const Frame& frame) {
    Instance instance{use.target, {}};
    for (std::size_t at = 0; at < use.size(); ++at) {
      const bool is_known = possible_.is_known(use[at], frame);
      instance.second.push_back(is_known ? values_.value(use[at], frame) : variable_value(0));
      if (is_known && possible_.is_known(*use.target->parameters[at], instance.second))
        values_.require_argument(values_.compiler().function(*use.target), at, instance.second, use[at].span);
    }
    return define(std::move(instance));
  }

  ProcId branches(const Node& node, Frame& frame) {
    const auto has_known_pattern = [&](const Node* arm) { return possible_.is_known((*arm)[0], frame); };
    const auto rest = std::span(node.children).subspan(1);
    if (possible_.is_known(node[0], frame) &&
        (node.kind == NodeKind::condition || std::ranges::all_of(rest, has_known_pattern)))
      return process(values_.select(node, frame), frame);
    std::vector<ProcId> parts;
    for (const Node* branch : rest) {
      const std::size_t size = frame.size();
      if (node.kind == NodeKind::match) possible_.bind_unknown((*branch)[0], possible_.bound(node[0], frame), frame);
      parts.push_back(process(node.kind == NodeKind::match ? (*branch)[1] : *branch, frame));
      frame.resize(size);
    }
    return guess(node, std::move(parts));
  }

  // A binder over an unknown domain is visited once, with an unknown value. Returns whether all visits are sure.
  bool bind(std::span<Node* const> binders, Frame& frame, absl::FunctionRef<void()> visit) {
    guard_stack();
    if (binders.empty() || binders.front()->kind != NodeKind::binder) {
      const bool is_sure = binders.empty() || possible_.is_known(*binders.front(), frame);
      if (binders.empty() || !is_sure || values_.holds(*binders.front(), frame)) visit();
      return is_sure;
    }
    const Node& domain = (*binders.front())[0];
    bool is_sure = possible_.is_known(domain, frame);
    // A bad value in one visit must not cost the others their leaves.
    const auto go_on = [&] {
      const std::size_t size = frame.size();
      try {
        is_sure = bind(binders.subspan(1), frame, visit) && is_sure;
      } catch (const data::ValueError&) {
        frame.resize(size);
      }
    };
    if (is_sure) {
      values_.bind_each(binders.first(1), frame, go_on, true);
    } else {
      frame.push_back(possible_.unknown(possible_.bound_of_domain(domain, frame)));
      go_on();
      frame.pop_back();
    }
    return is_sure;
  }

  std::optional<std::vector<std::vector<std::string>>> possible_arguments(const Node& action, const Frame& frame) {
    std::vector<std::vector<std::string>> rows(1);
    for (std::size_t at = 0; at < action.size(); ++at) {
      const Node* type = action.target == nullptr ? nullptr : &(*action.target->parameters[at])[0];
      std::optional<std::vector<Value>> own = possible_.of(action[at], frame);
      if (!own) own = possible_.of_domain(type);
      if (own) std::erase_if(*own, [&](Value value) { return type != nullptr && !values_.contains(*type, value, {}); });
      if (!own || rows.size() * own->size() > kMostPossibleValues) return std::nullopt;
      for (const std::vector<std::string>& row : std::exchange(rows, {})) {
        for (const Value value : *own) rows.emplace_back(row).push_back(values_.print(value));
      }
    }
    return rows;
  }

  ProcId leaves(const Node& node, const Frame& frame) {
    Actions& actions = loading_.store().actions;
    const Node& plain = node.kind == NodeKind::co ? node[0] : node;
    std::vector<ActionId> found;
    const bool is_known = possible_.is_known(node, frame);
    if (is_known) {
      found.push_back(patterns_.performed(node, frame));
    } else if (auto rows = possible_arguments(plain, frame)) {
      for (std::vector<std::string>& row : *rows) {
        loading_.budget.tick();
        const ActionId action = actions.make(plain.text, std::move(row));
        found.push_back(node.kind == NodeKind::co ? actions.co(action) : action);
      }
    } else {
      outlines_.open_.insert(&node);
      if (const auto seen = outlines_.seen_.find(&node); seen != outlines_.seen_.end()) {
        for (const std::string& label : seen->second) found.push_back(actions.from_label(label));
      }
    }
    std::vector<ProcId> parts;
    parts.reserve(found.size());
    for (const ActionId action : found)
      loading_.store().process_places.note(parts.emplace_back(processes_.action(action)), node.span);
    return is_known ? parts.front() : guess(node, std::move(parts));
  }

  // One case for each choice of the unknown values that these parts of an operator read.
  ProcId for_each_case(const Node& parts, const Frame& frame, absl::FunctionRef<ProcId(Frame&)> make) {
    std::vector<ProcId> cases;
    const auto add = [&](Frame& complete) {
      try {
        cases.push_back(make(complete));
      } catch (const data::ValueError&) {
        cases.push_back(ProcId::stop);
      }
    };
    if (possible_.for_each_completion(parts, frame, add))
      return cases.size() == 1 ? cases.front() : guess(parts, std::move(cases));
    throw InputError(parts.span,
                     "this depends on values that are not known before the search, in a process that is made on demand",
                     "give those parameters small domains, or apply it from outside the recursion");
  }

  ProcId refinement(const Node& node, Frame& frame) {
    const std::size_t first_unsettled = unsettled_.size();
    for_each_node(node[0], [&](const Node& part) {
      const bool is_outer_loop = part.kind == NodeKind::local && part.binder->kind == NodeKind::fix &&
                                 std::cmp_less(part.number, frame.size());
      if (!is_outer_loop &&
          !(part.kind == NodeKind::use && part.target->sort == Sort::process &&
            outlines_.workshop_.graph[*part.target].group == outlines_.workshop_.graph[*open_.back()].group)) {
        return;
      }
      throw InputError(
          node.head,
          fmt::format("a process cannot call itself from inside a refinement, as this one does through `{}`",
                      part.text),
          "refine the whole process from outside, as in `proc Refined = P[a ~> Q]`");
    });
    const ProcId operand = process(node[0], frame);
    settle(first_unsettled);
    ProcessElaborator bodies(loading_, values_);
    return for_each_case(node[1], frame, [&](Frame& complete) {
      std::vector<Step> steps;
      bodies.steps().append(node[1], complete, steps, bodies.steps().leaves_of(operand));
      for (const Step& step : steps) outlines_.refined_.push_back(step.action);
      if (has_replacement(steps) && !(possible_.is_known(node[0], frame) && shows_components(operand, steps))) {
        throw NeedsListing(
            node[1].span,
            "which components this replaces is not known before the search, in a process that is made on demand",
            "give its parameters small domains, or apply the step from outside the recursion");
      }
      // A new component may be on demand itself.
      return outline(loading_.store(), bodies.steps().refine(operand, steps));
    });
  }

  // Otherwise a replacement might miss a component here that it finds in an instance, and the outline lack its leaves.
  bool shows_components(ProcId operand, std::span<const Step> steps) const {
    std::set<Span> doubtful;
    for (const Declaration& declaration : loading_.program.declarations) {
      if (declaration.sort == Sort::process && outlines_.workshop_.graph[declaration].may_be_other)
        doubtful.insert(declaration.span);
    }
    for (const Step& step : steps) {
      if (step.component) doubtful.insert(step.component->declared);
    }
    return std::ranges::none_of(parts_of_network(processes_, operand), [&](ProcId part) {
      return is_guess(processes_, part) &&
             (doubtful.contains(processes_.called(part).span) || parts_of_network(processes_, part).size() > 2);
    });
  }

  // Any number of copies is outlined by two, as those are side by side already.
  ProcId operation(const Node& node, Frame& frame) {
    std::vector<ProcId> operands;
    if (node.kind != NodeKind::indexed) {
      for (const Node* part : subprocesses(node)) operands.push_back(process(*part, frame));
    } else if (!bind(node[1].children, frame, [&] { operands.push_back(process(node[2], frame)); })) {
      if (node[0].kind == NodeKind::product || node[0].kind == NodeKind::common) {
        throw InputError(node[1].span, "the number of these operands is not known before the search",
                         "`><` and `||*` need all their operands; use a domain that does not change, or `||{…}`");
      }
      operands.assign(2, guess(node, std::exchange(operands, {})));
    }
    Node*& signs = signs_[&node];
    if (signs == nullptr) {
      signs = pool_.make(NodeKind::list, node.head);
      for (std::size_t at = node.kind == NodeKind::chain ? 1 : 0; at < (node.kind == NodeKind::chain ? node.size() : 1);
           at += 2)
        signs->children.push_back(node.children[at]);
    }
    return for_each_case(*signs, frame, [&](Frame& complete) {
      const Applied applied = apply_operator(loading_, values_, node, complete, operands);
      if (!applied.used_alphabet) return applied.process;
      const DefinitionId definition = processes_.declare("(operator)", node.span);
      processes_.define(definition, applied.process);
      unsettled_.push_back({definition, &node, complete, operands});
      return processes_.call(definition);
    });
  }

  void settle(std::size_t first = 0) {
    constexpr std::size_t kMaxRounds = 100;
    for (std::size_t round = 0;; ++round) {
      const Node* changed = nullptr;
      for (Unsettled& entry : std::span(unsettled_).subspan(first)) {
        const ProcId body = apply_operator(loading_, values_, *entry.node, entry.frame, entry.operands).process;
        if (body != processes_[entry.definition].body) changed = entry.node;
        processes_.define(entry.definition, body);
      }
      if (changed == nullptr) return;
      if (round == kMaxRounds) refuse_unsettled_set(*changed);
    }
  }

  Outlines& outlines_;
  Loading& loading_;
  Processes& processes_;
  Evaluator& values_;
  PossibleValues& possible_;
  Patterns patterns_;
  std::vector<Unsettled> unsettled_;
  std::vector<const Declaration*> open_;
  NodePool& pool_ = outlines_.pool_;
  absl::flat_hash_map<const Node*, Node*>& signs_ = outlines_.signs_;
};

ProcId Outlines::of(Loading& loading, const Instance& instance) {
  try {
    const std::size_t earlier = loading.guesses != nullptr ? loading.guesses->size() : 0;
    const ProcId result = Walk(*this, loading).run(instance);
    if (loading.guesses != nullptr) loading.guesses->make_strict_from(earlier);
    return result;
  } catch (...) {
    // Some definitions have no body.
    forget();
    throw;
  }
}

bool Outlines::may_lack(std::string_view name) const {
  return std::ranges::any_of(
      open_, [&](const Node* leaf) { return (leaf->kind == NodeKind::co ? (*leaf)[0] : *leaf).text == name; });
}

bool is_guess(const Processes& processes, ProcId term) {
  if (processes[term].kind != ProcKind::call) return false;
  const std::string& name = processes.called(term).name;
  return !name.starts_with('(') && name.find(kUnknownArgument) != std::string::npos;
}

std::optional<ProcId> find_guess(Store& store, ProcId term) {
  for (const ProcId part : subterms_with_outlines(store, term)) {
    if (is_guess(store.processes, part)) return part;
  }
  return std::nullopt;
}

}  // namespace ssar
