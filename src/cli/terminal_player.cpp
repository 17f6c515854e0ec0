#include "cli/terminal_player.h"

#include <fmt/core.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "engine/run_view.h"
#include "replay/activity.h"
#include "replay/text_picture.h"

namespace throng::cli {
namespace {

using PlayerClock = std::chrono::steady_clock;

constexpr double most_frames_per_second = 30;
constexpr double usual_playing_seconds = 30;
constexpr int caption_lines = 3;

/// The alternate screen, with keys read as they are pressed. The signals that end a program are
/// held back meanwhile, so that none can leave the terminal in this state.
class Screen {
 public:
  Screen() : has_keys_(tcgetattr(STDIN_FILENO, &cooked_) == 0) {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : ending_signals) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &mask_);
    if (has_keys_) {
      termios raw = cooked_;
      raw.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO | ISIG);
      raw.c_cc[VMIN] = 1;
      tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    send("\x1b[?1049h\x1b[?25l\x1b[?7l");
  }
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  ~Screen() {
    send("\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l");
    if (has_keys_) tcsetattr(STDIN_FILENO, TCSAFLUSH, &cooked_);
    pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
  }

  [[nodiscard]] bool has_keys() const { return has_keys_; }

  /// Columns and rows.
  static std::pair<int, int> size() {
    winsize window{};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0) return {80, 24};
    return {window.ws_col, window.ws_row};
  }

  /// Sends only the lines that changed, which matters over a slow connection.
  void show(std::vector<std::string> lines) {
    std::string text = lines.size() == shown_.size() ? "" : "\x1b[2J";
    for (std::size_t row = 0; row < lines.size(); ++row) {
      if (lines.size() == shown_.size() && lines[row] == shown_[row]) continue;
      text += fmt::format("\x1b[{};1H\x1b[2K{}", row + 1, lines[row]);
    }
    send(text);
    shown_ = std::move(lines);
  }

  /// The next key, if one comes in time. An arrow is its last byte, and whatever ends us is 'q'.
  [[nodiscard]] std::optional<char> key(std::chrono::milliseconds patience) const {
    sigset_t pending;
    sigpending(&pending);
    for (const int signal : ending_signals) {
      if (sigismember(&pending, signal) == 1) return 'q';
    }
    pollfd input{has_keys_ ? STDIN_FILENO : -1, POLLIN, 0};
    if (poll(&input, 1, static_cast<int>(patience.count())) <= 0) return {};
    char byte = 0;
    return read(STDIN_FILENO, &byte, 1) != 1 || byte == '\x03' ? 'q' : byte;
  }

 private:
  static constexpr std::array<int, 3> ending_signals{SIGINT, SIGTERM, SIGHUP};

  static void send(std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stdout);
    std::fflush(stdout);
  }

  termios cooked_{};
  bool has_keys_;
  sigset_t mask_{};
  std::vector<std::string> shown_;
};

std::string frame_caption(const Frame& frame, Step last) {
  const std::string removed =
      frame.tally.removed > 0 ? fmt::format("  {} removed", frame.tally.removed) : "";
  return fmt::format("{:.1f} s  step {} of {}  {} inside  {} out{}", frame.time, frame.step, last,
                     people_inside(frame), frame.tally.evacuated, removed);
}

/// Keeps no frames: to go back, it runs again from the start, which gives the same trajectory.
class Player {
 public:
  Player(const Replay& replay, const std::string& field)
      : replay_(&replay), last_(replay.last_step()), backdrop_{field} {
    const double seconds = static_cast<double>(last_) * replay.scenario().time_step;
    while (seconds / speed_ > usual_playing_seconds) speed_ *= 2;
  }

  bool play() {
    const FrameWatcher watcher{.receive = [this](const Frame& frame) { receive(frame); },
                               .inspect =
                                   [this](const RunView& run) {
                                     if (run.state.step == wanted_) backdrop_.read(run);
                                   }};
    bool checked = false;
    do {
      rewinding_ = false;
      checked |=
          replay_->play(watcher, [this] { return !rewinding_ && !(quitting_ && wanted_ < last_); });
    } while (rewinding_);
    return checked;
  }

 private:
  void receive(const Frame& frame) {
    backdrop_.note_removals(frame);
    if (quitting_ || rewinding_ || frame.step < wanted_) return;
    const double step_seconds = replay_->scenario().time_step / speed_;
    const auto stride = static_cast<Step>(std::ceil(1 / (most_frames_per_second * step_seconds)));
    const std::chrono::duration<double> hold(static_cast<double>(stride) * step_seconds);
    const PlayerClock::time_point shown_at = PlayerClock::now();
    if (frame.step == last_) paused_ = screen_.has_keys();

    while (wanted_ == frame.step && !quitting_) {
      draw(frame);
      const auto left =
          std::chrono::ceil<std::chrono::milliseconds>(shown_at + hold - PlayerClock::now());
      const std::chrono::milliseconds longest(100);
      if (const auto key = screen_.key(paused_ ? longest : std::clamp(left, {}, longest))) {
        obey(*key);
      } else if (!paused_ && left <= longest) {
        quitting_ = frame.step == last_;
        seek(frame.step + stride);
      }
    }
    rewinding_ = wanted_ < frame.step;
  }

  void seek(Step step) { wanted_ = std::clamp<Step>(step, 0, last_); }

  void obey(char key) {
    constexpr char right = 'C';
    constexpr char left = 'D';
    const Step jump = paused_ ? 1 : std::max<Step>(last_ / 20, 1);
    if (key == 'q') quitting_ = true;
    if (key == '+' || key == '=') speed_ = std::min(speed_ * 2, 0x1p30);
    if (key == '-') speed_ = std::max(speed_ / 2, 0.125);
    if (key == right) seek(wanted_ + jump);
    if (key == left) seek(wanted_ - jump);
    if (key >= '0' && key <= '9') seek(last_ * (key - '0') / 10);
    if (key == ' ') {
      if (wanted_ == last_) seek(0);
      paused_ = !paused_;
    }
  }

  void draw(const Frame& frame) {
    if (const auto size = Screen::size(); !picture_ || size != size_) {
      size_ = size;
      picture_.emplace(replay_->scenario(), TextPicture::Style::colours, size.first,
                       size.second - caption_lines);
    }
    std::vector<std::string> lines = picture_->draw(frame, backdrop_);
    const std::string pace = paused_ ? "paused" : fmt::format("{}x", speed_);
    lines.push_back(fmt::format("{}  {}", frame_caption(frame, last_), pace));
    lines.push_back(picture_->legend() + picture_->scale(backdrop_));
    if (screen_.has_keys()) {
      lines.emplace_back("\x1b[2mspace pause  ← → step  0-9 jump  + - speed  q quit\x1b[0m");
    }
    screen_.show(std::move(lines));
  }

  const Replay* replay_;
  Step last_;
  Backdrop backdrop_;
  Screen screen_;
  std::pair<int, int> size_;
  std::optional<TextPicture> picture_;
  Step wanted_ = 0;
  double speed_ = 1;  ///< simulated seconds in a second
  bool paused_ = false;
  bool rewinding_ = false;
  bool quitting_ = false;
};

}  // namespace

bool can_play_in_terminal() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDOUT_FILENO) == 1 && (terminal == nullptr || terminal != std::string("dumb"));
}

bool play_in_terminal(const Replay& replay, const std::string& field) {
  return Player(replay, field).play();
}

void print_stills(const Replay& replay, const StepChoice& steps, const std::string& field) {
  constexpr int widest = 200;
  const int columns = isatty(STDOUT_FILENO) == 1 ? Screen::size().first : widest;
  const TextPicture picture(replay.scenario(), TextPicture::Style::letters, columns, widest);
  const Step last = replay.last_step();
  Backdrop backdrop{field};
  const auto inspect = [&](const RunView& run) {
    if (steps.contains(run.state.step)) backdrop.read(run);
  };
  const auto receive = [&](const Frame& frame) {
    backdrop.note_removals(frame);
    if (!steps.contains(frame.step)) return;
    fmt::print("{}{}\n", frame_caption(frame, last), picture.scale(backdrop));
    for (const std::string& line : picture.draw(frame, backdrop)) fmt::print("{}\n", line);
    fmt::print("\n");
  };
  replay.play({.receive = receive, .inspect = inspect});
  fmt::print("{}\n", picture.legend());
}

}  // namespace throng::cli
