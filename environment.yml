# Builds and tests Throng without root: see docs/install.md.
name: throng
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - c-compiler
  - cmake
  - make
  - libboost-devel
  - hdf5=*=nompi*
  - libhwy
  - fmt
  - tomlplusplus
  - nlohmann_json
  - geos
  - libpng
  - zlib
  - libdeflate
  - openmpi
  - h5py
  - h5netcdf
  - xarray
  - matplotlib-base
  - pillow
  - ezdxf
  - shapely
  - python
  - pybind11
  - gtest
  - pytest
  - netcdf4
