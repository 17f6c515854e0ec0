#include "cli/stop_signals.h"

#include <sys/time.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <string_view>

#include "cli/command.h"

namespace throng::cli {
namespace {

// A signal handler can reach nothing but a global.
std::atomic<int> last_signal{0};  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)
std::atomic<OnStop> on_stop{
    OnStop::ask};  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

void exit_as_stopped() {
  constexpr std::string_view message =
      "Stopped on request. No finished run is lost, and the same command continues.\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, message.data(), message.size());
  _exit(exit_stopped);
}

void note_stop_signal(int number) {
  if (on_stop == OnStop::exit) exit_as_stopped();
  const int earlier = last_signal.exchange(number);
  if (number != earlier && (number == SIGINT || number == SIGTERM)) {
    const itimerval half_a_second{.it_interval = {}, .it_value = {0, 500'000}};
    setitimer(ITIMER_REAL, &half_a_second, nullptr);
  }
}

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  sigaction(number, nullptr, &action);
  if (number == SIGHUP && action.sa_handler == SIG_IGN) return;
  action = {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

}  // namespace

void handle_stop_signals(OnStop response) {
  on_stop = response;
  set_handler(SIGALRM, [](int) {
    if (on_stop != OnStop::ask) exit_as_stopped();
  });
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGXCPU}) {
    set_handler(number, note_stop_signal);
  }
}

int stop_signal() { return last_signal; }

}  // namespace throng::cli
