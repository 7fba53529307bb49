from django.apps import AppConfig


class NoticesConfig(AppConfig):
    name = "notices"

    def ready(self) -> None:
        from notices.actions.following import follow
        from rescheduling.traffic import followers

        followers.register("notices", follow)
