#include <absl/container/flat_hash_map.h>
#include <absl/strings/ascii.h>

#include <algorithm>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/print.h"
#include "kernel/text_sink.h"

namespace ssar {
namespace {

bool is_closed_operator(FormulaKind kind) { return kind >= FormulaKind::all_runs; }

// Prints a formula either as a tree of nested fixed points or as a system of equations.
class FormulaPrinter {
 public:
  // Without an alphabet the text is for people, and every open modality shows as `true` or `!A`.
  FormulaPrinter(const Store& store, std::optional<SetId> alphabet, const TestTexts& tests, std::size_t limit)
      : store_(store),
        formulas_(store.formulas),
        alphabet_(alphabet),
        tests_(tests),
        out_(store.actions, limit, !alphabet) {}

  TextSink& nested(FormulaId root) {
    print(root, false);
    return out_;
  }

  std::string equations(FormulaId root) {
    as_equations_ = true;
    const std::vector<FormulaId> named = formulas_to_name(root);
    for (const FormulaId id : named) equation_names_[id] = "X" + std::to_string(equation_names_.size() + 1);
    // The root comes first, to be the value. Nothing refers to it, so it decides no cycle.
    out_ << "equations {\n  nu X0 = ";
    print(root, false);
    Fixpoint fixpoint = Fixpoint::greatest;
    for (const FormulaId id : named) {
      const bool is_variable = formulas_[id].kind == FormulaKind::variable;
      if (is_variable) fixpoint = formulas_.equation(id).fixpoint;
      out_ << ",\n  " << keyword(fixpoint) << equation_names_[id] << " = ";
      is_variable ? print(formulas_.equation(id).body.value(), false) : spell_out(id, false);
    }
    return (out_ << "\n}").finish();
  }

 private:
  struct Binder {
    FormulaId variable;
    std::string name;
    std::size_t uses = 0;
  };

  static const char* keyword(Fixpoint fixpoint) { return fixpoint == Fixpoint::least ? "mu " : "nu "; }

  // The variables by rank, then the shared and the deep parts: innermost, where their own kind does not matter.
  std::vector<FormulaId> formulas_to_name(FormulaId root) const {
    constexpr std::size_t kDeepFormula = 100;
    const auto below = [&](FormulaId id) {
      return is_closed_operator(formulas_[id].kind) ? std::vector<FormulaId>{} : formulas_.children(id);
    };
    std::vector<FormulaId> parts = reachable(root, below);
    std::ranges::sort(parts);
    absl::flat_hash_map<FormulaId, std::size_t> uses;
    for (const FormulaId id : parts) {
      for (const FormulaId child : below(id)) ++uses[child];
    }
    absl::flat_hash_map<FormulaId, std::size_t> depths;
    std::vector<FormulaId> variables;
    std::vector<FormulaId> shared;
    for (const FormulaId id : parts) {
      const Formula node = formulas_[id];
      if (node.kind == FormulaKind::variable) variables.push_back(id);
      if (node.kind == FormulaKind::variable || id <= FormulaId::not_terminated) continue;
      std::size_t depth = 1;
      for (const FormulaId child : below(id)) depth = std::max(depth, depths[child] + 1);
      const bool is_short = depth == 1 && node.is_modality() && store_.actions.members(node.labels.among).size() <= 1;
      if ((uses[id] > 1 && !is_short) || depth > kDeepFormula) {
        shared.push_back(id);
      } else {
        depths[id] = depth;
      }
    }
    std::ranges::stable_sort(variables, {}, [&](FormulaId id) { return formulas_.equation(id).rank; });
    variables.insert(variables.end(), shared.rbegin(), shared.rend());
    return variables;
  }

  void print(FormulaId id, bool tight) {
    if (out_.full()) return;
    if (const auto name = equation_names_.find(id); name != equation_names_.end()) {
      out_ << name->second;
    } else {
      spell_out(id, tight);
    }
  }

  void spell_out(FormulaId id, bool tight) {
    guard_stack();
    const Formula node = formulas_[id];
    switch (node.kind) {
      case FormulaKind::truth: out_ << "true"; break;
      case FormulaKind::falsity: out_ << "false"; break;
      case FormulaKind::terminated: out_ << "terminated"; break;
      case FormulaKind::not_terminated: out_ << "!terminated"; break;
      case FormulaKind::at:
      case FormulaKind::not_at: out_ << (node.kind == FormulaKind::at ? "" : "!") << text_of(formulas_.test(id)); break;
      case FormulaKind::conjunction:
      case FormulaKind::disjunction: junction(id, tight); break;
      case FormulaKind::diamond:
      case FormulaKind::box:
        modality(node, "");
        print(node.operand(), true);
        break;
      case FormulaKind::variable: fixpoint(id, tight); break;
      default:
        out_ << (node.kind == FormulaKind::all_runs ? "allruns("
                 : node.kind == FormulaKind::state  ? "state("
                                                    : "someruns(");
        !as_equations_ ? print(node.operand(), false)
                       : void(out_ << print_formula(store_, node.operand(), alphabet_.value(), tests_));
        out_ << ")";
    }
  }

  std::string text_of(const CallTest& test) const { return tests_.contains(&test) ? tests_.at(&test) : test.text(); }

  void junction(FormulaId id, bool tight) {
    const char* separator = tight ? "(" : "";
    for (const FormulaId operand : formulas_.operands(id)) {
      if (out_.full()) return;
      out_ << std::exchange(separator, formulas_[id].kind == FormulaKind::conjunction ? " && " : " || ");
      print(operand, true);
    }
    out_ << (tight ? ")" : "");
  }

  void modality(Formula node, std::string_view suffix) {
    const auto list = [&](std::span<const ActionId> members) {
      if (members.empty()) return void(out_ << "false");
      members.size() == 1 ? out_ << members.front() : out_ << members;
    };
    out_ << (node.kind == FormulaKind::box ? "[" : "<");
    if (!node.labels.open || node.labels.among != alphabet_.value_or(node.labels.among)) {
      list(store_.actions.members(node.labels));
    } else if (node.labels.except == SetId::empty) {
      out_ << "true";
    } else {
      out_ << (suffix.empty() ? "!" : "(!");
      list(store_.actions.members(node.labels.except));
      out_ << (suffix.empty() ? "" : ")");
    }
    out_ << suffix << (node.kind == FormulaKind::box ? "]" : ">");
  }

  // A binder can be used only if no variable of lower rank was opened inside it; else the nesting would misstate which
  // of the two decides, and the variable is opened again.
  void fixpoint(FormulaId id, bool tight) {
    const Variable& variable = formulas_.equation(id);
    for (auto binder = binders_.rbegin(); binder != binders_.rend(); ++binder) {
      if (binder->variable == id) {
        ++binder->uses;
        out_ << binder->name;
        return;
      }
      if (formulas_.equation(binder->variable).rank < variable.rank) break;
    }
    if (!variable.body) return void(out_ << variable.name);
    binders_.push_back({id, unused_name(variable.name)});
    if (!star(id)) {
      out_ << (tight ? "(" : "") << keyword(variable.fixpoint) << binders_.back().name << ". ";
      print(*variable.body, false);
      out_ << (tight ? ")" : "");
    }
    binders_.pop_back();
  }

  // Prints nu X. φ && [A]X as [A*]φ, and its dual, unless φ turns out to use X.
  bool star(FormulaId id) {
    const Variable& variable = formulas_.equation(id);
    const FormulaId body = variable.body.value();
    const bool greatest = variable.fixpoint == Fixpoint::greatest;
    if (!variable.name.empty() || not_stars_.contains(id) ||
        formulas_[body].kind != (greatest ? FormulaKind::conjunction : FormulaKind::disjunction) ||
        formulas_.operands(body).size() != 2) {
      return false;
    }
    for (const std::size_t side : {1, 0}) {
      const Formula loop = formulas_[formulas_.operands(body)[side]];
      if (loop.kind != (greatest ? FormulaKind::box : FormulaKind::diamond) || loop.operand() != id) continue;
      const std::size_t mark = out_.text().size();
      modality(loop, "*");
      print(formulas_.operands(body)[1 - side], true);
      if (binders_.back().uses == 0) return true;
      out_.text().resize(mark);
      not_stars_.insert(id);
      break;
    }
    return false;
  }

  std::string unused_name(const std::string& wish) const {
    const bool usable = !wish.empty() && absl::ascii_isupper(wish.front()) &&
                        std::ranges::all_of(wish, [](char letter) { return absl::ascii_isalnum(letter); });
    const std::string stem = usable ? wish : "X";
    const bool taken = std::ranges::any_of(binders_, [&](const Binder& binder) { return binder.name == stem; });
    return taken ? stem + "_" + std::to_string(binders_.size()) : stem;
  }

  const Store& store_;
  const Formulas& formulas_;
  std::optional<SetId> alphabet_;
  const TestTexts& tests_;
  TextSink out_;
  bool as_equations_ = false;
  std::vector<Binder> binders_;
  absl::flat_hash_set<FormulaId> not_stars_;
  absl::flat_hash_map<FormulaId, std::string> equation_names_;
};

}  // namespace

std::string show_formula(const Store& store, FormulaId formula, std::size_t max_length) {
  return FormulaPrinter(store, std::nullopt, {}, max_length).nested(formula).finish();
}

std::string print_formula(const Store& store, FormulaId formula, SetId alphabet, const TestTexts& tests) {
  constexpr std::size_t kLongestTree = 1000;
  FormulaPrinter tree(store, alphabet, tests, kLongestTree);
  if (TextSink& text = tree.nested(formula); !text.full()) return text.finish();
  return FormulaPrinter(store, alphabet, tests, SIZE_MAX).equations(formula);
}

}  // namespace ssar
