from django.apps import AppConfig


class KeepingConfig(AppConfig):
    name = "controlroom.keeping"

    def ready(self) -> None:
        from controlroom.keeping import archive
        from rescheduling.traffic import followers

        followers.FETCHERS.append(archive.bring_back)
        followers.OPENERS.insert(0, archive.bring_back_day_before)
