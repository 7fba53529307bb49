from django.apps import AppConfig


class CrewConfig(AppConfig):
    name = "crew"

    def ready(self) -> None:
        from crew import store
        from crew.actions import cycle, days
        from notices import rostering
        from rescheduling.traffic import followers

        followers.OPENERS.append(days.open_day)
        followers.VETOES.append(days.veto)
        followers.EXPORTS.append(days.export)
        followers.register(cycle.SOURCE, cycle.follow)
        rostering.provide(store.Rostering)
