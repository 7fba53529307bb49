from django.apps import AppConfig


class ShuntingConfig(AppConfig):
    name = "rescheduling.shunting"

    def ready(self) -> None:
        from rescheduling.shunting import actions
        from rescheduling.traffic import followers

        followers.SOLVERS["shunting"] = actions.search_further
