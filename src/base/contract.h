#pragma once

namespace throng {

/// Reports the condition and aborts.
[[noreturn]] void break_contract(const char* condition, const char* file, int line);

}  // namespace throng

/// What our own code must make true. Debug and sanitizer builds check it; others only compile it.
/// A fault in the input is no broken contract: it gets an InputError in every build.
#ifdef NDEBUG
#define THRONG_EXPECT(condition) static_cast<void>(sizeof(condition))
#else
#define THRONG_EXPECT(condition) \
  ((condition) ? static_cast<void>(0) : ::throng::break_contract(#condition, __FILE__, __LINE__))
#endif
