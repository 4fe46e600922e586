#pragma once

#include <cstdint>
#include <deque>
#include <memory>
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
enum class MakerId : std::uint32_t {};

class Maker;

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

// A definition whose body is made on demand: who makes it, and which of that maker's it is. See kernel/on_demand.h.
struct Demand {
  MakerId maker{};
  std::uint32_t key = 0;

  bool operator==(const Demand&) const = default;
};

struct DefinitionTraits {
  // Its call is a state of its own, which is not replaced by its body. So `at` can see it, and a body on demand is
  // made only when its moves are asked for.
  bool is_kept = false;
  bool may_terminate = true;  // before any move. If not, its body is not needed to tell.
};

// One instance of a `proc`, one `fix`, or one state of an imported transition system. All recursion goes through
// these, so every term is closed.
struct Definition {
  std::string name;  // for people: Worker(1), x. Not unique.
  Span span;
  std::optional<ProcId> body;  // absent while it is being built, and for one on demand
  std::optional<Demand> demand;
  std::optional<ProcId> made;  // on demand; only `unfold` reads it
  DefinitionTraits traits;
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

  DefinitionId declare(std::string name, Span span = {}, DefinitionTraits traits = {});
  // With the name, the place and the traits of another.
  DefinitionId declare_like(DefinitionId original);
  void define(DefinitionId definition, ProcId body) { definitions_[index(definition)].body = body; }

  MakerId add_maker(std::shared_ptr<Maker> maker);
  Maker& maker(MakerId id) const { return *makers_[index(id)]; }
  bool has_makers() const { return !makers_.empty(); }
  // The call of a definition on demand. There is one for each demand, so a name that is costly to make can wait until
  // `find` has failed.
  ProcId on_demand(Demand demand, std::string name, Span span, DefinitionTraits traits);
  std::optional<ProcId> find(Demand demand);
  void note_made(DefinitionId definition, ProcId body) { definitions_[index(definition)].made = body; }
  // These take any term.
  bool is_on_demand(ProcId id) const { return has_makers() && (*this)[id].kind == ProcKind::call && called(id).demand; }
  bool is_kept(ProcId id) const { return (*this)[id].kind == ProcKind::call && called(id).traits.is_kept; }

  // By value, as making a term may move the nodes. References and spans stay valid.
  Proc operator[](ProcId id) const { return nodes_[index(id)]; }
  std::span<const ProcId> branches(ProcId choice) const { return lists_[id_at<ProcListId>((*this)[choice].detail)]; }
  const Definition& operator[](DefinitionId id) const { return definitions_[index(id)]; }
  const Hole& operator[](HoleId id) const { return holes_[index(id)]; }
  const Renaming& operator[](RenamingId id) const { return renamings_[index(id)]; }
  // The definition that a call names.
  const Definition& called(ProcId call) const { return (*this)[(*this)[call].definition()]; }
  // Its body. Throws NotListed for one on demand.
  ProcId body(ProcId call) const {
    const Definition& definition = called(call);
    if (!definition.body) refuse_missing_body(definition);
    return *definition.body;
  }
  // The operands or branches; for a call its body, if it has one yet. Throws NotListed for one on demand.
  std::vector<ProcId> children(ProcId id) const;
  // The same operator on other operands or branches. Not for calls.
  ProcId with_children(ProcId id, std::vector<ProcId> children);
  std::size_t size() const { return nodes_.size(); }
  // Whether a contest or a priority was ever made.
  bool has_csp_operators() const { return has_csp_operators_; }
  bool has_holes() const { return !holes_.empty(); }
  // The bytes that the next new term allocates, where the arrays have to double for it.
  std::size_t next_growth() const {
    return table_.next_growth() + (nodes_.size() == nodes_.capacity() ? nodes_.size() * sizeof(Proc) : 0);
  }

  // See Store.
  struct Mark {
    std::size_t nodes, lists, definitions, holes, renamings, makers;
  };
  Mark mark() const {
    return {nodes_.size(), lists_.size(), definitions_.size(), holes_.size(), renamings_.size(), makers_.size()};
  }
  void roll_back(Mark mark);
  std::size_t weight() const { return nodes_.size() + lists_.weight() + definitions_.size(); }

 private:
  [[noreturn]] static void refuse_missing_body(const Definition& definition);

  std::vector<Proc> nodes_;
  IdTable table_;
  Lists<ProcId, ProcListId> lists_;
  std::deque<Definition> definitions_;
  std::deque<Hole> holes_;
  std::deque<Renaming> renamings_;
  IdTable renaming_table_;
  bool has_csp_operators_ = false;
  std::vector<std::shared_ptr<Maker>> makers_;
  IdTable demand_table_;
};

// Each term under `root` once, through calls, parents first and from left to right.
std::vector<ProcId> subterms(const Processes& processes, ProcId root);

}  // namespace ssar
