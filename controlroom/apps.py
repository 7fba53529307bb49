from importlib import import_module

from django.apps import AppConfig


class ControlroomConfig(AppConfig):
    name = "controlroom"

    def ready(self) -> None:
        # Any process with Django may queue a task, and must do so through the configured app.
        import_module("controlroom.celery")
