# End-to-end tests of the program: each test_TOPIC.py becomes the test cli.TOPIC.
include(${PROJECT_SOURCE_DIR}/tools/cmake/pytest.cmake)
throng_pytest_folder(cli PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/python)
