#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/strings/ascii.h>

#include <algorithm>

#include "base/stack.h"
#include "kernel/csp_operators.h"
#include "kernel/print.h"
#include "kernel/text_sink.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestForeignTerm = 200;

using ProcessNames = absl::flat_hash_map<ProcId, std::string>;

class ProcessPrinter {
 public:
  // Without names, calls and holes show their own.
  ProcessPrinter(const Store& store, const ProcessNames* names, std::size_t limit)
      : store_(store), names_(names), out_(store.actions, limit, names == nullptr) {}

  std::string reference(ProcId id) {
    operand(id, false);
    return out_.finish();
  }
  std::string definition(ProcId id) {
    spell_out(id);
    return out_.finish();
  }

 private:
  void operand(ProcId id, bool bracket) {
    if (out_.full()) return;
    if (names_ != nullptr) {
      if (const auto name = names_->find(id); name != names_->end()) {
        out_ << name->second;
        return;
      }
    }
    bracket = bracket && !store_.processes[id].is_atom();
    out_ << (bracket ? "(" : "");
    spell_out(id);
    out_ << (bracket ? ")" : "");
  }

  void spell_out(ProcId id) {
    guard_stack();
    const Proc node = store_.processes[id];
    switch (node.form()) {
      case ProcForm::inert: out_ << node.op().spelling; break;
      case ProcForm::action: out_.leaf(node.action()); break;
      case ProcForm::call: out_ << store_.processes[node.definition()].name; break;
      case ProcForm::hole: out_ << store_.processes[node.hole()].name; break;
      case ProcForm::choice: choice(id); break;
      case ProcForm::sequence:
        operand(node.left, true);
        out_ << "; ";
        operand(node.right, kind(node.right) != ProcKind::sequence);
        break;
      case ProcForm::composition: composition(node); break;
      case ProcForm::relabelling: relabelling(node); break;
      case ProcForm::contest:
      case ProcForm::priority:
        if (names_ != nullptr) refuse_csp_operator("the .ssar language", node);
        out_ << show_as_cspm(store_, id, kLongestForeignTerm);
        break;
    }
  }

  void choice(ProcId id) {
    const char* separator = "";
    for (const ProcId branch : store_.processes.branches(id)) {
      if (out_.full()) return;
      out_ << std::exchange(separator, " + ");
      operand(branch, true);
    }
  }

  void composition(Proc node) {
    operand(node.left, !store_.processes[node.left].is_composition());
    out_ << " " << node.op().spelling;
    if (node.kind == ProcKind::parallel && node.set() == SetId::empty) {
      out_ << "|";
    } else if (node.has_set()) {
      out_ << store_.actions.members(node.set());
    }
    out_ << " ";
    operand(node.right, true);
  }

  void relabelling(Proc node) {
    out_ << node.op().spelling << " ";
    if (node.op().detail == ProcDetail::renaming) {
      const char* separator = "";
      out_ << "{";
      for (const auto& [from, to] : store_.processes[node.renaming()]) {
        out_ << std::exchange(separator, ", ") << from << " -> " << to;
      }
      out_ << "}";
    } else if (node.has_set()) {
      out_ << store_.actions.members(node.set());
    }
    out_ << " in ";
    operand(node.left, true);
  }

  ProcKind kind(ProcId id) const { return store_.processes[id].kind; }

  const Store& store_;
  const ProcessNames* names_;
  TextSink out_;
};

// Worker(1,red) becomes Worker_1_red, with a number behind it if that is taken.
class NameMaker {
 public:
  std::string make(std::string_view wish) {
    std::string stem;
    for (const char letter : wish) {
      if (letter != ')' && letter != ' ') stem += absl::ascii_isalnum(letter) ? letter : '_';
    }
    if (stem.empty() || !absl::ascii_isalpha(stem.front())) stem.insert(0, "P");
    stem.front() = absl::ascii_toupper(stem.front());
    std::string name = stem;
    while (!taken_.insert(name).second) name = stem + "_" + std::to_string(++copies_[stem]);
    return name;
  }

 private:
  absl::flat_hash_set<std::string> taken_{"STOP", "Bool"};
  absl::flat_hash_map<std::string, std::size_t> copies_;
};

// The terms that get a declaration, in order of id: calls, holes, and those whose text would be long and repeated, or
// nested too deeply to read back.
std::vector<ProcId> terms_to_name(const Processes& processes, std::span<const ProcId> roots) {
  constexpr std::size_t kLargeTerm = 12;
  constexpr std::size_t kDeepTerm = 100;
  std::vector<ProcId> terms;
  for (const ProcId root : roots) std::ranges::copy(subterms(processes, root), std::back_inserter(terms));
  std::ranges::sort(terms);
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());

  struct Shape {
    std::size_t uses = 0;
    std::size_t size = 1;
    std::size_t depth = 0;
  };
  absl::flat_hash_map<ProcId, Shape> shapes;
  for (const ProcId id : terms) {
    for (const ProcId child : processes.children(id)) ++shapes[child].uses;
  }
  std::vector<ProcId> named;
  for (const ProcId id : terms) {
    const ProcKind kind = processes[id].kind;
    Shape shape = shapes[id];
    if (kind != ProcKind::call) {
      for (const ProcId child : processes.children(id)) {
        shape.size += shapes[child].size;
        shape.depth = std::max(shape.depth, shapes[child].depth + 1);
      }
    }
    if (kind == ProcKind::call || kind == ProcKind::hole || (shape.uses > 1 && shape.size > kLargeTerm) ||
        shape.depth > kDeepTerm) {
      named.push_back(id);
      shape = {};
    }
    shapes[id] = shape;
  }
  return named;
}

}  // namespace

std::string show_process(const Store& store, ProcId process, std::size_t max_length) {
  if (store.actions.is_cspm) return show_as_cspm(store, process, max_length);
  return ProcessPrinter(store, nullptr, max_length).reference(process);
}

PrintedProcesses print_processes(const Store& store, std::span<const ProcId> roots) {
  const Processes& processes = store.processes;
  const std::vector<ProcId> named = terms_to_name(processes, roots);
  ProcessNames names;
  NameMaker maker;
  for (const ProcId id : named) {
    const Proc node = processes[id];
    names[id] = maker.make(node.kind == ProcKind::call   ? processes[node.definition()].name
                           : node.kind == ProcKind::hole ? processes[node.hole()].name
                                                         : "Part");
  }
  const auto printer = [&] { return ProcessPrinter(store, &names, SIZE_MAX); };
  PrintedProcesses printed;
  for (const ProcId id : named) {
    const Proc node = processes[id];
    if (node.kind == ProcKind::hole) {
      printed.declarations += "hole " + names[id] + ": " + print_set(store.actions, processes[node.hole()].alphabet);
    } else {
      printed.declarations += "proc " + names[id] + " = ";
      printed.declarations +=
          node.kind == ProcKind::call ? printer().reference(processes.body(id)) : printer().definition(id);
    }
    printed.declarations += '\n';
    if (node.kind == ProcKind::call) printed.calls.emplace_back(id, names[id]);
  }
  for (const ProcId root : roots) printed.terms.push_back(printer().reference(root));
  return printed;
}

}  // namespace ssar
