#include "base/stack.h"

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <new>
#include <utility>

#include "base/limits.h"
#include "base/machine.h"

// The address sanitizer defines these, and must be told of each change of stack.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" [[gnu::weak]] void __sanitizer_start_switch_fiber(void** saved, const void* bottom, std::size_t size);
extern "C" [[gnu::weak]] void __sanitizer_finish_switch_fiber(void* saved, const void** bottom, std::size_t* size);
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace ssar {
namespace {

constexpr std::size_t kLargestStack = std::size_t{2} << 30U;
constexpr std::size_t kSmallestStack = std::size_t{16} << 20U;
constexpr std::size_t kStackReserve = std::size_t{4} << 20U;

// Zero outside on_large_stack.
thread_local std::uintptr_t stack_floor = 0;

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

// A thread keeps its large stack, and changes over to it. That takes microseconds, where a new thread takes hundreds.
class LargeStack {
 public:
  // Where address space is limited, most of it is for the states.
  LargeStack() : size_(std::clamp(address_space() / 8, kSmallestStack, kLargestStack)) {
    constexpr int kFlags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE;
    while ((memory_ = mmap(nullptr, size_, PROT_READ | PROT_WRITE, kFlags, -1, 0)) == MAP_FAILED) {
      size_ /= 4;
      if (size_ < kSmallestStack / 2) throw std::bad_alloc();
    }
    mprotect(memory_, static_cast<std::size_t>(getpagesize()), PROT_NONE);
  }
  LargeStack(const LargeStack&) = delete;
  LargeStack& operator=(const LargeStack&) = delete;
  // `exit` may be called on the stack itself.
  ~LargeStack() {
    if (stack_floor == 0) munmap(memory_, size_);
  }

  static LargeStack& of_this_thread() {
    thread_local LargeStack stack;
    return stack;
  }

  void run(const std::function<void()>& work) {
    work_ = &work;
    ucontext_t caller;
    ucontext_t inside;
    getcontext(&inside);
    inside.uc_stack = {.ss_sp = memory_, .ss_flags = 0, .ss_size = size_};
    inside.uc_link = &caller;
    makecontext(&inside, begin, 0);
    void* saved = nullptr;
    if (is_sanitized()) __sanitizer_start_switch_fiber(&saved, memory_, size_);
    swapcontext(&caller, &inside);
    if (is_sanitized()) __sanitizer_finish_switch_fiber(saved, nullptr, nullptr);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  static bool is_sanitized() { return __sanitizer_start_switch_fiber != nullptr; }

  static void begin() {
    LargeStack& self = of_this_thread();
    const void* callers_bottom = nullptr;
    std::size_t callers_size = 0;
    if (is_sanitized()) __sanitizer_finish_switch_fiber(nullptr, &callers_bottom, &callers_size);
    stack_floor = reinterpret_cast<std::uintptr_t>(self.memory_) + kStackReserve;
    try {
      (*self.work_)();
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    release_unused_stack();
    stack_floor = 0;
    if (is_sanitized()) __sanitizer_start_switch_fiber(nullptr, callers_bottom, callers_size);
  }

  std::size_t size_;
  void* memory_ = nullptr;
  const std::function<void()>* work_ = nullptr;
  std::exception_ptr failure_;
};

}  // namespace

void on_large_stack(const std::function<void()>& work) {
  stack_floor != 0 ? work() : LargeStack::of_this_thread().run(work);
}

void guard_stack() {
  if (stack_position() < stack_floor) throw LimitReached(Limit::depth, "a term is nested too deeply");
}

void release_unused_stack() {
  // A multiple of every page size, and far more than this call needs itself.
  constexpr std::uintptr_t kMargin = std::uintptr_t{1} << 20U;
  const std::uintptr_t begin = (stack_floor / kMargin + 1) * kMargin;
  const std::uintptr_t end = stack_position() / kMargin * kMargin - kMargin;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the stack is known by its addresses only.
  if (stack_floor != 0 && begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_DONTNEED);
}

}  // namespace ssar
