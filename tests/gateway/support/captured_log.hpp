#pragma once

#include <iostream>
#include <string>

#include <gtest/gtest.h>

namespace ventgate::gateway {

// Takes the log for as long as it lives, and prints it if the test has failed. There can be only one at a time.
class CapturedLog {
 public:
  CapturedLog() { testing::internal::CaptureStderr(); }
  ~CapturedLog() {
    text_ += testing::internal::GetCapturedStderr();
    if (testing::Test::HasFailure()) {
      std::cerr << text_;
    }
  }
  CapturedLog(const CapturedLog&) = delete;
  CapturedLog& operator=(const CapturedLog&) = delete;

  const std::string& text() {
    text_ += testing::internal::GetCapturedStderr();
    testing::internal::CaptureStderr();
    return text_;
  }

 private:
  std::string text_;
};

}  // namespace ventgate::gateway
