from project.scratch import here  # noqa: F401
