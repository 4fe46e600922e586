#pragma once

#include <span>
#include <string>
#include <string_view>

#include "kernel/print.h"

namespace ssar {

// Collects a printer's output up to a length. A printer stops when it is full, so a DAG costs no more than that.
class TextSink {
 public:
  // For people, labels are never quoted.
  TextSink(const Actions& actions, std::size_t limit, bool for_people)
      : actions_(actions), limit_(limit), for_people_(for_people) {}

  TextSink& operator<<(std::string_view piece) {
    text_ += piece;
    return *this;
  }
  TextSink& operator<<(ActionId action) {
    return *this << (for_people_ ? actions_.label(action) : print_action(actions_, action));
  }
  TextSink& operator<<(std::span<const ActionId> set) {
    *this << "{";
    for (std::size_t at = 0; at < set.size() && !full(); ++at) *this << (at == 0 ? "" : ", ") << set[at];
    return *this << "}";
  }

  void leaf(ActionId action) { *this << (for_people_ ? actions_.label(action) : print_leaf(actions_, action)); }

  bool full() const { return text_.size() > limit_; }
  std::string& text() { return text_; }
  // The text, cut between code points and ended with an ellipsis if it is too long.
  std::string finish() {
    if (!full()) return std::move(text_);
    std::size_t cut = limit_;
    while (cut > 0 && (static_cast<unsigned char>(text_[cut]) & 0xC0U) == 0x80U) --cut;
    return text_.substr(0, cut) + "…";
  }

 private:
  const Actions& actions_;
  std::size_t limit_;
  bool for_people_;
  std::string text_;
};

}  // namespace ssar
