from importlib import import_module

from django.apps import AppConfig


class ControlroomConfig(AppConfig):
    name = "controlroom"

    def ready(self) -> None:
        from controlroom.simulation.cabs import play_cabs
        from controlroom.simulation.crews import play_crews
        from rescheduling.traffic import followers

        followers.register("simulated-cabs", play_cabs)
        followers.register("simulated-crews", play_crews)
        # Any process with Django may queue a task, and must do so through the configured app.
        import_module("controlroom.celery")
