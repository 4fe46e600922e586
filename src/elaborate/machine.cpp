// Runs a sequential process without terms. The text is compiled into points, each of which knows the point that follows
// it, and a state is a point with the values that are still to be read.
#include <algorithm>
#include <deque>
#include <map>
#include <tuple>

#include "base/stack.h"
#include "elaborate/at_test.h"
#include "elaborate/instance_maker.h"
#include "elaborate/processes.h"

namespace ssar {
namespace {

struct NotSequential {};
struct Routine;

struct Point {
  const Node* node = nullptr;
  NodeKind kind = NodeKind::done;
  std::size_t first = 0;  // of a sequence: the first of its parts that is left
  const Routine* routine = nullptr;
  Point* self = nullptr;  // to remember its actions
  Point* next = nullptr;
  std::int64_t number = 0;
  std::size_t scope = 0;          // slots
  std::vector<std::size_t> live;  // those that it, or a later point, reads
  std::vector<Point*> parts;
  std::vector<data::Code*>
      codes;  // the arguments; the condition; the domains and the condition; the value and the patterns
  // Of a call:
  const Routine* callee = nullptr;
  std::vector<std::size_t> checked;  // the arguments that may lie outside their domains
  // Of an action:
  std::optional<InstanceTable> arguments;
  std::vector<ActionId> actions;
};

struct Routine {
  const Declaration* declaration = nullptr;
  data::Function* signature = nullptr;
  Point* instance = nullptr;  // stands for a call that is kept
  Point* body = nullptr;
  std::size_t slots = 0;
  bool is_kept = false;
};

class SequentialMachine final : public Machine {
 public:
  SequentialMachine(InstanceMaker& maker, Store& store, const Instance& start, Budget& budget)
      : maker_(maker),
        loading_(maker.reopen(store, budget)),
        values_(maker.workshop().values),
        code_(values_.interpreter()) {
    points_.resize(kFirstPoint);
    points_.back().number = kBadValue;
    const Routine& routine = routine_of(*start.first);
    for (std::size_t next = 0; next < routines_.size(); ++next) compile(routines_[next]);
    std::size_t widest = 1;
    for (const Point& point : points_) widest = std::max(widest, point.live.size());
    states_.emplace(widest + 1);
    row_.resize(widest + 1);
    const Evaluator::Charge charge(values_, budget);
    const data::Interpreter::Slots slots(code_, routine.slots);
    std::ranges::copy(start.second, slots.data());
    staged_.resize(row_.size());
    write_state(*routine.instance, slots.data(), staged_.data());
    states_->number(staged_, budget);
  }

  // Each target is hashed when it is made, and looked up only when the whole batch is.
  void moves(std::span<const std::uint32_t> states, std::vector<Step>& out, std::vector<std::uint32_t>& ends) override {
    const Evaluator::Charge charge(values_, loading_.budget);
    InstanceTable& table = states_.value();
    staged_.clear();
    pending_.clear();
    out_ = &out;
    for (const std::uint32_t state : states) {
      run(state);
      ends.push_back(static_cast<std::uint32_t>(out.size()));
    }
    for (const Pending& target : pending_) table.expect_row(target.hash);
    const Value* row = staged_.data();
    for (const Pending& target : pending_) {
      out[target.step].target = table.number({row, table.width()}, target.hash, loading_.budget);
      row += table.width();
    }
  }

  bool terminated(std::uint32_t state) override {
    const Point& point = point_of(state);
    if (point.routine == nullptr) return point.number == kDone;
    if (is_instance(point) && !maker_.workshop().graph[*point.routine->declaration].may_terminate) return false;
    if (!is_instance(point) && is_prefixed(point)) return false;
    return Rules(loading_.store(), loading_.budget).terminated(term(state));
  }

  ProcId term(std::uint32_t state) override {
    const Evaluator::Charge charge(values_, loading_.budget);
    const Point& start = point_of(state);
    const InstanceTable::Row row = states_.value()[state];
    if (start.number == kDone) return ProcId::done;
    if (start.number == kBadValue) return maker_.bad_value(loading_, error_in(row), "");
    Frame frame(start.scope, Value::small(0));
    restore(start, row, frame.data());
    if (is_instance(start)) return maker_.call(loading_, {start.routine->declaration, frame});
    Processes& processes = loading_.store().processes;
    ProcId result = ProcId::done;
    for (const Point* point = &start; point != nullptr; point = point->next) {
      frame.resize(point->scope);
      const bool is_row = point->kind == NodeKind::sequence;
      for (std::size_t at = point->first; at < (is_row ? point->node->size() : 1); ++at) {
        const Node& part = is_row ? (*point->node)[at] : *point->node;
        result = processes.sequence(result, ProcessElaborator(loading_, values_).on_demand(part, frame, {}));
      }
    }
    return result;
  }

  std::optional<bool> passes(std::uint32_t state, CallTest& test) override {
    const Point& point = point_of(state);
    auto* const at = dynamic_cast<AtTest*>(&test);
    if (at == nullptr) return std::nullopt;
    if (!is_instance(point))
      return point.routine == nullptr || is_prefixed(point) ? std::optional(false) : std::nullopt;
    const CallGraph::Facts& facts = maker_.workshop().graph[*point.routine->declaration];
    if (facts.may_be_other || facts.may_terminate) return std::nullopt;
    const AtTest::Call call{point.routine->declaration, states_.value()[state].subspan(1, point.live.size())};
    return at->passes(std::span(&call, 1), loading_.budget);
  }

  std::size_t size() const override { return states_.value().size(); }

 private:
  static constexpr std::int64_t kDone = 0;
  static constexpr std::int64_t kBadValue = 1;
  static constexpr std::size_t kFirstPoint = 2;
  struct Pending {
    std::size_t step;
    std::uint32_t hash;
  };

  static bool is_instance(const Point& point) { return point.routine != nullptr && point.routine->instance == &point; }
  // Whether it can neither be a call nor have terminated.
  static bool is_prefixed(const Point& point) {
    guard_stack();
    const auto part_is = [](const Point* part) { return is_prefixed(*part); };
    if (point.kind == NodeKind::use || point.kind == NodeKind::done) return false;
    if (point.kind == NodeKind::sequence) return part_is(point.parts.front());
    return point.kind == NodeKind::choice ? std::ranges::any_of(point.parts, part_is)
                                          : std::ranges::all_of(point.parts, part_is);
  }
  const Point& point_of(std::uint32_t state) const {
    return points_[static_cast<std::size_t>(states_.value()[state].front().as_small())];
  }
  InputError error_in(InstanceTable::Row row) const {
    const Diagnostic& error = errors_[static_cast<std::size_t>(row[1].as_small())];
    return {error.span, error.message, error.help};
  }

  // A move that is made again, as for a trace, must lead to the same state.
  std::int64_t number_of(const Diagnostic& error) {
    const auto [entry, is_new] = error_numbers_.try_emplace({error.span, error.message, error.help}, errors_.size());
    if (is_new) errors_.push_back(error);
    return entry->second;
  }

  Point& add_point(const Routine& routine, std::size_t scope) {
    Point& point = points_.emplace_back();
    point.routine = &routine;
    point.self = &point;
    point.number = std::ssize(points_) - 1;
    point.scope = scope;
    return point;
  }

  const Routine& routine_of(const Declaration& declaration) {
    const auto [entry, is_new] = by_declaration_.try_emplace(&declaration);
    if (!is_new) return *entry->second;
    Routine& routine = routines_.emplace_back(Routine{&declaration, &values_.compiler().function(declaration)});
    routine.slots = routine.signature->slots;
    routine.is_kept = maker_.is_kept(declaration);
    routine.instance = &add_point(routine, declaration.parameters.size());
    for (std::size_t slot = 0; slot < declaration.parameters.size(); ++slot) routine.instance->live.push_back(slot);
    return *(entry->second = &routine);
  }

  void compile(Routine& routine) {
    routine.body = compile(routine, *routine.declaration->body, routine.instance->scope, nullptr);
  }

  Point* compile(Routine& routine, const Node& node, std::size_t scope, Point* next, std::size_t first = 0) {
    guard_stack();
    loading_.budget.tick();
    if (node.kind == NodeKind::sequence && first + 1 == node.size()) return compile(routine, node[first], scope, next);
    Point& point = add_point(routine, scope);
    point.node = &node;
    point.kind = node.kind;
    point.first = first;
    point.next = next;
    routine.slots = std::max(routine.slots, scope);
    const auto add_code = [&](data::Code& code) {
      routine.slots = std::max<std::size_t>(routine.slots, code.extent);
      point.codes.push_back(&code);
      for (const std::size_t slot : read_by(code)) point.live.push_back(slot);
    };
    Compiler& compiler = values_.compiler();
    switch (node.kind) {
      case NodeKind::done:
      case NodeKind::stop: break;
      case NodeKind::use:
        if (next != nullptr) throw NotSequential{};
        point.callee = &routine_of(*node.target);
        for (std::size_t at = 0; at < node.size(); ++at) {
          const Node* parameter = node.target->parameters[at];
          add_code(compiler.expression(node[at]));
          const bool is_handed_on = node[at].kind == NodeKind::local && node[at].binder == parameter;
          if (!is_handed_on || !point.callee->signature->parameters[at].domain->is_closed())
            point.checked.push_back(at);
        }
        break;
      case NodeKind::action:
      case NodeKind::label:
      case NodeKind::co:
        point.kind = NodeKind::action;
        for (const Node* argument : (node.kind == NodeKind::co ? node[0] : node).children)
          add_code(compiler.expression(*argument));
        point.arguments.emplace(point.codes.size());
        break;
      case NodeKind::sequence: {
        Point* rest = compile(routine, node, scope, next, first + 1);
        point.parts = {compile(routine, node[first], scope, rest), rest};
        break;
      }
      case NodeKind::condition: add_code(compiler.expression(node[0])); [[fallthrough]];
      case NodeKind::choice:
        for (const Node* part : subprocesses(node)) point.parts.push_back(compile(routine, *part, scope, next));
        break;
      case NodeKind::match:
        add_code(compiler.expression(node[0]));
        for (const Node* arm : std::span(node.children).subspan(1)) {
          add_code(compiler.expression((*arm)[0]));
          point.parts.push_back(compile(routine, (*arm)[1], scope + inputs_of((*arm)[0]).size(), next));
        }
        break;
      case NodeKind::sum: {
        std::size_t inner = scope;
        for (const Node* binder : node[0].children) {
          inner += binder->kind == NodeKind::binder ? 1 : 0;
          add_code(binder->kind == NodeKind::binder ? compiler.domain((*binder)[0]) : compiler.expression(*binder));
        }
        point.parts = {compile(routine, node[1], inner, next)};
        break;
      }
      default: throw NotSequential{};
    }
    if (next != nullptr) point.live.insert(point.live.end(), next->live.begin(), next->live.end());
    for (const Point* part : point.parts) point.live.insert(point.live.end(), part->live.begin(), part->live.end());
    std::erase_if(point.live, [&](std::size_t slot) { return slot >= scope; });
    std::ranges::sort(point.live);
    point.live.erase(std::unique(point.live.begin(), point.live.end()), point.live.end());
    return &point;
  }

  static std::vector<std::size_t> read_by(const data::Code& root) {
    std::vector<std::size_t> slots;
    for (std::vector<const data::Code*> pending{&root}; !pending.empty();) {
      const data::Code& code = *pending.back();
      pending.pop_back();
      if (code.op == data::Op::local) slots.push_back(code.slot);
      pending.insert(pending.end(), code.operands.begin(), code.operands.end());
    }
    return slots;
  }

  static void restore(const Point& point, InstanceTable::Row row, Value* locals) {
    for (std::size_t at = 0; at < point.live.size(); ++at) locals[point.live[at]] = row[at + 1];
  }

  void write_state(const Point& point, const Value* locals, Value* row) const {
    row[0] = Value::small(point.number);
    for (std::size_t at = 0; at + 1 < row_.size(); ++at)
      row[at + 1] = at < point.live.size() ? locals[point.live[at]] : Value::small(0);
  }

  void run(std::uint32_t state) {
    const Point& start = point_of(state);
    source_ = state;
    source_row_ = states_.value()[state];
    if (start.number == kBadValue) throw error_in(source_row_);
    if (start.number == kDone) return;
    code_.start();
    code_.tick();
    const data::Interpreter::Slots slots(code_, start.routine->slots);
    restore(start, source_row_, slots.data());
    try {
      const Point* point = is_instance(start) ? start.routine->body : &start;
      while (point != nullptr && offer(*point, slots.data(), 0)) point = point->next;
    } catch (const data::ValueError& error) {
      const Diagnostic placed = in_instance(error, source_name());
      throw InputError(placed.span, placed.message, placed.help);
    }
  }

  std::string source_name() {
    const Point& point = point_of(source_);
    return is_instance(point)
               ? values_.print(point.routine->declaration->name, source_row_.subspan(1, point.live.size()))
               : "";
  }

  const Point& branch(const Point& point, Value* locals) {
    if (point.kind == NodeKind::condition) return *point.parts[code_.holds(*point.codes[0], locals) ? 0 : 1];
    const Value subject = code_.run(*point.codes[0], locals);
    for (std::size_t at = 0; at < point.parts.size(); ++at) {
      if (code_.matches(*point.codes[at + 1], subject, locals)) return *point.parts[at];
    }
    code_.refuse_unmatched(point.codes[0]->span, subject);
  }

  void pass_arguments(const Point& call, Value* locals, Value* arguments, std::size_t depth) {
    for (std::size_t at = 0; at < call.codes.size(); ++at) arguments[at] = code_.run(*call.codes[at], locals);
    data::Function& signature = *call.callee->signature;
    for (const std::size_t at : call.checked) {
      if (signature.parameters[at].domain->extent == 0) {
        code_.require_argument(signature, at, arguments[at], arguments, call.codes[at]->span);
      } else {
        values_.require_argument(signature, at, Frame(arguments, arguments + at + 1), call.codes[at]->span);
      }
    }
    if (depth < kMaxUnguardedCalls) return;
    refuse_endless_calls(*call.callee->declaration, values_.print(call.node->text, {arguments, call.codes.size()}));
  }

  // Adds the moves of the part of the text that the point stands for, and says whether that part has terminated.
  bool offer(const Point& point, Value* locals, std::size_t depth) {
    switch (point.kind) {
      case NodeKind::done: return true;
      case NodeKind::stop: return false;
      case NodeKind::action: move(point, locals); return false;
      case NodeKind::sequence: return offer(*point.parts[0], locals, depth) && offer(*point.parts[1], locals, depth);
      case NodeKind::condition:
      case NodeKind::match: {
        const Point& taken = branch(point, locals);
        return taken.kind != NodeKind::stop && offer(taken, locals, depth);
      }
      case NodeKind::choice: {
        bool all = true;
        for (const Point* part : point.parts) {
          // Most branches are guarded, and most guards are false.
          if (part->kind == NodeKind::condition) part = part->parts[code_.holds(*part->codes[0], locals) ? 0 : 1];
          all = part->kind != NodeKind::stop && offer(*part, locals, depth) && all;
        }
        return all;
      }
      case NodeKind::sum: {
        std::optional<bool> all;
        offer_each(point, 0, locals, depth, all);
        return all.value_or(false);
      }
      default: {
        const data::Interpreter::Slots slots(code_, point.callee->slots);
        pass_arguments(point, locals, slots.data(), depth);
        return offer(*point.callee->body, slots.data(), depth + 1);
      }
    }
  }

  void offer_each(const Point& sum, std::size_t position, Value* locals, std::size_t depth, std::optional<bool>& all) {
    const Point& body = *sum.parts.front();
    if (sum.scope + position == body.scope) {
      if (position == sum.codes.size() || code_.holds(*sum.codes[position], locals))
        all = offer(body, locals, depth) && all.value_or(true);
      return;
    }
    code_.for_each(*sum.codes[position], locals, [&](Value member) {
      code_.tick();
      locals[sum.scope + position] = member;
      offer_each(sum, position + 1, locals, depth, all);
      return true;
    });
  }

  ActionId action_of(const Point& leaf, Value* locals) {
    Point& point = *leaf.self;
    std::size_t number = 0;
    if (!point.codes.empty()) {
      const data::Interpreter::Slots row(code_, point.codes.size());
      for (std::size_t at = 0; at < point.codes.size(); ++at) row.data()[at] = code_.run(*point.codes[at], locals);
      number = point.arguments.value().number({row.data(), point.codes.size()}, loading_.budget);
    }
    if (number >= point.actions.size()) point.actions.resize(number + 1, ActionId::idle);
    if (point.actions[number] != ActionId::idle) return point.actions[number];
    Frame frame(point.scope, Value::small(0));
    for (const std::size_t slot : point.live) frame[slot] = locals[slot];
    const ActionId action = Patterns(loading_, values_).performed(*point.node, frame);
    maker_.note_action(*point.node, loading_.store().actions.label(action));
    return point.actions[number] = action;
  }

  void move(const Point& leaf, Value* locals) {
    const ActionId action = action_of(leaf, locals);
    try {
      // What follows may bind the slots of the binders that are still being run through.
      const bool is_call = leaf.next == nullptr || (leaf.next->kind == NodeKind::use && leaf.next->scope == leaf.scope);
      const data::Interpreter::Slots copy(code_, is_call ? 0 : leaf.routine->slots);
      if (!is_call) std::copy_n(locals, leaf.scope, copy.data());
      settle(leaf.next, is_call ? locals : copy.data(), 0);
    } catch (const data::ValueError& error) {
      std::ranges::fill(row_, Value::small(number_of(in_instance(error, source_name()))));
      row_.front() = Value::small(kBadValue);
    }
    out_->push_back({action, source_});
    if (std::equal(row_.begin(), row_.end(), source_row_.begin())) return;
    const std::uint32_t hash = InstanceTable::hash(row_);
    states_.value().expect_slot(hash);
    pending_.push_back({out_->size() - 1, hash});
    for (const Value value : row_) staged_.push_back(value);
  }

  // Writes to `row_` the state at a point: past conditions, and past the calls that are not kept.
  void settle(const Point* point, Value* locals, std::size_t depth) {
    while (point != nullptr && point->kind != NodeKind::use) {
      const NodeKind kind = point->kind;
      if (kind == NodeKind::action || kind == NodeKind::choice || kind == NodeKind::sum || kind == NodeKind::stop)
        return write_state(*point, locals, row_.data());
      point = kind == NodeKind::done       ? point->next
              : kind == NodeKind::sequence ? point->parts[0]
                                           : &branch(*point, locals);
    }
    if (point == nullptr) return void(std::ranges::fill(row_, Value::small(kDone)));
    const data::Interpreter::Slots slots(code_, point->callee->slots);
    pass_arguments(*point, locals, slots.data(), depth);
    if (point->callee->is_kept) return write_state(*point->callee->instance, slots.data(), row_.data());
    settle(point->callee->body, slots.data(), depth + 1);
  }

  InstanceMaker& maker_;
  Loading loading_;
  Evaluator& values_;
  data::Interpreter& code_;
  std::deque<Point> points_;
  std::deque<Routine> routines_;
  absl::flat_hash_map<const Declaration*, Routine*> by_declaration_;
  std::optional<InstanceTable> states_;  // a row is the number of a point, its live values, and padding
  std::vector<Diagnostic> errors_;
  std::map<std::tuple<Span, std::string, std::string>, std::int64_t> error_numbers_;

  std::uint32_t source_ = 0;
  InstanceTable::Row source_row_;
  std::vector<Step>* out_ = nullptr;
  std::vector<Value> row_;
  std::vector<Value> staged_;
  std::vector<Pending> pending_;
};

}  // namespace

std::unique_ptr<Machine> make_sequential_machine(InstanceMaker& maker, Store& store, const Instance& start,
                                                 Budget& budget) {
  try {
    return std::make_unique<SequentialMachine>(maker, store, start, budget);
  } catch (const NotSequential&) {
    return nullptr;
  }
}

}  // namespace ssar
