#pragma once

#include <string>
#include <vector>

namespace throng::cli {

/// An interpreter that can import Throng's Python package, which draws and converts.
class PythonPackage {
 public:
  /// Finds one that also has `modules`: $THRONG_PYTHON if that is set, else the first that suits
  /// of the one beside this program, those on PATH and the system's. Otherwise throws, saying what
  /// `purpose` ("throng report") lacks and how to get it.
  PythonPackage(const std::string& purpose, const std::vector<std::string>& modules);

  /// Runs `python -m throng ARGUMENTS` on our standard streams, with $THRONG_PROGRAM naming this
  /// program, and returns its exit status.
  [[nodiscard]] int run(const std::vector<std::string>& arguments) const;

 private:
  std::string interpreter_;
};

}  // namespace throng::cli
