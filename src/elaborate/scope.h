#pragma once

#include <string>
#include <vector>

#include "elaborate/program.h"

namespace ssar {

// The names that one place in a declaration can see. Parameters, bound values and recursion variables take the slots
// of a Frame in the order in which they are bound.
class Scope {
 public:
  // What is bound while a block lives ends with it.
  class Block {
   public:
    explicit Block(Scope& scope) : scope_(scope), start_(scope.size()), closed_(scope.closed_) {}
    Block(const Block&) = delete;
    Block& operator=(const Block&) = delete;
    ~Block();
    std::size_t start() const { return start_; }

   private:
    Scope& scope_;
    std::size_t start_;
    std::pair<std::size_t, const Node*> closed_;
  };

  Scope(Loading& loading, const Module& module, bool is_foreign)
      : loading_(loading), module_(module), is_foreign_(is_foreign) {}

  std::size_t size() const { return locals_.size(); }
  // The name must differ from those from slot `first_sibling` on. A value has the sort `constant`.
  void bind(Node& binder, Sort sort, std::size_t first_sibling = SIZE_MAX, bool is_positive = true);
  // The operand of `operation` may use no fixpoint variable that is bound so far.
  void close_formula(const Node& operation) { closed_ = {size(), &operation}; }

  bool has_local(const std::string& name) const;

  // These change a `name` into a `local` or a `use`, if it is one.
  bool resolve_local(Node& name, Sort sort);
  bool resolve(Node& name, Sort sort);
  void check_variable(const Node& local, bool is_positive);

  // Without `advice`, and without a name that is spelt alike, the help says how to declare the name.
  Diagnostic unknown(const Node& name, Sort sort, const std::string& advice = {}) const;
  void report_unknown(const Node& name, Sort sort) { loading_.report_unknown(name.text, unknown(name, sort)); }
  void report_no_action(const Node& name);

 private:
  struct Local {
    const Node* binder;
    Sort sort;
    bool is_positive;
  };
  const Declaration* find_any(const std::string& name) const;

  Loading& loading_;
  const Module& module_;
  bool is_foreign_;
  std::vector<Local> locals_;
  absl::flat_hash_map<std::pair<Sort, std::string>, std::vector<std::size_t>> slots_;
  std::pair<std::size_t, const Node*> closed_{0, nullptr};
};

}  // namespace ssar
