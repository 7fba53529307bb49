from django.apps import AppConfig


class NoticesConfig(AppConfig):
    name = "notices"

    def ready(self) -> None:
        from notices.actions.following import deliver, follow
        from rescheduling.traffic import followers

        followers.register("notices", follow)
        followers.COURIERS.append(deliver)
