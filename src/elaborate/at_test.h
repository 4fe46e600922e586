#pragma once

#include "elaborate/workshop.h"
#include "kernel/pattern_test.h"

namespace ssar {

// One `at(…)`, with the values of the names around it. It reads the arguments of a call from its name, so it serves the
// copies that a step makes too.
class AtTest final : public PatternTest {
 public:
  struct Call {
    const Declaration* process;
    std::span<const Value> arguments;
  };

  AtTest(std::shared_ptr<Workshop> workshop, const Node& at, Frame frame);

  bool passes(std::span<const std::string_view> calls, Budget& budget) override { return passes(read(calls), budget); }
  bool passes(std::span<const Call> calls, Budget& budget);
  std::size_t patterns() const override { return patterns_.size(); }
  bool may_match(std::string_view call) override { return !read({&call, 1}).empty(); }
  std::string text() const override;
  std::string witness(std::span<const std::string_view> calls, Budget& budget) override;

 private:
  // Conditions read little of a state, so most were just evaluated on the same values.
  struct Answer {
    std::array<Value, 2> inputs{variable_value(0), variable_value(0)};
    bool holds = false;
  };

  std::span<const Call> read(std::span<const std::string_view> names);
  bool match_from(std::size_t position, std::span<const Call> calls);
  bool condition_holds();

  std::shared_ptr<Workshop> workshop_;
  const Node& at_;
  std::size_t outer_;  // slots
  std::vector<const Node*> inputs_;
  std::vector<std::vector<data::Code*>> patterns_;
  data::Code* condition_;
  Frame slots_;
  std::vector<Call> calls_;
  std::vector<Call> matched_;
  std::vector<Answer> answers_;
  absl::flat_hash_map<std::string, Call> by_name_;
};

}  // namespace ssar
