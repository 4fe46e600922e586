#include "lsp/tasks.h"

namespace ssar::lsp {

Tasks::~Tasks() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
    for (Entry& entry : entries_) entry.cancelled = true;
  }
  wake_.notify_all();
  thread_.join();
}

void Tasks::add(Task task) {
  entries_.emplace_back().task = std::move(task);
  wake_.notify_all();
}

void Tasks::cancel(const std::function<bool(const Task&)>& is_meant) {
  for (Entry& entry : entries_) {
    if (is_meant(entry.task)) entry.cancelled = true;
  }
}

void Tasks::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [&] { return is_closing_ || !entries_.empty(); });
    if (is_closing_) return;
    const Entry& entry = entries_.front();
    lock.unlock();
    const std::function<void()> finish = entry.task.work(entry.cancelled);
    lock.lock();
    if (!is_closing_) finish();
    entries_.pop_front();
  }
}

}  // namespace ssar::lsp
