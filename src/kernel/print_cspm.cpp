#include <algorithm>

#include "base/stack.h"
#include "kernel/csp_operators.h"
#include "kernel/text_sink.h"

namespace ssar {
namespace {

// Reads the encodings of docs/cspm.md backwards.
class CspmPrinter {
 public:
  CspmPrinter(const Store& store, std::size_t limit)
      : store_(store),
        processes_(store.processes),
        tick_(store.actions.find(kTick)),
        out_(store.actions, limit, true) {}

  std::string finish(ProcId process) {
    print(process);
    return out_.finish();
  }

 private:
  bool is_prefix(Proc node) const {
    return node.kind == ProcKind::sequence && processes_[node.left].kind == ProcKind::action;
  }
  bool is_silent_prefix(ProcId term) const {
    return is_prefix(processes_[term]) && processes_[processes_[term].left].action() == ActionId::tau;
  }

  std::vector<ActionId> events(SetId set) const {
    std::vector<ActionId> result(store_.actions.members(set).begin(), store_.actions.members(set).end());
    std::erase_if(result, [&](ActionId action) { return action == ActionId::tau || action == tick_; });
    return result;
  }

  void operand(ProcId term) {
    if (out_.full()) return;
    const bool needs_brackets = !processes_[term].is_atom() && !is_prefix(processes_[term]);
    out_ << (needs_brackets ? "(" : "");
    print(term);
    out_ << (needs_brackets ? ")" : "");
  }

  void print(ProcId term) {
    guard_stack();
    const Proc node = processes_[term];
    if (node.kind == ProcKind::call) {
      out_ << processes_[node.definition()].name;
    } else if (node.kind == ProcKind::action && node.action() != tick_) {
      out_ << node.action();
    } else if (node.is_atom()) {
      out_ << (node.kind == ProcKind::action ? "SKIP" : node.kind == ProcKind::done ? "Ω" : "STOP");
    } else if (node.kind == ProcKind::choice) {
      choice(term);
    } else if (node.op().operands == 1) {
      unary(node);
    } else {
      binary(node);
    }
  }

  void choice(ProcId term) {
    const auto branches = processes_.branches(term);
    const bool is_internal = std::ranges::all_of(branches, [&](ProcId branch) { return is_silent_prefix(branch); });
    const char* separator = "";
    for (const ProcId branch : branches) {
      out_ << std::exchange(separator, is_internal ? " |~| " : " [] ");
      operand(is_internal ? processes_[branch].right : branch);
    }
  }

  void unary(Proc node) {
    if (node.form() == ProcForm::priority) {
      out_ << node.op().spelling << "(";
      print(node.left);
      out_ << (node.kind == ProcKind::chase ? ")" : ", …)");
    } else if (node.kind == ProcKind::rename) {
      operand(node.left);
      const char* separator = " [[";
      for (const auto& [from, to] : processes_[node.renaming()])
        out_ << std::exchange(separator, ", ") << from << " <- " << to;
      out_ << (processes_[node.renaming()].empty() ? "" : "]]");
    } else if (node.kind == ProcKind::only) {
      operand(node.left);
      out_ << " [" << events(node.set()) << " || {}] SKIP";
    } else {
      operand(node.left);
      if (!events(node.set()).empty()) out_ << " \\ " << events(node.set());
    }
  }

  void binary(Proc node) {
    operand(node.left);
    const std::vector<ActionId> set = node.has_set() ? events(node.set()) : std::vector<ActionId>{};
    if (node.kind == ProcKind::exception) {
      out_ << " [| " << set << " |> ";
    } else if (set.empty()) {
      out_ << " " << (is_prefix(node) ? "->" : node.kind == ProcKind::parallel ? "|||" : node.op().spelling) << " ";
    } else if (node.kind == ProcKind::parallel) {
      out_ << " [| " << set << " |] ";
    } else {
      out_ << (node.kind == ProcKind::external ? " [+ " : " /+ ") << set
           << (node.kind == ProcKind::external ? " +] " : " +\\ ");
    }
    operand(node.kind == ProcKind::timeout ? processes_[node.right].right : node.right);
  }

  const Store& store_;
  const Processes& processes_;
  std::optional<ActionId> tick_;
  TextSink out_;
};

}  // namespace

std::string show_as_cspm(const Store& store, ProcId process, std::size_t max_length) {
  return CspmPrinter(store, max_length).finish(process);
}

}  // namespace ssar
