#include "replay/component_values.h"

#include "base/stack.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"
#include "syntax/tree.h"

namespace ssar {
namespace {

// Those of `Cell(1,[2,3])`.
std::vector<std::string> arguments_in_name(std::string_view name) {
  std::vector<std::string> arguments;
  int depth = 0;
  for (const char letter : name) {
    if (letter == ')' || letter == ']' || letter == '}') --depth;
    const bool starts_one = (depth == 0 && letter == '(') || (depth == 1 && letter == ',');
    if (starts_one) arguments.emplace_back();
    if (!starts_one && depth > 0 && !arguments.empty()) arguments.back() += letter;
    if (letter == '(' || letter == '[' || letter == '{') ++depth;
  }
  return arguments;
}

}  // namespace

ComponentValues::ComponentValues(const Specification& specification, Rules& rules, ProcId process)
    : rules_(rules), store_(rules.store()) {
  if (!specification.syntax) return;
  for (const Declaration& declaration : specification.syntax->declarations) {
    if (declaration.sort != Sort::process) continue;
    std::vector<std::string>& names = parameters_[declaration.span];
    for (const Node* parameter : declaration.parameters) names.push_back(parameter->text);
  }
  const Processes& processes = store_.processes;
  for (const ProcId term : ListedTerms{processes}.under(process)) {
    if (processes[term].kind != ProcKind::call || processes.is_on_demand(term) ||
        !parameters_.contains(processes.called(term).span))
      continue;
    // A name for another call says less than that call does.
    if (processes[processes.body(term)].kind != ProcKind::call) calls_.try_emplace(rules.normal(term), term);
  }
}

std::vector<ComponentState> ComponentValues::of(ProcId state) {
  std::vector<ComponentState> components;
  add(state, components);
  return components;
}

void ComponentValues::add(ProcId term, std::vector<ComponentState>& components) {
  constexpr std::size_t kLongestTerm = 120;
  guard_stack();
  rules_.budget().tick();
  const Processes& processes = store_.processes;
  const Proc node = processes[term];
  const bool starts_with_one =
      node.kind == ProcKind::sequence && (processes[node.left].is_static() || processes.is_kept(node.left) ||
                                          (calls_.contains(node.left) && !calls_.contains(term)));
  if (node.is_static() || starts_with_one) {
    add(node.left, components);
    if (node.is_composition()) add(node.right, components);
    return;
  }
  const auto named = calls_.find(term);
  const ProcId call =
      node.kind == ProcKind::call || named == calls_.end() || term <= ProcId::stop ? term : named->second;
  const auto names =
      processes[call].kind == ProcKind::call ? parameters_.find(processes.called(call).span) : parameters_.end();
  if (names == parameters_.end()) return components.push_back({show_process(store_, term, kLongestTerm)});
  const std::string& name = processes.called(call).name;
  ComponentState& component = components.emplace_back(ComponentState{name.substr(0, name.find('('))});
  const std::vector<std::string> arguments = arguments_in_name(name);
  for (std::size_t at = 0; at < std::min(arguments.size(), names->second.size()); ++at)
    component.values.emplace_back(names->second[at], arguments[at]);
}

}  // namespace ssar
