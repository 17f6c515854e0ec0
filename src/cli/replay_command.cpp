#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <limits>

#include "api/extension.h"
#include "base/input_error.h"
#include "cli/commands.h"
#include "cli/own_output.h"
#include "cli/python_package.h"
#include "cli/terminal_player.h"
#include "files/files.h"
#include "replay/drawn_field.h"
#include "replay/film.h"
#include "replay/run_choice.h"
#include "replay/trajectory.h"
#include "values/words.h"

namespace throng::cli {
namespace {

constexpr const char* replay_mark = "Written by throng replay";

constexpr Step usual_stills = 6;
constexpr Step most_panels = 64;
constexpr Step usual_animation_frames = 500;
constexpr Step most_animation_frames = 5000;
constexpr Step page_frames = 1000;
constexpr std::size_t most_page_fields = 12;
constexpr std::int64_t most_page_field_pixels = 60'000'000;  ///< over all fields and frames
constexpr double most_page_field_cells = 1e9;
constexpr FilmLimits picture_limits{.field_pixels = 100'000, .people_rows = 20'000'000};
constexpr FilmLimits page_limits{.field_pixels = 20'000, .people_rows = 1'500'000};

/// The Python package checks their values.
constexpr std::array picture_options{"crop", "colour", "storeys"};

/// `scene` and `film` are the folders in which the Python package asks for what it draws.
enum class Medium { terminal, text, hdf5, png, gif, mp4, scene, film };

Medium medium_of(const Arguments& arguments) {
  if (!arguments.has("output")) return Medium::terminal;
  const std::filesystem::path output = arguments.text("output");
  const std::string extension = lower_case(output.extension().string());
  const std::map<std::string, Medium> media{{".txt", Medium::text},    {".h5", Medium::hdf5},
                                            {".hdf5", Medium::hdf5},   {".png", Medium::png},
                                            {".gif", Medium::gif},     {".mp4", Medium::mp4},
                                            {".scene", Medium::scene}, {".film", Medium::film}};
  if (const auto found = media.find(extension); found != media.end()) return found->second;
  throw InputError("--output", fmt::format("{} has no known extension", output.string()),
                   "End the name with .txt or .h5 for a trajectory, or with .gif, .mp4 or .png.");
}

void refuse_idle_options(const Arguments& arguments, Medium medium) {
  if (arguments.has("steps") && (medium == Medium::text || medium == Medium::hdf5)) {
    throw InputError("--steps", "a trajectory holds every step", "Leave this option out.");
  }
  const bool picture = medium == Medium::png || medium == Medium::gif || medium == Medium::mp4;
  for (const std::string option : picture_options) {
    if (picture || !arguments.has(option)) continue;
    throw InputError("--" + option, "is only for pictures", "Write a .gif, .mp4 or .png with -o.");
  }
  if (arguments.has("field") && medium != Medium::terminal && !picture) {
    throw InputError("--field", "only pictures and the terminal show a field",
                     "Write a .gif, .mp4 or .png, or leave out -o.");
  }
}

RunRequest requested_run(const Arguments& arguments) {
  RunRequest request;
  if (arguments.has("run")) request.run = arguments.text("run");
  if (arguments.has("metric")) request.metric = arguments.text("metric");
  request.point = arguments.integer("point", 0, std::numeric_limits<std::int64_t>::max());
  request.replicate = arguments.integer("replicate", 0, std::numeric_limits<std::int64_t>::max());
  return request;
}

StepChoice requested_steps(const Arguments& arguments, const Replay& replay, Step usual,
                           Step most = never) {
  if (!arguments.has("steps")) return StepChoice::spread(replay.last_step(), usual);
  StepChoice steps = StepChoice::parse(arguments.text("steps"), replay.last_step());
  if (steps.size() <= most) return steps;
  throw InputError("--steps",
                   fmt::format("{} steps are more than this format's {}", steps.size(), most),
                   "Choose fewer, or add a stride: FIRST:LAST:STRIDE.");
}

/// Empty for none.
std::string requested_field(const Arguments& arguments, const Replay& replay) {
  std::vector<std::string> names = drawn_field_names(replay.scenario());
  names.insert(names.begin(), "none");
  const std::string name = arguments.choice("field", names);
  return name == "none" ? "" : name;
}

void introduce(const Replay& replay, const ChosenRun& chosen) {
  const RunAddress at = replay.address();
  std::string text =
      fmt::format("Run {} (point {}, replicate {})", chosen.run, at.point, at.replicate);
  if (!chosen.reason.empty()) text += ": " + chosen.reason;
  const std::vector<Scalar> values = replay.study().requested(at.point);
  for (std::size_t key = 0; key < values.size(); ++key) {
    text += fmt::format("\n  {} = {}", replay.study().varied()[key].key, to_text(values[key]));
  }
  fmt::print(stderr, "{}\n", text);
}

class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "throng-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw_file_error("create", path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

int draw_picture(const Arguments& arguments, const Replay& replay, Medium medium,
                 const std::filesystem::path& output) {
  const std::string field = requested_field(arguments, replay);
  const StepChoice steps =
      medium == Medium::png
          ? requested_steps(arguments, replay, usual_stills, most_panels)
          : requested_steps(arguments, replay, usual_animation_frames, most_animation_frames);
  const PythonPackage python("a picture", {"matplotlib"});
  const ScratchFolder film;
  std::vector<std::string> fields = changing_fields(replay.scenario());
  std::erase_if(fields, [&field](const std::string& name) { return name != field; });
  write_film(film.path(), replay, steps, fields, picture_limits);
  const char* format = medium == Medium::png ? "png" : medium == Medium::gif ? "gif" : "mp4";
  std::vector<std::string> words{"picture",   format,
                                 film.path(), std::filesystem::absolute(output),
                                 replay_mark, field.empty() ? "none" : field};
  for (const char* option : picture_options) {
    if (arguments.has(option))
      words.push_back(fmt::format("--{}={}", option, arguments.text(option)));
  }
  return python.run(words);
}

/// The file appears only once the replay has matched the stored result.
int write_replay_file(const Arguments& arguments, const Replay& replay, Medium medium) {
  PendingFile file(arguments.text("output"));
  if (medium == Medium::text) {
    write_text_trajectory(file.path(), replay, replay_mark);
  } else if (medium == Medium::hdf5) {
    if (!write_hdf5_trajectory(file.path(), replay, replay_mark)) {
      warn("people walk in separate parts of the plan; PedPy will not load its walkable area");
    }
  } else if (const int status = draw_picture(arguments, replay, medium, file.path())) {
    return status;
  }
  file.commit();
  fmt::print(stderr, "The replay gave the stored result. Wrote {}\n", arguments.text("output"));
  return exit_done;
}

int show_replay(const Arguments& arguments, const Replay& replay) {
  const std::string field = requested_field(arguments, replay);
  bool checked = true;
  if (can_play_in_terminal() && !arguments.has("steps")) {
    checked = play_in_terminal(replay, field);
  } else {
    print_stills(replay, requested_steps(arguments, replay, usual_stills), field);
  }
  fmt::print(stderr, "{}\n",
             checked ? "The replay gave the stored result."
                     : "Stopped before the end, so not checked against the stored result.");
  return exit_done;
}

std::filesystem::path new_folder(const std::filesystem::path& path) {
  if (std::filesystem::create_directory(path)) return path;
  throw InputError("--output", fmt::format("{} exists", path.string()), "Name a new folder.");
}

void write_page_film(const Arguments& arguments, const Replay& replay) {
  std::vector<std::string> fields = changing_fields(replay.scenario());
  const auto cells = static_cast<std::int64_t>(replay.scenario().plan->size());
  Step frames = page_frames;
  if (!arguments.has("steps") && !fields.empty()) {
    // Each frame copies each field, which on a vast plan takes far longer than the run.
    const double affordable = most_page_field_cells /
                              static_cast<double>(cells * std::min(frames, replay.last_step() + 1));
    fields.resize(
        std::min({fields.size(), most_page_fields, static_cast<std::size_t>(affordable)}));
    const std::int64_t pixels = std::ssize(fields) * std::min(cells, page_limits.field_pixels);
    frames = std::min(frames, most_page_field_pixels / std::max<std::int64_t>(pixels, 1));
  }
  write_film(new_folder(arguments.text("output")), replay,
             requested_steps(arguments, replay, frames), fields, page_limits);
}

int replay_run(const Arguments& arguments) {
  const Medium medium = medium_of(arguments);
  refuse_idle_options(arguments, medium);
  const RunRequest request = requested_run(arguments);
  const api::Results results(arguments.text("FILE"));
  const ResultFile& file = api::Extension::file(results);
  if (medium != Medium::terminal)
    require_replaceable(arguments.text("output"), replay_mark, arguments);
  if (medium == Medium::scene) {
    require_point(file, request.point.value_or(0));
    write_scene(new_folder(arguments.text("output")), Study(file.experiment()),
                request.point.value_or(0), page_limits);
    return exit_done;
  }

  const ChosenRun chosen = choose_run(file, request);
  const Replay replay(file, chosen.run);
  introduce(replay, chosen);
  if (medium == Medium::film) {
    write_page_film(arguments, replay);
    return exit_done;
  }
  return medium == Medium::terminal ? show_replay(arguments, replay)
                                    : write_replay_file(arguments, replay, medium);
}

}  // namespace

Command replay_command() {
  return {
      "replay",
      "run one stored run again, to watch it or to export its trajectories",
      {{"FILE"}},
      {{"run", "N", "a run's number, or median (the default), p95 or worst"},
       {"point", "P", "choose among this point's runs, not among all"},
       {"replicate", "R", "with --point, names a run in a way that survives more seeds"},
       {"metric", "NAME", "what ranks the runs (default: the one that summary leads with)"},
       {"output,o", "OUT", ".txt or .h5 for trajectories that PedPy loads; .gif, .mp4 or .png"},
       {"steps", "LIST", "the steps to show, such as 0,100,end or FIRST:LAST:STRIDE"},
       {"field", "NAME", "draw beneath the people: static, trace, attraction, or one of [fields]"},
       {"crop", "X,Y,W,H", "draw only this rectangle, in metres"},
       {"colour", "BY", "colour people by state, crowd or profile"},
       {"storeys", "LIST",
        "the storeys to lay side by side, such as ground,office_3 (default: all)"},
       overwrite_option()},
      "The run is rebuilt from FILE alone and checked against its stored result. Without -o it\n"
      "plays in the terminal. Pictures need Throng's Python package, and MP4 needs ffmpeg too.\n\n"
      "Examples:\n"
      "  throng replay room.h5 --point 3 --run worst\n"
      "  throng replay room.h5 --run 17 -o run17.txt\n"
      "  throng replay room.h5 --run 17 --steps 0,50,200 --field trace -o run17.png\n",
      replay_run};
}

}  // namespace throng::cli
