#pragma once

namespace throng::cli {

/// From here on SIGINT, SIGTERM, SIGHUP, SIGUSR1 and SIGXCPU only make `stop_signal` nonzero.
/// Under nohup, SIGHUP stays ignored.
void catch_stop_signals();
/// From here on they end the process at once, with the status for "stopped". For while there is
/// nothing to save and nobody to tell.
void exit_on_stop_signals();

/// The last of them that arrived, or 0.
int stop_signal();

}  // namespace throng::cli
