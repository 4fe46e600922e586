#include "elaborate/at_test.h"

#include <algorithm>

namespace ssar {

AtTest::AtTest(std::shared_ptr<Workshop> workshop, const Node& at, Frame frame)
    : workshop_(std::move(workshop)),
      at_(at),
      outer_(frame.size()),
      inputs_(inputs_of(at[0])),
      condition_(&workshop_->values.compiler().expression(at[1])),
      slots_(std::move(frame)),
      matched_(at[0].size()) {
  std::size_t extent = std::max<std::size_t>(outer_, condition_->extent);
  for (const Node* call : at[0].children) {
    patterns_.emplace_back();
    for (const Node* argument : call->children) {
      patterns_.back().push_back(&workshop_->values.compiler().expression(*argument));
      extent = std::max<std::size_t>(extent, patterns_.back().back()->extent);
    }
  }
  slots_.resize(extent);
}

std::span<const AtTest::Call> AtTest::read(std::span<const std::string_view> names) {
  data::Values& table = workshop_->values.table();
  calls_.clear();
  for (const std::string_view name : names) {
    const auto is_its_pattern = [&](const Node* call) { return call->text == name.substr(0, name.find('(')); };
    const auto pattern = std::ranges::find_if(at_[0].children, is_its_pattern);
    if (pattern == at_[0].children.end()) continue;
    auto known = by_name_.find(absl::string_view(name.data(), name.size()));
    if (known == by_name_.end()) {
      // A call prints as a variant does. What stands in for a bad value has any text.
      const std::optional<Value> whole = table.read(name);
      const auto arguments = whole && whole->has_items() ? table.items(*whole).subspan(1) : std::span<const Value>();
      const Declaration* process = (*pattern)->target;
      known =
          by_name_.emplace(name, Call{arguments.size() == process->parameters.size() ? process : nullptr, arguments})
              .first;
    }
    calls_.push_back(known->second);
  }
  return calls_;
}

bool AtTest::passes(std::span<const Call> calls, Budget& budget) {
  const Evaluator::Charge charge(workshop_->values, budget);
  workshop_->values.interpreter().start();
  return match_from(0, calls);
}

bool AtTest::match_from(std::size_t position, std::span<const Call> calls) {
  if (position == patterns_.size()) return condition_holds();
  data::Interpreter& interpreter = workshop_->values.interpreter();
  const std::vector<data::Code*>& pattern = patterns_[position];
  for (const Call& call : calls) {
    interpreter.tick();
    if (call.process != at_[0][position].target) continue;
    std::size_t at = 0;
    while (at < pattern.size() && interpreter.matches(*pattern[at], call.arguments[at], slots_.data())) ++at;
    matched_[position] = call;
    if (at == pattern.size() && match_from(position + 1, calls)) return true;
  }
  return false;
}

bool AtTest::condition_holds() {
  constexpr std::size_t kAnswers = std::size_t{1} << 12U;
  data::Interpreter& interpreter = workshop_->values.interpreter();
  if (inputs_.empty() || inputs_.size() > 2 || condition_->extent == 0)
    return interpreter.holds(*condition_, slots_.data());
  answers_.resize(kAnswers);
  const std::array<Value, 2> inputs{slots_[outer_], slots_[outer_ + inputs_.size() - 1]};
  Answer& answer = answers_[data::hash_values(1, inputs) % kAnswers];
  if (answer.inputs != inputs) answer = {inputs, interpreter.holds(*condition_, slots_.data())};
  return answer.holds;
}

std::string AtTest::text() const {
  std::map<std::uint32_t, const Node*> bound;
  for_each_node(at_, [&](const Node& part) {
    if (part.kind == NodeKind::local && std::cmp_less(part.number, outer_)) bound.emplace(part.span.begin, &part);
  });
  std::string result;
  Span rest = at_.span;
  for (const auto& [begin, local] : bound) {
    result.append(workshop_->sources().text(Span{rest.file, rest.begin, begin}));
    result.append(workshop_->values.print(slots_[static_cast<std::size_t>(local->number)]));
    rest.begin = local->span.end;
  }
  return result.append(workshop_->sources().text(rest));
}

std::string AtTest::witness(std::span<const std::string_view> calls, Budget& budget) {
  if (!passes(calls, budget)) return {};
  std::string result;
  for (const Call& call : matched_)
    result.append(result.empty() ? "" : " and ").append(workshop_->values.print(call.process->name, call.arguments));
  for (std::size_t at = 0; at < inputs_.size(); ++at)
    result.append(at == 0 ? ", with " : ", ")
        .append(inputs_[at]->text)
        .append(" = ")
        .append(workshop_->values.print(slots_[outer_ + at]));
  return result;
}

}  // namespace ssar
