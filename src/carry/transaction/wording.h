#pragma once

#include "carry/transaction/solver.h"
#include "evidence/finding.h"
#include "evidence/note.h"
#include "kernel/specification.h"

namespace ssar::transaction {

// Puts what a study has found into the user's terms.
class Wording {
 public:
  Wording(Specification& specification, std::span<const Step> steps, const Study& study);

  // Lines that say why moves commute, and in which order locks are taken.
  std::vector<std::string> reasons() const;

  struct Fault {
    Finding finding;
    std::vector<Phrase> lines;
  };
  Fault race(const Split& split) const;
  Fault cycle(std::span<const Hindrance> cycle) const;
  Fault dead_end(Position position, bool is_late) const;

  std::string label(MoveId move) const;
  Span place(MoveId move) const;
  // "the body of transfer(1,1,2)", or the name of a thread that no step refines.
  std::string name(const Body& body) const;
  // The step that gave the body.
  Span place(const Body& body) const;
  std::string names(std::span<const ThreadId> threads) const;

 private:
  Phrase placed(MoveId move) const;
  Phrase clash(MoveId move, const Conflict& conflict, const char* side) const;
  std::string guarded_by(const Protection& protection, bool is_general) const;
  std::vector<std::string> protections() const;
  std::vector<std::string> counts() const;
  std::string order() const;
  std::vector<ActionId> actions_on(ResourceId resource, bool takes) const;

  Store& store_;
  const Sources& sources_;
  std::span<const Step> steps_;
  const Study& study_;
  const System& system_;
  absl::flat_hash_map<ActionId, const Step*> step_of_;
};

}  // namespace ssar::transaction
