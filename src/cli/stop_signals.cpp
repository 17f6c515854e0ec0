#include "cli/stop_signals.h"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "cli/command.h"

namespace throng::cli {
namespace {

// A signal handler can reach nothing but a global.
std::atomic<int> last_signal{0};  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

void handle_stop_signals(void (*handler)(int)) {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGXCPU}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (number == SIGHUP && action.sa_handler == SIG_IGN) continue;
    action = {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, nullptr);
  }
}

}  // namespace

void catch_stop_signals() {
  handle_stop_signals([](int number) { last_signal = number; });
}

void exit_on_stop_signals() {
  handle_stop_signals([](int) { _exit(exit_stopped); });
}

int stop_signal() { return last_signal; }

}  // namespace throng::cli
