#include "engine/equiv/observation.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/stack.h"
#include "kernel/print.h"

namespace ssar {
namespace {

// Makes formulas, or their duals.
struct SignedFormulas {
  Store& store;
  bool positive;

  FormulaId all(std::vector<FormulaId> operands) const {
    return positive ? store.formulas.conjunction(std::move(operands)) : store.formulas.disjunction(std::move(operands));
  }
  FormulaId any(std::vector<FormulaId> operands) const {
    return SignedFormulas{store, !positive}.all(std::move(operands));
  }
  FormulaId step(ActionId action, FormulaId then) const {
    const Labels labels = store.actions.only(action);
    return positive ? store.formulas.diamond(labels, then) : store.formulas.box(labels, then);
  }
  FormulaId taus(FormulaId then) const {
    const VariableId variable = store.formulas.declare({}, positive ? Fixpoint::least : Fixpoint::greatest);
    const FormulaId loop = store.formulas.variable(variable);
    store.formulas.define(variable, any({then, step(ActionId::tau, loop)}));
    return loop;
  }
  FormulaId observe(Equivalence logic, ActionId action, std::vector<FormulaId> before, FormulaId after) const {
    if (logic == Equivalence::strong) return step(action, after);
    if (action == ActionId::tau && before.empty()) return taus(after);
    if (logic == Equivalence::weak) return taus(step(action, taus(after)));
    before.push_back(action == ActionId::tau ? any({after, step(action, after)}) : step(action, after));
    return taus(all(std::move(before)));
  }
};

class DistinctionPrinter {
 public:
  DistinctionPrinter(const Actions& actions, const Distinction& distinction, std::size_t max_length)
      : actions_(actions), distinction_(distinction), max_length_(max_length) {}

  std::optional<std::string> print() {
    print_part(distinction_.parts.size() - 1, true);
    return text_.size() <= max_length_ ? std::optional(text_) : std::nullopt;
  }

 private:
  void print_part(std::size_t number, bool outer_sign) {
    guard_stack();
    if (text_.size() > max_length_) return;
    const Observation& part = distinction_.parts[number];
    const bool positive = outer_sign != part.negated;
    const std::string action = print_action(actions_, part.action);
    const bool branching = distinction_.logic == Equivalence::branching;
    if (branching) modality("tau*", positive);
    if (part.before.empty()) {
      if (!branching || part.action != ActionId::tau) modality(action, positive);
      return print_all(part.after, positive);
    }
    text_ += '(';
    for (const std::uint32_t condition : part.before) {
      print_part(condition, positive);
      text_ += positive ? " && " : " || ";
    }
    if (part.action == ActionId::tau) {
      text_ += '(';
      print_all(part.after, positive);
      text_ += positive ? " || " : " && ";
    }
    modality(action, positive);
    print_all(part.after, positive);
    text_ += part.action == ActionId::tau ? "))" : ")";
  }

  void print_all(const std::vector<std::uint32_t>& parts, bool positive) {
    if (parts.empty()) return void(text_ += positive ? "true" : "false");
    const char* separator = parts.size() > 1 ? "(" : "";
    for (const std::uint32_t part : parts) {
      text_ += std::exchange(separator, positive ? " && " : " || ");
      print_part(part, positive);
    }
    if (parts.size() > 1) text_ += ')';
  }

  void modality(const std::string& content, bool positive) {
    const std::size_t brackets = distinction_.logic == Equivalence::weak ? 2 : 1;
    text_.append(brackets, positive ? '<' : '[').append(content).append(brackets, positive ? '>' : ']');
  }

  const Actions& actions_;
  const Distinction& distinction_;
  std::size_t max_length_;
  std::string text_;
};

}  // namespace

FormulaId to_formula(Store& store, const Distinction& distinction) {
  std::vector<std::array<FormulaId, 2>> made;  // the opposite of each part, then the part
  for (const Observation& part : distinction.parts) {
    const auto make = [&](bool positive) {
      const auto formulas_of = [&](const std::vector<std::uint32_t>& numbers) {
        std::vector<FormulaId> formulas;
        formulas.reserve(numbers.size());
        for (const std::uint32_t number : numbers) formulas.push_back(made[number][positive ? 1 : 0]);
        return formulas;
      };
      const SignedFormulas maker{store, positive};
      return maker.observe(distinction.logic, part.action, formulas_of(part.before),
                           maker.all(formulas_of(part.after)));
    };
    made.push_back({make(part.negated), make(!part.negated)});
  }
  return made.back()[1];
}

std::optional<std::string> print_distinction(const Actions& actions, const Distinction& distinction,
                                             std::size_t max_length) {
  return DistinctionPrinter(actions, distinction, max_length).print();
}

std::size_t depth_of(const Distinction& distinction) {
  std::vector<std::size_t> depths;
  for (const Observation& part : distinction.parts) {
    std::size_t below = 0;
    for (const std::uint32_t number : part.before) below = std::max(below, depths[number]);
    for (const std::uint32_t number : part.after) below = std::max(below, depths[number]);
    depths.push_back(below + 1);
  }
  return depths.back();
}

FormulaId after_taus(Store& store, FormulaId then) { return SignedFormulas{store, true}.taus(then); }

}  // namespace ssar
