#pragma once

#include "elaborate/outline.h"
#include "kernel/on_demand.h"

namespace ssar {

// How the processes of one claim are elaborated.
struct InstancePolicy {
  std::set<const Declaration*> observed;  // by `at`: their calls are kept
  std::size_t most_listed = 0;            // instances that one call may lead to, and still be spelt out
  SeenLabels seen;
};

// Makes the instances of `proc` that are not spelt out, and stands in for each place where a bad value was met.
class InstanceMaker final : public Maker, public std::enable_shared_from_this<InstanceMaker> {
 public:
  InstanceMaker(std::shared_ptr<Workshop> workshop, InstancePolicy policy);

  Workshop& workshop() const { return *workshop_; }
  const std::shared_ptr<Workshop>& shared_workshop() const { return workshop_; }
  const InstancePolicy& policy() const { return policy_; }
  const Outlines& outlines() const { return outlines_; }

  bool is_listable(Loading& loading, const Instance& instance);
  // Whether the call of an instance on demand is a state of its own.
  bool is_kept(const Declaration& process) const;
  ProcId call(Loading& loading, const Instance& instance);
  // The same where the listed text calls it: what is wrong with it is reported now.
  ProcId enter(Loading& loading, const Node& use, const Instance& instance);
  // A process that is stuck for all that look at it, and raises the error when its moves are asked for.
  ProcId bad_value(Loading& loading, const InputError& error, const std::string& instance);
  bool has_bad_values() const { return !errors_.empty(); }

  // For each action of a body on demand. Throws NotListed if the outline lacks it, unless labels are being collected.
  void note_action(const Node& leaf, const std::string& label);
  void collect_labels(SeenLabels* into) { collected_ = into; }

  ProcId body(Store& store, std::uint32_t key, Budget& budget) override;
  ProcId outline(Store& store, std::uint32_t key) override;
  bool has_whole_outline(Store& /*store*/, std::uint32_t /*key*/) override { return !outlines_.has_open_actions(); }
  void forget() override { outlines_.forget(); }
  std::unique_ptr<Machine> machine(Store& store, std::uint32_t key, Budget& budget) override;

  Loading reopen(Store& store, Budget& budget);

 private:
  static constexpr std::uint32_t kFirstError = std::uint32_t{1} << 31U;

  MakerId id(Loading& loading);
  Instance instance(std::uint32_t key) const;
  void require_guarded(Loading& loading, std::uint32_t key, ProcId body);

  std::shared_ptr<Workshop> workshop_;
  InstancePolicy policy_;
  Outlines outlines_;
  std::optional<MakerId> id_;
  std::vector<const Declaration*> processes_;
  absl::flat_hash_map<const Declaration*, std::size_t> numbers_;
  std::optional<InstanceTable> keys_;  // a row is the arguments of a process, padding, and its number
  std::vector<Diagnostic> errors_;
  std::vector<std::uint32_t> making_;  // the instances whose first calls are being followed
  SeenLabels* collected_ = nullptr;
};

// The error, said to be in that instance if one with arguments is named.
Diagnostic in_instance(const InputError& error, const std::string& instance);

// Unguarded calls in a row, past which a recursion on demand is taken to be endless.
inline constexpr std::size_t kMaxUnguardedCalls = 10'000;
[[noreturn]] void refuse_endless_calls(const Declaration& process, const std::string& instance);

// Nothing if the process, or one that it calls, has more than actions, choices, conditions and calls at the end.
std::unique_ptr<Machine> make_sequential_machine(InstanceMaker& maker, Store& store, const Instance& start,
                                                 Budget& budget);

}  // namespace ssar
