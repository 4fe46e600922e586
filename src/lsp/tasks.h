#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "lsp/connection.h"

namespace ssar::lsp {

// A request that may take long, such as a check in full.
struct Task {
  Json id;
  std::string uri;
  std::uint64_t edition = 0;
  std::string claim;
  // Runs without the mutex, also if it was cancelled while it waited, and returns what to do under it. Neither throws.
  std::function<std::function<void()>(const std::atomic<bool>& cancelled)> work;
};

// Runs tasks in their order on a thread of its own, so that neither typing nor diagnostics wait for them. The caller
// holds the mutex for each call but the destructor's.
class Tasks {
 public:
  explicit Tasks(std::mutex& mutex) : mutex_(mutex), thread_([this] { work(); }) {}
  Tasks(const Tasks&) = delete;
  Tasks& operator=(const Tasks&) = delete;
  ~Tasks();

  void add(Task task);
  void cancel(const std::function<bool(const Task&)>& is_meant);

 private:
  struct Entry {
    Task task;
    std::atomic<bool> cancelled = false;
  };

  void work();

  std::mutex& mutex_;
  std::deque<Entry> entries_;  // the first is under way
  bool is_closing_ = false;
  std::condition_variable wake_;
  std::thread thread_;
};

}  // namespace ssar::lsp
