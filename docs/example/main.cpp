#include <throng/throng.h>

#include <iostream>

// Runs a study and prints the mean evacuation time at each of its points.
int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: evacuation_times STUDY.toml RESULT.h5\n";
    return 2;
  }
  try {
    const throng::api::Study study(argv[1], {"run.seeds=10"});
    const throng::api::Results results = study.run(argv[2]);
    for (std::uint64_t point = 0; point < results.point_count(); ++point) {
      const throng::api::Estimate mean = results.summary(point, "evacuation_time").mean;
      std::cout << "point " << point << ": " << (mean.lower_bound ? "at least " : "") << mean.value
                << " s (" << mean.low << " to " << mean.high << ")\n";
    }
  } catch (const throng::api::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
