"""Has CMake build the program and the compiled part for a wheel. CMAKE_ARGS adds to its options."""

import importlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        options = ["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_UNITY_BUILD=ON",
                   "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0", "-DTHRONG_TESTS=OFF", "-DTHRONG_MPI=OFF",
                   "-DTHRONG_PYTHON_MODULE=ON", f"-DPython_EXECUTABLE={sys.executable}"]
        if importlib.util.find_spec("pybind11"):
            options.append(f"-Dpybind11_DIR={importlib.import_module('pybind11').get_cmake_dir()}")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "-S", str(ROOT), "-B", str(folder), *options], check=True)
        subprocess.run(["cmake", "--build", str(folder), "--parallel", jobs,
                        "--target", "throng", "throng_python"], check=True)

        module = Path(self.get_ext_fullpath(extension.name))
        (module.parent / "bin").mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "lib" / "throng" / module.name, module)
        shutil.copy(folder / "bin" / "throng", module.parent / "bin")


setup(ext_modules=[Extension("throng._core", [])], cmdclass={"build_ext": BuildWithCMake})
