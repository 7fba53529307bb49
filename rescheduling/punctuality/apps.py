from django.apps import AppConfig


class PunctualityConfig(AppConfig):
    name = "rescheduling.punctuality"

    def ready(self) -> None:
        from rescheduling.punctuality import actions
        from rescheduling.traffic import followers

        followers.register("punctuality", actions.adopt)
