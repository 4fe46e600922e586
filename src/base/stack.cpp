#include "base/stack.h"

#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <new>

#include "base/limits.h"
#include "base/machine.h"

namespace ssar {
namespace {

constexpr std::size_t kLargestStack = std::size_t{2} << 30U;
constexpr std::size_t kSmallestStack = std::size_t{16} << 20U;
constexpr std::size_t kStackReserve = std::size_t{4} << 20U;

// Zero outside on_large_stack.
thread_local std::uintptr_t stack_floor = 0;

struct StackJob {
  const std::function<void()>* work;
  std::size_t size;
  std::exception_ptr failure;
};

std::uintptr_t stack_position() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

void* run_stack_job(void* argument) {
  auto* job = static_cast<StackJob*>(argument);
  stack_floor = stack_position() - job->size + std::min(kStackReserve, job->size / 2);
  try {
    (*job->work)();
  } catch (...) {
    job->failure = std::current_exception();
  }
  return nullptr;
}

// For a process that may start no thread. Deep terms then reach the limit sooner.
void on_own_stack(const std::function<void()>& work) {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) throw std::bad_alloc();
  void* lowest = nullptr;
  std::size_t size = 0;
  pthread_attr_getstack(&attributes, &lowest, &size);
  pthread_attr_destroy(&attributes);
  size = std::min(stack_position() - reinterpret_cast<std::uintptr_t>(lowest), kLargestStack);
  StackJob job{&work, size, nullptr};
  run_stack_job(&job);
  stack_floor = 0;
  if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace

void on_large_stack(const std::function<void()>& work) {
  if (stack_floor != 0) return work();
  // Where address space is limited, most of it is for the states.
  const std::size_t largest = std::clamp(address_space() / 8, kSmallestStack, kLargestStack);
  for (std::size_t size = largest; size >= kSmallestStack; size /= 4) {
    StackJob job{&work, size, nullptr};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, size);
    pthread_t thread{};
    const int refused = pthread_create(&thread, &attributes, run_stack_job, &job);
    pthread_attr_destroy(&attributes);
    if (refused != 0) continue;
    pthread_join(thread, nullptr);
    if (job.failure) std::rethrow_exception(job.failure);
    return;
  }
  on_own_stack(work);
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
