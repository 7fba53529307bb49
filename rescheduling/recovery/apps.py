from django.apps import AppConfig


class RecoveryConfig(AppConfig):
    name = "rescheduling.recovery"

    def ready(self) -> None:
        from rescheduling.recovery import actions, store
        from rescheduling.traffic import followers

        followers.SOLVERS[store.SEARCH] = actions.find_plans
        followers.SOLVERS[store.PART] = actions.find_part
