#pragma once

namespace throng::cli {

/// What SIGINT, SIGTERM, SIGHUP, SIGUSR1 and SIGXCPU do. Under nohup, SIGHUP stays ignored.
enum class OnStop {
  /// They only make `stop_signal` nonzero.
  ask,
  /// The same, but half a second after SIGINT or SIGTERM the process ends, with the status for
  /// "stopped". For work that holds no finished run in memory and has long calls into libraries.
  insist,
  /// They end it at once. For while there is nothing to save and nobody to tell.
  exit,
};

void handle_stop_signals(OnStop response);

/// The last of them that arrived, or 0.
int stop_signal();

}  // namespace throng::cli
