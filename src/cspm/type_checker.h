#pragma once

#include <map>
#include <span>
#include <string>

#include "base/diagnostic.h"
#include "cspm/resolve.h"
#include "cspm/types.h"

namespace ssar::cspm {

// Finds the type errors of a script, also where no assertion leads. It is more lenient than FDR: where a part of a
// dotted value has no known type yet, it may stand for any number of fields, and the evaluator checks the whole.
class TypeChecker {
 public:
  explicit TypeChecker(Budget& budget) : types_(budget) {}

  // Stops at the first error, which it throws as InputError.
  void check(const Program& program);

 private:
  using Kind = Type::Kind;
  using TypeList = std::vector<Type*>;
  using Variables = std::map<std::string, Type*>;

  // check_types.cpp
  Type* use(const Binding& binding);
  Type* definition(const Binding& binding);
  Type* clause(const Binding& binding, const Clause& clause);
  void check_signature(const Binding& binding, Type* inferred);
  Type* written(const Expr& type, Variables& variables);
  Type* infer(const Expr& expr);
  Type* combination(const Expr& expr);
  Type* collection(const Expr& expr);
  void process(const Expr& expr);
  void statements(const Expr& owner, Kind source);
  void pattern(const Expr& expr, Type* type);
  Type* expect(Type* type, const Expr& expr);
  Type* plain(Kind kind) { return types_.make(kind); }
  Type* of(Kind kind, Type* part) { return types_.make(kind, {part}); }

  // check_dots.cpp. A result that is not known is a new variable.
  Type* dotted(const TypeList& parts, Span place);
  Type* member_type(Type* type, Span place);
  Type* fields(std::span<Expr* const> sets, Type* result);
  Type* subtype(const Binding& binding);
  static Type* completed(Type* type);
  void prefix(const Expr& expr);
  Type* receive(Type* start, std::span<Expr* const> patterns, bool takes_rest);
  Type* dotted_pattern(const Expr& expr);

  Types types_;
  absl::flat_hash_map<const Binding*, Type*> known_;
};

}  // namespace ssar::cspm
