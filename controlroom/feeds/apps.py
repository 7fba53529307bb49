from django.apps import AppConfig


class FeedsConfig(AppConfig):
    name = "controlroom.feeds"

    def ready(self) -> None:
        from controlroom.feeds import actions
        from rescheduling.traffic import followers

        followers.register("feeds", actions.warn)
