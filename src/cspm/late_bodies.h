#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <optional>

#include "cspm/translator.h"
#include "kernel/on_demand.h"

namespace ssar::cspm {

// Makes the bodies that were left when a process had too many calls to list, such as a counter without a bound.
class LateBodies final : public Maker {
 public:
  // `owner` keeps the evaluator alive.
  static LateBodies& add_to(Store& store, std::shared_ptr<void> owner, Evaluator& evaluator, const Sources& sources);

  LateBodies(std::shared_ptr<void> owner, Evaluator& evaluator, Sources sources)
      : owner_(std::move(owner)), evaluator_(evaluator), sources_(std::move(sources)) {}

  ProcId call(Store& store, Value* process);

  ProcId body(Store& store, std::uint32_t key, Budget& budget) override;
  // It has every event, but not the operators. That is enough for alphabets, and no step can refine an assertion.
  ProcId outline(Store& store, std::uint32_t key) override;
  void forget() override;

 private:
  template <typename Work>
  ProcId translate(Store& store, Limits limits, Work work);

  std::shared_ptr<void> owner_;
  Evaluator& evaluator_;
  Sources sources_;
  MakerId id_{};
  Values processes_;
  absl::flat_hash_map<const Value*, std::uint32_t> keys_;
  std::unique_ptr<Translator> translator_;
  const Store* store_ = nullptr;  // of the translator; a specification moves when it is loaded
  std::optional<ProcId> outline_;
};

}  // namespace ssar::cspm
