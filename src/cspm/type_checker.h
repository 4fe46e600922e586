#pragma once

#include <absl/container/node_hash_map.h>
#include <absl/functional/function_ref.h>

#include <deque>
#include <map>
#include <span>
#include <string>

#include "base/diagnostic.h"
#include "cspm/resolve.h"
#include "cspm/types.h"

namespace ssar::cspm {

// Finds the type errors of a script, also where no assertion leads. A part of a dotted value whose type is not known
// may stand for any number of fields. So the rule for it waits, as a part of its definition's type, until a use tells.
class TypeChecker {
 public:
  TypeChecker(Budget& budget, Diagnostics& diagnostics) : types_(budget), budget_(budget), diagnostics_(diagnostics) {}

  // Reports the first error of each declaration.
  void check(const Program& program);

 private:
  using Kind = Type::Kind;
  using TypeList = std::vector<Type*>;
  using Variables = std::map<std::string, Type*>;

  struct Rule {
    enum class Says {
      joins,      // the parts, dotted, are the result
      splits,     // the result is a dotted list, which a pattern takes apart into the parts
      completes,  // the part, with the fields that it lacks, is the result
      extends,    // the result is the fields that the part lacks
    };
    Says says;
    TypeList parts;
    Type* result;
    Span place;
  };
  struct Scheme {
    Type* type = nullptr;
    std::vector<Rule> rules;
    bool is_open = true;
    bool is_recursive = false;  // with other definitions
  };
  // What is inferred together.
  struct Frame {
    const Binding* binding = nullptr;
    std::vector<Rule> rules;
    Variables variables;  // of its signature and of those around it
    bool is_recursive = false;
  };

  // check_types.cpp
  void attempt(absl::FunctionRef<void()> work);
  void check_comparisons();
  Type* use(const Binding& binding, Span place);
  Type* builtin(const Binding& binding, Span place);
  void infer_definition(const Binding& binding, Scheme& scheme);
  void generalise(const Binding& binding, Scheme& scheme);
  Type* definition(const Binding& binding);
  Type* clause(const Binding& binding, const Clause& clause);
  Type* infer(const Expr& expr);
  Type* combination(const Expr& expr);
  Type* collection(const Expr& expr);
  void process(const Expr& expr);
  void statements(const Expr& owner, Kind source);
  void pattern(const Expr& expr, Type* type);
  Type* expect(Type* type, const Expr& expr);
  Type* plain(Kind kind) { return types_.make(kind); }
  Type* of(Kind kind, Type* part) { return types_.make(kind, {part}); }

  // check_signatures.cpp
  Type* declared_type(const Declaration& signature, Variables& own);
  Type* written(const Expr& type, Variables& own);
  void check_generality(const Binding& binding, Type* type, const Variables& own);

  // check_dots.cpp. A result that is not known is a new variable.
  Type* by_rule(Rule::Says says, TypeList parts, Span place, Type* result = nullptr);
  void settle();
  bool apply(const Rule& rule);
  bool join(const Rule& rule);
  bool split(const Rule& rule);
  bool take_shortest_match();
  void compare_extensions();
  TypeList reduced(const TypeList& parts, Span place);
  Type* dotted(const TypeList& parts, Span place);
  Type* member_type(Type* type, Span place);
  Type* fields(const Binding& symbol, Type* result);
  Type* subtype(const Binding& binding);
  static Type* completed(Type* type);
  static TypeList missing_fields(Type* type);
  void prefix(const Expr& expr);
  Type* receive(Type* start, std::span<Expr* const> patterns, bool takes_rest);
  void dotted_pattern(const Expr& expr, Type* type);

  Types types_;
  Budget& budget_;
  Diagnostics& diagnostics_;
  absl::node_hash_map<const Binding*, Scheme> known_;
  std::deque<Frame> frames_;
};

}  // namespace ssar::cspm
