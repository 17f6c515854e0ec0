# Tests of the Python package: each test_TOPIC.py becomes the test python.TOPIC.
include(${PROJECT_SOURCE_DIR}/tools/cmake/pytest.cmake)
throng_pytest_folder(python PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/python)
