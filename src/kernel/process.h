#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/source.h"
#include "kernel/action.h"
#include "kernel/operators.h"

namespace ssar {

enum class ProcId : std::uint32_t { done = 0, stop = 1 };
enum class DefinitionId : std::uint32_t {};
enum class HoleId : std::uint32_t {};
enum class ProcListId : std::uint32_t {};
enum class RenamingId : std::uint32_t {};

struct Proc {
  ProcKind kind = ProcKind::done;
  ProcId left = ProcId::done;
  ProcId right = ProcId::done;
  std::uint32_t detail = 0;

  ActionId action() const { return id_at<ActionId>(detail); }
  DefinitionId definition() const { return id_at<DefinitionId>(detail); }
  HoleId hole() const { return id_at<HoleId>(detail); }
  SetId set() const { return id_at<SetId>(detail); }
  RenamingId renaming() const { return id_at<RenamingId>(detail); }

  const Operator& op() const { return operator_for(kind); }
  ProcForm form() const { return op().form; }
  bool is_composition() const { return form() == ProcForm::composition; }
  bool is_relabelling() const { return form() == ProcForm::relabelling; }
  bool is_static() const { return is_composition() || is_relabelling(); }
  // It has neither operands nor branches. A call is one, though it has a child.
  bool is_atom() const { return op().operands == 0 && kind != ProcKind::choice; }
  bool has_set() const { return op().detail == ProcDetail::set; }
  bool operator==(const Proc&) const = default;
};

// One instance of a `proc`, one `fix`, or one state of an imported transition system. All recursion goes through
// these, so every term is closed.
struct Definition {
  std::string name;  // for people: Worker(1), x. Not unique.
  Span span;
  std::optional<ProcId> body;  // absent only while it is being built
};

struct Hole {
  std::string name;
  SetId alphabet = SetId::empty;
  Span span;
};

// Pairs (from, to), in order of `from`. No `from` is a co-action. One that has several pairs shows any of them.
using Renaming = std::vector<std::pair<ActionId, ActionId>>;

// Owns the ground, hash-consed process terms: equal terms have one id, and an operand's id is below its parent's.
// Terms are kept as written, but that `0; P` is P.
class Processes {
 public:
  Processes();

  ProcId action(ActionId action) { return make({.kind = ProcKind::action, .detail = index(action)}); }
  ProcId call(DefinitionId definition) { return make({.kind = ProcKind::call, .detail = index(definition)}); }
  ProcId hole(Hole hole);
  // STOP for no branch, and the branch itself for one.
  ProcId choice(std::vector<ProcId> branches);
  ProcId sequence(ProcId first, ProcId then) { return make({ProcKind::sequence, first, then}); }
  ProcId parallel(ProcId left, SetId set, ProcId right) { return make({ProcKind::parallel, left, right, index(set)}); }
  ProcId ccs(ProcId left, ProcId right) { return make({ProcKind::ccs, left, right}); }
  ProcId product(ProcId left, ProcId right) { return make({ProcKind::product, left, right}); }
  ProcId hide(SetId set, ProcId inner) { return make({ProcKind::hide, inner, ProcId::done, index(set)}); }
  ProcId restrict(SetId set, ProcId inner) { return make({ProcKind::restrict, inner, ProcId::done, index(set)}); }
  ProcId only(SetId set, ProcId inner) { return make({ProcKind::only, inner, ProcId::done, index(set)}); }
  ProcId rename(Renaming renaming, ProcId inner);
  // For a node that was read and then had a field changed.
  ProcId make(Proc node);

  DefinitionId declare(std::string name, Span span = {});
  void define(DefinitionId definition, ProcId body) { definitions_[index(definition)].body = body; }

  // By value, as making a term may move the nodes. References and spans stay valid.
  Proc operator[](ProcId id) const { return nodes_[index(id)]; }
  std::span<const ProcId> branches(ProcId choice) const { return lists_[id_at<ProcListId>((*this)[choice].detail)]; }
  const Definition& operator[](DefinitionId id) const { return definitions_[index(id)]; }
  const Hole& operator[](HoleId id) const { return holes_[index(id)]; }
  const Renaming& operator[](RenamingId id) const { return renamings_[index(id)]; }
  // The body of the definition that a call names.
  ProcId body(ProcId call) const { return (*this)[(*this)[call].definition()].body.value(); }
  // The operands or branches; for a call its body, if it has one yet.
  std::vector<ProcId> children(ProcId id) const;
  // The same operator on other operands or branches. Not for calls.
  ProcId with_children(ProcId id, std::vector<ProcId> children);
  std::size_t size() const { return nodes_.size(); }
  bool has_holes() const { return !holes_.empty(); }
  // The bytes that the next new term allocates, where the arrays have to double for it.
  std::size_t next_growth() const {
    return table_.next_growth() + (nodes_.size() == nodes_.capacity() ? nodes_.size() * sizeof(Proc) : 0);
  }

  // See Store.
  struct Mark {
    std::size_t nodes, lists, definitions, holes, renamings;
  };
  Mark mark() const { return {nodes_.size(), lists_.size(), definitions_.size(), holes_.size(), renamings_.size()}; }
  void roll_back(Mark mark);
  std::size_t weight() const { return nodes_.size() + lists_.weight() + definitions_.size(); }

 private:
  std::vector<Proc> nodes_;
  IdTable table_;
  Lists<ProcId, ProcListId> lists_;
  std::deque<Definition> definitions_;
  std::deque<Hole> holes_;
  std::deque<Renaming> renamings_;
  IdTable renaming_table_;
};

// Each term under `root` once, through calls, parents first and from left to right.
std::vector<ProcId> subterms(const Processes& processes, ProcId root);

}  // namespace ssar
