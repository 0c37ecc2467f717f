#include "ventgate/gateway/platform/threads/worker.hpp"

#include <string>
#include <vector>

#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

// The semaphores of libstdc++ 12 can lose a wake-up.
class Permits {
 public:
  void give() {
    const std::scoped_lock lock(mutex_);
    ++count_;
    changed_.notify_all();
  }
  bool take_within(Duration time) {
    std::unique_lock lock(mutex_);
    return changed_.wait_for(lock, time, [&] { return count_ > 0; }) && count_-- > 0;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  int count_ = 0;
};

// Each step says that it has begun, and then blocks until the test lets it end or the worker is cancelled.
class Working : public testing::Test {
 protected:
  static constexpr auto patience = 20s;  // passes only if a test fails

  bool step_begins() { return begun_.take_within(patience); }
  void end_step() { may_end_.give(); }
  void stop_within(Duration time) { worker.stop_by(std::chrono::steady_clock::now() + time); }

  std::vector<std::string> calls;  // read only once the worker has stopped
  std::atomic<Duration> next_pause{1h};
  std::atomic<bool> cancelled = false;

 private:
  Duration step(bool woken) {
    calls.emplace_back(woken ? "woken" : "unwoken");
    begun_.give();
    EXPECT_TRUE(may_end_.take_within(patience));
    return next_pause;
  }
  void cancel() {
    cancelled = true;
    end_step();
  }

  Permits begun_;
  Permits may_end_;

 protected:
  Worker worker{{.step = [this](bool woken) { return step(woken); },
                 .cancel = [this] { cancel(); },
                 .finish = [this] { calls.emplace_back(cancelled ? "finish, cancelled" : "finish"); }}};
};

TEST_F(Working, WakesDuringAStepBringOneMoreStep) {
  ASSERT_TRUE(step_begins());
  worker.wake();
  worker.wake();
  end_step();
  ASSERT_TRUE(step_begins());
  EXPECT_FALSE(worker.caught_up());
  end_step();
  stop_within(patience);
  EXPECT_TRUE(worker.caught_up());
  EXPECT_THAT(calls, ElementsAre("woken", "woken", "finish"));
}

TEST_F(Working, NoWakeIsLostAroundTheStartOfAPause) {
  for (int i = 0; i < 500; ++i) {
    ASSERT_TRUE(step_begins()) << i;
    end_step();
    worker.wake();
  }
}

TEST_F(Working, TheNextStepComesUnaskedWhenThePauseIsOver) {
  ASSERT_TRUE(step_begins());
  EXPECT_FALSE(worker.caught_up());
  next_pause = 1us;
  end_step();
  ASSERT_TRUE(step_begins());
  EXPECT_TRUE(worker.caught_up());
  worker.ask_to_stop();
  end_step();
  stop_within(patience);
  EXPECT_THAT(calls, ElementsAre("woken", "unwoken", "finish"));
}

TEST_F(Working, NoStepStartsOnceItIsAskedToStop) {
  ASSERT_TRUE(step_begins());
  EXPECT_FALSE(worker.stopping());
  worker.wake();
  worker.ask_to_stop();
  EXPECT_TRUE(worker.stopping());
  end_step();
  stop_within(patience);
  EXPECT_THAT(calls, ElementsAre("woken", "finish"));
}

TEST_F(Working, AStepThatBlocksPastTheDeadlineIsCancelled) {
  ASSERT_TRUE(step_begins());
  stop_within(0s);
  EXPECT_THAT(calls, ElementsAre("woken", "finish, cancelled"));
}

}  // namespace
}  // namespace ventgate::gateway
