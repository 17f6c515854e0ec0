# The program looks for the package in ../share/throng/python, in a build tree as in an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/throng)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/share/throng/python SYMBOLIC)

install(FILES pyproject.toml DESTINATION share/throng/python)
install(DIRECTORY throng DESTINATION share/throng/python PATTERN __pycache__ EXCLUDE)
