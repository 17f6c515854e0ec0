"""MPI for tests: on loopback, and where permitted in a network namespace of its own."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

PRIVATE_NETWORK = Path(__file__).with_name("private-network")


@pytest.fixture(scope="session")
def has_mpi(program):
    version = subprocess.run([program, "--version"], capture_output=True, text=True, check=True)
    return "no MPI" not in version.stdout and shutil.which("mpirun") is not None


@pytest.fixture(scope="session")
def mpi_settings():
    return ["OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_pml=ob1",
            "OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_btl_tcp_if_include=lo",
            "OMPI_MCA_odls_base_sigkill_timeout=0", "OMP_WAIT_POLICY=passive"]


@pytest.fixture
def mpirun(has_mpi, mpi_settings):
    """mpirun(ranks) is a prefix for the program."""
    if not has_mpi:
        pytest.skip("this build has no MPI")

    def prefix(ranks, transport="vader", binding="none"):
        return [PRIVATE_NETWORK, "env", *mpi_settings, f"OMPI_MCA_btl=self,{transport}",
                "mpirun", "--oversubscribe", "--bind-to", binding, "-np", ranks]

    return prefix


@pytest.fixture(scope="session")
def endless():
    """Options that make `room` outlast any test."""
    return ["--seeds", 10**8, "--threads", 1]


@pytest.fixture(scope="session")
def one_long_run():
    """Options that give `room` a first run that outlasts any test."""
    return ["--set", "crowds.everyone.rate=0.1", "--set", "run.max_time=2000000000", "--threads", 1]


@pytest.fixture(scope="session")
def stand_in():
    """stand_in(locks="none") is an environment with that behaviour of stand_in.cpp."""
    if "THRONG_STAND_IN" not in os.environ:
        pytest.skip("THRONG_STAND_IN does not name the library that CMake builds for this")

    def environment(**behaviours):
        return {"LD_PRELOAD": os.environ["THRONG_STAND_IN"],
                "ASAN_OPTIONS": "verify_asan_link_order=0",
                **{f"STAND_IN_{name.upper()}": str(value) for name, value in behaviours.items()}}

    return environment
